// dune prints a warning only when it compiles the file. So the last word on each file is kept, with its typed tree's stamp.
import fs from 'node:fs';
import path from 'node:path';
import { append } from '../collections.ts';
import { stampOf } from '../digest.ts';
import { buildPath, type File, type Program, typedTreeOf } from '../program/index.ts';
import type { Complaint } from './messages.ts';

export interface Ledger {
  readonly warnings: readonly Complaint[];
  /** The typed trees whose warnings are all among those. */
  readonly stamps: readonly (readonly [tree: string, stamp: string])[];
}

export const EMPTY_LEDGER: Ledger = { warnings: [], stamps: [] };

/** The names that a message may give a file. */
function namesOf({ facts, path: shown, origin }: File): string[] {
  return [shown, buildPath(facts), origin?.file.path ?? shown];
}

/** The files whose line directives may have led the compiler to a name that is none of theirs. */
function mayBeBehind(files: readonly File[], name = ''): File[] {
  const directed = files.filter(({ origin, isWrapper }) => !isWrapper && (!origin || origin.rewritten));
  const near = directed.filter((file) => path.posix.dirname(file.path) === path.posix.dirname(name));
  return near.length > 0 ? near : directed;
}

/** Deletes the typed trees that were made behind the ledger's back, so that dune compiles their files again. */
export function discardUnlisted({ stamps }: Ledger, { files }: Program, contextFolder: string): void {
  const listed = new Map(stamps);
  for (const tree of files.map(typedTreeOf)) {
    const [file, stamp] = [path.join(contextFolder, tree), stampOf(path.join(contextFolder, tree))];
    if (stamp !== '' && stamp !== listed.get(tree)) fs.rmSync(file, { force: true });
  }
}

/** The ledger after a build that printed some warnings. */
export function afterBuild(
  ledger: Ledger,
  { files }: Program,
  contextFolder: string,
  printed: readonly Complaint[],
): Ledger {
  const before = new Map(ledger.stamps);
  const stamps = new Map(
    files.map(typedTreeOf).map((tree) => [tree, stampOf(path.join(contextFolder, tree))]),
  );
  const isUntouched = (tree: string): boolean => stamps.get(tree) === before.get(tree);
  const named = new Map<string | undefined, File[]>();
  for (const file of files) for (const name of new Set(namesOf(file))) append(named, name, file);
  const stands = ({ file }: Complaint): boolean =>
    named.get(file)?.map(typedTreeOf).every(isUntouched) === true;
  const all = [...ledger.warnings.filter(stands), ...printed];
  // Nothing would tell when such a warning has gone, so its file is compiled every time.
  for (const name of new Set(printed.map(({ file }) => file)))
    for (const file of named.has(name) ? [] : mayBeBehind(files, name)) stamps.delete(typedTreeOf(file));
  return {
    warnings: [...new Map(all.map((warning) => [JSON.stringify(warning), warning])).values()],
    stamps: [...stamps],
  };
}
