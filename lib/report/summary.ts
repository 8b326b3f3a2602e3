// The few lines that go with a diff.
import { type Finding, isRemoval } from '../findings/index.ts';
import { noteText } from './notes.ts';
import type { FilePatch } from './patch.ts';
import type { Report } from './report.ts';
import { count, noun, some } from './words.ts';

function byKind(removals: readonly Finding[]): string {
  const tally = new Map<string, number>();
  for (const { kind, name, action } of removals) {
    const isEntry = kind === 'library' && name.includes(' ');
    const what = action === 'unexport' ? 'export' : isEntry ? 'library entry' : noun(kind);
    tally.set(what, (tally.get(what) ?? 0) + 1);
  }
  return [...tally]
    .sort((a, b) => b[1] - a[1])
    .map(([what, n]) => count(n, what))
    .join(', ');
}

/** Without patches the plan is unverified, and its lines are those of the declarations alone. */
export function summaryLines({ findings, notes }: Report, patches?: readonly FilePatch[]): string[] {
  const marks = findings.filter(({ action }) => action === 'deprecate').length;
  const removals = findings.filter((each) => isRemoval(each) && each.action !== 'deprecate');
  const kept = findings.filter(({ action }) => action === 'keep');
  const retracted = kept.filter(({ reason }) =>
    ['retracted', 'altered', 'failed'].includes(reason?.kind ?? ''),
  );
  const accepted = kept.filter(({ reason }) => reason?.kind === 'baseline').length;
  const outside = kept.filter(({ reason }) => reason?.kind === 'outside').length;
  const others = kept.length - accepted - outside;
  const testOnly = findings.filter(({ reason }) => reason?.kind === 'tests-only').length;
  const possible = findings.filter(({ reason }) => reason?.kind === 'opt-in');
  const references = findings.filter(({ kind }) => kind === 'reference');
  const lines =
    patches?.reduce((sum, { removed, added }) => sum + removed - added, 0) ??
    removals.reduce((sum, finding) => sum + finding.lines, 0);
  // A plan may only shorten lines.
  const changed = patches?.reduce((sum, { removed }) => sum + removed, 0) ?? 0;
  const size =
    lines > 0 ? count(lines, 'line') : changed > 0 ? `it changes ${count(changed, 'line')}` : 'changes';
  const files = patches?.length ?? new Set(findings.filter(isRemoval).map(({ file }) => file)).size;
  const what = [
    ...(removals.length > 0 || marks === 0 ? [`remove: ${byKind(removals) || 'unused names'}`] : []),
    ...(marks > 0 ? [`deprecate: ${count(marks, 'export')}`] : []),
  ].join('; to ');
  const stays = [
    ...(others > 0 ? [`${count(others, 'dead item')} with a reason to stay`] : []),
    ...(outside > 0 ? [`${outside} named by outside users`] : []),
    ...(accepted > 0 ? [`${accepted} in the baseline`] : []),
    ...(testOnly > 0 ? [`${testOnly} used only by tests`] : []),
  ];
  return [
    files > 0 ? `To ${what}; ${size} in ${count(files, 'file')}.` : 'No dead code to remove.',
    ...(stays.length > 0 ? [`Kept: ${stays.join(', ')}.`] : []),
    ...(retracted.length > 0
      ? [`Retracted, since verification objected: ${some(retracted.map(({ name }) => name))}.`]
      : []),
    ...(possible.length > 0 ? [`With (kinds all), more could go: ${byKind(possible)}.`] : []),
    ...(references.length > 0
      ? [`Comments cite what goes: ${some(references.map(({ file, line }) => `${file}:${line}`))}.`]
      : []),
    ...notes.map(noteText),
  ];
}
