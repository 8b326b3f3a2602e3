// Checks that the code which stays means what it did, by comparing the compiler's trees from before and after the
// edits. It knows nothing of the transforms, so it also catches the faults that nobody has thought of.
import path from 'node:path';
import type { Change } from '../codemod/index.ts';
import {
  type File,
  filesByName,
  isMember,
  isNamedItem,
  membersOf,
  nodeOf,
  typedTreeOf,
  type Unit,
} from '../program/index.ts';
import type { Solution } from '../solve/index.ts';
import { hasCode } from '../source/index.ts';
import { onDeepThread } from '../threads.ts';
import type { Comparison } from './compare-thread.ts';
import type { Difference } from './differences.ts';

export interface Alteration extends Difference {
  readonly file: File;
}

/**
 * In a file that is not edited, a name can stand for something else only if a declaration of that name has gone from
 * a unit that it goes through, or if it is a member and some type with such a member has changed.
 */
function affectedFiles({ model, live }: Solution, changes: ReadonlyMap<string, Change>): File[] {
  const { program, resolver } = model;
  const gone = new Map<Unit | undefined, Set<string>>();
  const members = new Set<string>();
  for (const file of program.files.filter(({ path }) => changes.has(path))) {
    const names = gone.get(file.unit) ?? new Set<string>();
    gone.set(file.unit, names);
    file.facts.pieces.forEach((piece, i) => {
      if (live.has(nodeOf(file, i)) || piece.local) return;
      const shape =
        piece.kind === 'include' ? resolver.expand(resolver.shape(file, piece.module)) : undefined;
      for (const key of shape?.kind === 'items' ? shape.entries.keys() : []) names.add(key.slice(1));
      if (isNamedItem(piece)) names.add(piece.name!);
      else if (isMember(piece)) for (const name of membersOf(file, piece.parent).keys()) members.add(name);
    });
  }
  const isAffected = (file: File): boolean =>
    file.facts.members.some(([, name]) => members.has(name)) ||
    file.facts.paths.some(([, key], i) => {
      const { unit, head } = resolver.target(file, i);
      return [unit, head].some((through) => gone.get(through)?.has(key.slice(1)));
    });
  // What dune generates moves with no source, and a file that is emptied has nothing to compare.
  return program.files.filter((file) => {
    const change = changes.get(file.path);
    return file.origin && !file.origin.stale && (change ? hasCode(change.edited.text) : isAffected(file));
  });
}

/** `before` and `after` are the build contexts that hold the typed trees. */
export async function alterations(
  solution: Solution,
  changes: ReadonlyMap<string, Change>,
  before: string,
  after: string,
): Promise<Alteration[]> {
  const files = affectedFiles(solution, changes);
  if (files.length === 0) return [];
  const names = [...filesByName(solution.model.program)].filter(([, file]) => changes.has(file.path));
  const job: Comparison = {
    files: files.map((file) => ({
      path: file.path,
      located: file.facts.located,
      text: file.origin!.source.text,
      before: path.join(before, typedTreeOf(file)),
      after: path.join(after, typedTreeOf(file)),
    })),
    changes: [...changes].map(([file, { source, edits }]) => ({ path: file, text: source.text, edits })),
    names: new Map(names.map(([name, file]) => [name, file.path])),
  };
  const found = await onDeepThread<Difference[][]>('compare', job);
  return files.flatMap((file, i) => found[i]!.map((difference) => ({ file, ...difference })));
}
