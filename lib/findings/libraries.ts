// Findings in dune files.
import { field, type Sexp, type Stanza, tail } from '../dune/index.ts';
import type { LibraryEntry } from '../graph/index.ts';
import { deadLibraries, judgeEntries } from '../libraries/index.ts';
import type { Solution } from '../solve/index.ts';
import { type Finding, isRemoval } from './findings.ts';

export function findingIn(
  stanza: Stanza,
  { file, line, column, start, end }: Sexp,
  details: Pick<Finding, 'kind' | 'name' | 'action'> & Partial<Finding>,
): Finding {
  const columns = [column, column + end - start] as const;
  return { file, line, columns, extent: [line, line], stanza: stanza.id, lines: 0, nodes: [], ...details };
}

export function entryName({ stanza, sexp }: LibraryEntry): string {
  return `${sexp.text} in ${stanza.names[0]}`;
}

function entryFinding(entry: LibraryEntry, reason?: Finding['reason']): Finding {
  const { stanza, sexp, node } = entry;
  return findingIn(stanza, sexp, {
    kind: 'library',
    name: entryName(entry),
    action: reason ? 'keep' : 'remove',
    reason,
    nodes: [node],
  });
}

function wholeLibrary(stanza: Stanza, parts: readonly Finding[]): Finding {
  const goes = parts.some(isRemoval);
  return findingIn(stanza, tail(field(stanza.sexp, 'name'))[0]!, {
    kind: 'library',
    name: stanza.names[0]!,
    action: goes ? 'remove' : 'advise',
    reason: goes ? undefined : { kind: 'empty-file' },
    lines: parts.reduce((sum, { lines }) => sum + lines, 0),
    nodes: parts.flatMap(({ action, nodes }) => (action === 'keep' ? [] : nodes)),
  });
}

/** Adds the findings about entries. A library that goes whole takes the place of all that are about its contents. */
export function withLibraries(solution: Solution, others: readonly Finding[]): Finding[] {
  const { gone, kept } = judgeEntries(solution);
  const all = [
    ...others,
    ...gone.map((entry) => entryFinding(entry)),
    ...[...kept].map(([entry, reason]) => entryFinding(entry, reason)),
  ];
  const dead = deadLibraries(solution);
  return [
    ...all.filter(({ stanza }) => !dead.some(({ id }) => id === stanza)),
    ...dead.map((library) =>
      wholeLibrary(
        library,
        all.filter(({ stanza }) => stanza === library.id),
      ),
    ),
  ];
}
