import { quote, settingsFile } from '../lib/dune/index.ts';
import { PruneError } from '../lib/error.ts';
import type { Model } from '../lib/graph/index.ts';
import { namedPieces } from '../lib/program/index.ts';
import { printable } from '../lib/report/index.ts';
import { entriesAt, nameTest } from '../lib/resolve/index.ts';
import { withLines } from '../lib/source/index.ts';
import { writablePath, writeWhole } from '../lib/wiring/index.ts';
import { analyseProject, openSubject } from './analysis.ts';
import { lookUp } from './names.ts';
import type { Flags, Project } from './project.ts';

export interface KeepFlags extends Flags {
  readonly reason?: string;
}

export interface Kept {
  readonly pattern: string;
  readonly reason?: string;
}

/** Adds to the end of the settings, so that all that is there stays as it is. */
export function addToSettings({ workspace: { root }, folder }: Project, kept: readonly Kept[]): void {
  const file = settingsFile(folder);
  const absolute = writablePath(root, file);
  const lines = kept.flatMap(({ pattern, reason }) => [
    ...(reason?.trim() ? reason.trim().split(/\r\n?|\n/) : []).map((line) =>
      `; ${printable(line)}`.trimEnd(),
    ),
    `(keep ${quote(pattern)})`,
  ]);
  writeWhole(absolute, withLines(absolute, file, lines));
  console.log(
    printable(`Added ${kept.map(({ pattern }) => `(keep ${quote(pattern)})`).join(' ')} to ${file}.`),
  );
}

function matchesAny({ program, resolver }: Model, pattern: string): boolean {
  const test = nameTest(pattern);
  return (
    entriesAt(program, resolver, pattern).length > 0 || [...namedPieces(program)].some(([name]) => test(name))
  );
}

export async function keep(typed: string, flags: KeepFlags): Promise<void> {
  const project = await openSubject(flags);
  const find = lookUp(project.workspace, typed);
  const { model } = await analyseProject(project, flags, { withBaseline: false });
  // A star in parentheses is an operator's.
  const isPattern = typed.replace(/\(.*\)/, '').includes('*');
  if (isPattern && !matchesAny(model, typed)) throw new PruneError(`${typed} matches nothing.`);
  const named = isPattern ? { name: typed, entries: undefined } : find(model);
  const patterns = named.entries ? named.entries.map(({ sexp }) => sexp.text!) : [named.name];
  const added = [...new Set(patterns)].filter((each) => !project.workspace.settings.keep.includes(each));
  if (added.length === 0) return console.log(printable(`The settings keep ${patterns[0]} already.`));
  addToSettings(
    project,
    added.map((pattern, i) => ({ pattern, reason: i === 0 ? flags.reason : undefined })),
  );
}
