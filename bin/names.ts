// From a name or a place, as a user types it, to declarations.
import type { Workspace } from '../lib/dune/index.ts';
import { PruneError } from '../lib/error.ts';
import { entryName } from '../lib/findings/index.ts';
import type { LibraryEntry, Model } from '../lib/graph/index.ts';
import { filesOf, namedPieces, type NodeId } from '../lib/program/index.ts';
import { some } from '../lib/report/index.ts';
import { entriesAt } from '../lib/resolve/index.ts';
import { didYouMean, lineOf, nearest } from '../lib/source/index.ts';
import { workspacePath } from './project.ts';

/** The declarations of each qualified name. */
type Declarations = Map<string, NodeId[]>;

function declarations({ program }: Model): Declarations {
  const all: Declarations = new Map(
    program.units
      .filter((unit) => filesOf(unit).some((file) => file.origin))
      .map((unit) => [unit.display, [unit.node]]),
  );
  for (const [name, , node] of namedPieces(program)) {
    if (program.pieceOf(node)!.kind !== 'mutable') all.set(name, [...(all.get(name) ?? []), node]);
  }
  return all;
}

function nameAtLine(model: Model, all: Declarations, file: string, line: number): string {
  const { program } = model;
  const around = [...all].flatMap(([name, nodes]) =>
    nodes.flatMap((node) => {
      const piece = program.fileOf(node)?.path === file ? program.pieceOf(node)! : undefined;
      const whole =
        piece?.kind === 'value' && !piece.declared ? program.pieceOf(program.parentOf(node))! : piece;
      const isHere =
        whole && piece?.derivedFrom === undefined && lineOf(whole.start) <= line && line <= lineOf(whole.end);
      return isHere ? [{ name, start: lineOf(whole.start), column: whole.start }] : [];
    }),
  );
  const [innermost] = around.sort((a, b) => b.start - a.start || a.column - b.column);
  if (!innermost)
    throw new PruneError(
      `${file}:${line} is ${program.copies.has(file) ? 'in no declaration' : 'not in an analysed source'}.`,
    );
  return innermost.name;
}

function fullName(model: Model, all: Declarations, typed: string): string {
  const names = [...all.keys()];
  const bare = (name: string): string => name.replace(/[() ]/g, '');
  // A constructor or a field is written without its type.
  const spellings = (name: string): string[] => [bare(name), bare(name).replace(/\.[a-z_]\w*(\.\w+)$/, '$1')];
  const nodes = entriesAt(model.program, model.resolver, typed).map(({ node }) => node);
  const found = [
    names.filter((name) => bare(name) === bare(typed)),
    names.filter((name) => spellings(name).some((spelling) => `.${spelling}`.endsWith(`.${bare(typed)}`))),
    names.filter((name) => all.get(name)!.some((node) => nodes.includes(node))),
  ].find((some) => some.length > 0);
  if (found?.length === 1) return found[0]!;
  if (found) throw new PruneError(`${typed} could be ${some(found.sort(), 6)}. Give more of its path.`);
  const ending = (name: string): string => name.split('.').slice(-typed.split('.').length).join('.');
  const endings = nearest(typed, names.map(ending), 3);
  const close = endings.flatMap((each) => names.filter((name) => ending(name) === each));
  const sameLast = names.filter((name) => name.endsWith(`.${typed.split('.').at(-1)}`));
  throw new PruneError(
    `Nothing is named ${typed}.${didYouMean((close.length > 0 ? close : sameLast).slice(0, 3))}`,
  );
}

export type Named =
  | { readonly name: string; readonly nodes: readonly NodeId[]; readonly entries?: undefined }
  | { readonly entries: readonly LibraryEntry[] };

/** A path is checked at once, and the rest when the function is given a model. */
export function lookUp(workspace: Workspace, typed: string): (model: Model) => Named {
  const [, typedFile, line] = /^(.+\.\w+|(?:.*[\\/])?dune):(\d+)(?::\d+)?$/.exec(typed) ?? [];
  const file = typedFile === undefined ? undefined : workspacePath(workspace, typedFile);
  return (model) => {
    const all = declarations(model);
    const entries = model.entries.filter((entry) =>
      file === undefined
        ? [entry.sexp.text, entryName(entry)].includes(typed)
        : entry.sexp.file === file && entry.sexp.line === Number(line),
    );
    // A value may have the name of a library.
    if (entries.length > 0 && ![...all.keys()].some((name) => name.endsWith(`.${typed}`))) return { entries };
    const name =
      file === undefined ? fullName(model, all, typed) : nameAtLine(model, all, file, Number(line));
    // Two programs can each have a module of one name.
    const units = all
      .get(name)!
      .flatMap((node) => model.program.fileOf(node) ?? [])
      .filter(({ path }) => path === file)
      .map(({ unit }) => unit);
    const isMeant = (node: NodeId): boolean =>
      file === undefined || units.includes(model.program.fileOf(node)!.unit);
    return { name, nodes: all.get(name)!.filter(isMeant) };
  };
}
