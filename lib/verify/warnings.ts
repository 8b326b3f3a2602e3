// dune prints a warning only when it compiles the file. So the last word on each file is kept, with its typed tree's stamp.
import path from 'node:path';
import { append, remembered } from '../collections.ts';
import { stampOf } from '../digest.ts';
import { type File, namesOf, type Program, typedTreeOf } from '../program/index.ts';
import type { Complaint } from './messages.ts';

export interface Ledger {
  readonly warnings: readonly Complaint[];
  /** The typed trees whose warnings are all among those. */
  readonly stamps: readonly (readonly [tree: string, stamp: string])[];
}

export const EMPTY_LEDGER: Ledger = { warnings: [], stamps: [] };

const stemOf = (file: string): string => file.replace(/\.\w+$/, '');
const folderOf = (file: string): string => path.posix.dirname(file);

/** The files whose line directives may have led the compiler to a name that is none of theirs, such as a lexer's. */
function mayBeBehind(files: readonly File[], name = ''): File[] {
  const directed = files.filter(({ origin, isWrapper }) => !isWrapper && (!origin || origin.rewritten));
  const likeliest = [stemOf, folderOf].map((part) =>
    directed.filter((file) => part(file.path) === part(name)),
  );
  return likeliest.find((some) => some.length > 0) ?? directed;
}

function stampsOf({ files }: Program, contextFolder: string): Map<string, string> {
  return new Map(files.map(typedTreeOf).map((tree) => [tree, stampOf(path.join(contextFolder, tree))]));
}

/** Whether no typed tree was made, changed or deleted behind the ledger's back. dune 3.24 would not notice. */
export function accountsFor({ stamps }: Ledger, program: Program, contextFolder: string): boolean {
  const listed = new Map(stamps);
  return [...stampsOf(program, contextFolder)].every(([tree, stamp]) => stamp === (listed.get(tree) ?? ''));
}

/** The ledger after a build that printed some warnings. */
export function afterBuild(
  ledger: Ledger,
  program: Program,
  contextFolder: string,
  printed: readonly Complaint[],
): Ledger {
  const [before, stamps] = [new Map(ledger.stamps), stampsOf(program, contextFolder)];
  const named = new Map<string | undefined, File[]>();
  for (const file of program.files) for (const name of namesOf(file)) append(named, name, file);
  const stands = ({ file }: Complaint): boolean => {
    const trees = remembered(named, file, () => mayBeBehind(program.files, file)).map(typedTreeOf);
    return trees.length > 0 && trees.every((tree) => stamps.get(tree) === before.get(tree));
  };
  const all = [...ledger.warnings.filter(stands), ...printed];
  return {
    warnings: [...new Map(all.map((warning) => [JSON.stringify(warning), warning])).values()],
    stamps: [...stamps],
  };
}
