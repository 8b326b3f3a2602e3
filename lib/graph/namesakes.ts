// Items that matter for their names alone.
import { FILE, isLocal, type PathId, type Piece, type PieceId } from '../facts/index.ts';
import {
  bareName,
  containerOf,
  type File,
  filesOf,
  nodeOf,
  referencesOf,
  type Unit,
  variablesOf,
} from '../program/index.ts';
import type { Entry } from '../resolve/index.ts';
import { NOWHERE } from '../source/index.ts';
import type { Basis, Model, Request } from './model.ts';
import { ReferenceList } from './unit-references.ts';

const BINDERS = new Set(['module', 'functor-parameter', 'fixed']);

/** Whether a piece writes a module's name with nothing before it. Code that is not in the text may. */
function writesBare({ origin }: File, { start, end }: Piece, name: string): boolean {
  if (!origin || start === NOWHERE || end <= start) return true;
  const { source } = origin;
  const text = source.text.slice(source.offset(start), source.offset(end));
  return new RegExp(`(?<![\\w'.])${name}(?![\\w'])`).test(text);
}

/** The module of this name that is in scope in a piece, by the syntax alone. */
function binderAround({ facts: { pieces } }: File, index: PieceId, name: string): PieceId {
  const around = new Set([index]);
  for (const at of around) around.add(pieces[at]!.parent);
  return pieces.findLastIndex(
    (piece, i) =>
      piece.name === name &&
      BINDERS.has(piece.kind) &&
      around.has(piece.parent) &&
      !around.has(i) &&
      piece.start < pieces[index]!.end,
  );
}

/**
 * ocamldep does not resolve names. After `open Other`, it takes Other's `M` for the stanza's own unit M, which
 * then loads first, or is linked. A module M earlier in the file stops that, even if nothing uses it.
 */
function findMistaken(
  basis: Basis,
  file: File,
  units: ReadonlyMap<string, Unit>,
  requests: Request[],
  dependencies: ReferenceList,
): void {
  const { facts, unit } = file;
  const mistaken = new Map<PathId, Unit>();
  facts.paths.forEach((path, i) => {
    const namesake = units.get(path[1]);
    if (!namesake || namesake === unit) return;
    const isBound = isLocal(path) && BINDERS.has(facts.pieces[path[2]]?.kind ?? '');
    if (!isBound && basis.resolver.target(file, i).unit !== namesake) mistaken.set(i, namesake);
  });
  if (mistaken.size === 0) return;
  for (const { owner, path } of referencesOf(file)) {
    const namesake = mistaken.get(path);
    const name = namesake && facts.paths[path]![1].slice(1);
    if (!name || !writesBare(file, facts.pieces[owner]!, name)) continue;
    const binder = binderAround(file, owner, name);
    const reason = { kind: 'ocamldep', name, unit: namesake.display } as const;
    if (binder < 0) dependencies.add(unit, namesake, nodeOf(file, owner));
    else requests.push({ node: nodeOf(file, binder), gate: nodeOf(file, owner), reason });
  }
}

function isEmpty({ facts: { pieces, modules } }: File, index: PieceId): boolean {
  const module = modules[pieces[index]!.module!];
  return module?.kind === 'items' && pieces[(index + 1) as PieceId]?.parent !== index;
}

/** Whether an item has the name of an installed unit, or of something that Stdlib, an open or an include brings. */
function isInScope({ resolver }: Basis, file: File, index: PieceId): boolean {
  const { pieces } = file.facts;
  const { kind, name = '' } = pieces[index]!;
  const unit = (unitName: string): Entry | undefined => resolver.unitTarget(file.unit.stanza, unitName).entry;
  const brought = pieces.flatMap((piece, i) =>
    i < index && (piece.kind === 'open' || piece.kind === 'include')
      ? resolver.shape(file, piece.module)
      : [],
  );
  const entries = [resolver.shapeOf(unit('Stdlib')), ...brought].map((shape) =>
    resolver.child(shape, kind[0] + name),
  );
  if (kind === 'module') entries.push(unit(name));
  return entries.some((entry) => (entry?.outside ? entry.outside.item() : entry) !== undefined);
}

/**
 * `module Unix = struct end` and ``let open_in = `Use_io`` are how a project forbids a name, and so is
 * a definition with an alert. Nothing is meant to use them.
 */
function keepShadows(basis: Basis, requests: Request[]): void {
  const { program } = basis;
  const modules = new Set(program.units.map(({ short }) => short));
  const suspects: (readonly [File, PieceId])[] = [];
  for (const file of program.files) {
    const { pieces } = file.facts;
    pieces.forEach(({ kind, name, parent, declared, alerts }, i) => {
      const binding = kind === 'value' ? pieces[parent] : undefined;
      const isHollow =
        kind === 'module' ? (alerts ?? isEmpty(file, i)) : (binding?.alerts ?? binding?.result === 'tag');
      if (isHollow && file.editable && !declared) suspects.push([file, i]);
      else if (!isHollow && kind === 'module') modules.add(name);
    });
  }
  for (const [file, index] of suspects) {
    const { kind, name = '' } = file.facts.pieces[index]!;
    if (!(kind === 'module' && modules.has(name)) && !isInScope(basis, file, index)) continue;
    const container = containerOf(file, index);
    requests.push({
      node: nodeOf(file, index),
      gate: container === FILE ? file.unit.node : nodeOf(file, container),
      reason: { kind: 'shadow', what: kind, name },
    });
  }
}

/** `__FUNCTION__` spells out the names of the bindings around it. */
function keepSpelledNames(file: File, requests: Request[]): void {
  for (const user of file.facts.selfNaming) {
    for (let at = user; at !== FILE; at = file.facts.pieces[at]!.parent) {
      for (const name of variablesOf(file, at))
        requests.push({ node: nodeOf(file, name), gate: nodeOf(file, user), reason: { kind: 'spelled' } });
    }
  }
}

export function findNamesakes(basis: Basis): Pick<Model, 'requests' | 'dependencies'> {
  const requests: Request[] = [];
  const dependencies = new ReferenceList();
  for (const stanza of basis.program.unitsOf.keys()) {
    if (stanza.vendored) continue;
    const own = basis.program.unitsIn(stanza).filter((unit) => !unit.implementation?.isWrapper);
    const units = new Map(own.map((unit) => [`m${bareName(unit)}`, unit]));
    for (const file of own.flatMap(filesOf)) findMistaken(basis, file, units, requests, dependencies);
  }
  keepShadows(basis, requests);
  for (const file of basis.program.files) keepSpelledNames(file, requests);
  return { requests, dependencies: dependencies.table };
}
