// Questions about the pieces of one file, answered from tables that are made when first needed.
import { append, idsFor, oncePer } from '../collections.ts';
import { FILE, type PathId, type Piece, type PieceId, type PieceKind, UNIT } from '../facts/index.ts';
import { readable } from '../source/index.ts';
import { type NodeId, nodeOf } from './nodes.ts';
import type { File, Program } from './program.ts';

export const MEMBERS = ['constructor', 'field', 'mutable', 'argument'] as const;

export function isMember({ kind }: Piece): boolean {
  return kind === 'constructor' || kind === 'field' || kind === 'mutable' || kind === 'argument';
}

const ITEMS = new Set([
  'value',
  'external',
  'type',
  'exception',
  'extension',
  'module',
  'module-type',
  'class',
  'class-type',
]);

/** Whether a piece defines a name in its module. */
export function isNamedItem({ kind }: Piece): boolean {
  return ITEMS.has(kind);
}

/** The binding whose pattern a value or a variable is in, or else its parent. */
export function bindingOf({ facts: { pieces } }: File, index: PieceId): PieceId {
  let at = pieces[index]!.parent;
  while (pieces[at]!.kind === 'field-pattern' || pieces[at]!.kind === 'alternative') at = pieces[at]!.parent;
  return at;
}

/** The piece that an item stands in. A value's binding is part of the value. */
export function containerOf(file: File, index: PieceId): PieceId {
  const { pieces } = file.facts;
  const { kind, parent, declared } = pieces[index]!;
  if (kind === 'extension') return pieces[parent]!.parent;
  if (kind !== 'variable' && (kind !== 'value' || declared)) return parent;
  const binding = bindingOf(file, index);
  return pieces[binding]!.kind === 'binding' ? pieces[binding].parent : parent;
}

const byKind = oncePer(({ facts: { pieces } }: File) => {
  const table = new Map<PieceKind, PieceId[]>();
  for (let i = FILE; i < pieces.length; i++) append(table, pieces[i]!.kind, i);
  return table;
});

/** The pieces of some kinds, in their order. */
export function piecesOfKind(file: File, ...kinds: readonly PieceKind[]): readonly PieceId[] {
  const lists = kinds.map((kind) => byKind(file).get(kind)).filter((list) => list !== undefined);
  return lists.length > 1
    ? ([] as PieceId[]).concat(...lists).sort((a, b) => a - b)
    : (lists[0] ?? NO_PIECES);
}

const NO_PIECES: readonly PieceId[] = [];

/** For each binding its first variable, and for each variable the next. `FILE` stands for none. */
const variableLinks = oncePer((file: File) => {
  const { pieces } = file.facts;
  const [first, next] = [idsFor<PieceId>(pieces.length), idsFor<PieceId>(pieces.length)];
  for (let i = (pieces.length - 1) as PieceId; i > FILE; i--) {
    const { kind, declared } = pieces[i]!;
    if (kind === 'value' ? declared : kind !== 'variable') continue;
    const binding = bindingOf(file, i);
    next[i] = first[binding]!;
    first[binding] = i;
  }
  return { first, next };
});

/** The values or variables that a binding defines. */
export function variablesOf(file: File, binding: PieceId): readonly PieceId[] {
  const { first, next } = variableLinks(file);
  const variables: PieceId[] = [];
  for (let at = first[binding]!; at !== FILE; at = next[at]!) variables.push(at);
  return variables;
}

const membersByType = oncePer((file: File) => {
  const table = new Map<PieceId, Map<string, NodeId>>();
  const { pieces } = file.facts;
  for (const i of piecesOfKind(file, ...MEMBERS)) {
    const isFlag = pieces[i]!.kind === 'mutable';
    let [name, owner] = ['', isFlag ? pieces[i]!.parent : i];
    for (; isMember(pieces[owner]!); owner = pieces[owner]!.parent)
      name = pieces[owner]!.name! + (name && `.${name}`);
    if (!table.has(owner)) table.set(owner, new Map());
    table.get(owner)!.set(isFlag ? `mutable ${name}` : name, nodeOf(file, i));
  }
  return table;
});

const NO_MEMBERS: ReadonlyMap<string, NodeId> = new Map();

/** The nodes of a type's constructors and fields, by name. `mutable` is listed as `mutable NAME`. */
export function membersOf(file: File, type: PieceId): ReadonlyMap<string, NodeId> {
  return membersByType(file).get(type) ?? NO_MEMBERS;
}

/** The text of a path of a file, as far as its own table shows it. */
function pathText(file: File, path: PathId): string {
  const [parent, key] = file.facts.paths[path] ?? [UNIT, ''];
  return (parent >= 0 ? `${pathText(file, parent)}.` : '') + key.slice(1);
}

function ownName(file: File, index: PieceId): string | undefined {
  const { kind, name, module } = file.facts.pieces[index]!;
  if (kind === 'binding') return file.facts.pieces[variablesOf(file, index)[0] ?? FILE]!.name;
  if (kind !== 'open' && kind !== 'include') return name;
  let target = file.facts.modules[module];
  while (target?.kind === 'with' || target?.kind === 'apply')
    target = file.facts.modules[target.kind === 'with' ? target.type : target.functor];
  return `(${kind}${target?.kind === 'path' ? ` ${pathText(file, target.path).replace(/^(Stdlib|Dune__exe)\./, '')}` : ''})`;
}

/** The path that a user would write for a piece, such as `Lib.Shape.t.Circle`. */
export function qualifiedName(file: File, index: PieceId): string {
  const { pieces } = file.facts;
  const names: string[] = [];
  for (
    let at = pieces[index]!.kind === 'mutable' ? pieces[index].parent : index;
    at !== FILE;
    at = containerOf(file, at)
  ) {
    const piece = pieces[at]!;
    const isShown = at === index || isNamedItem(piece) || isMember(piece) || piece.kind === 'binding';
    const name = isShown ? ownName(file, at) : undefined;
    if (name)
      names.unshift(
        /^[\w\x80-\xff(]/.test(name) && !/^(let|and)\W/.test(name.replace("'", '_')) ? name : `( ${name} )`,
      );
  }
  return readable([file.unit.display, ...names].join('.'));
}

/** Every named piece of the project's own files, with its qualified name. */
export function* namedPieces({
  files,
}: Program): Generator<readonly [name: string, file: File, node: NodeId]> {
  for (const file of files) {
    if (!file.origin) continue;
    for (const [i, piece] of file.facts.pieces.entries()) {
      if (isNamedItem(piece) || isMember(piece)) yield [qualifiedName(file, i), file, nodeOf(file, i)];
    }
  }
}
