// What cannot go: programs, the API of installed libraries, and what the author asked to keep.
import type { Stanza } from '../dune/index.ts';
import { FILE, FIRST_PIECE, type PieceId } from '../facts/index.ts';
import { startsInlineTest } from '../ocaml/index.ts';
import {
  entryUnits,
  type File,
  filesOf,
  isMain,
  isNamedItem,
  isOpenToOutsiders,
  namedPieces,
  type NodeId,
  nodeOf,
} from '../program/index.ts';
import { DIRECT, entriesAt, nameTest, unitEntry } from '../resolve/index.ts';
import { didYouMean, nearest } from '../source/index.ts';
import { Exposer } from './expose.ts';
import type { Matches } from './matching.ts';
import { type Basis, Level, type Root } from './model.ts';
import type { RootCause } from './reasons.ts';

interface Roots {
  readonly roots: Root[];
  /** What users whom we cannot see have the whole of. */
  readonly shown: Set<NodeId>;
  /** About settings that match nothing. */
  readonly warnings: string[];
}

interface Rooting extends Basis, Roots {
  readonly matches: Matches;
  readonly onDemand: ReadonlySet<Stanza>;
}

function addApi(r: Rooting, stanza: Stanza): void {
  const why = { kind: 'api', library: stanza.publicName! } as const;
  const exposer = new Exposer(r, r.shown, (node) => r.roots.push({ node, level: Level.api, why }));
  const units = r.program.unitsIn(stanza);
  // Any library may implement a virtual module, so its whole signature is public.
  for (const unit of units) if (stanza.isVirtual && !unit.implementation) exposer.entry(unitEntry(unit));
  for (const unit of entryUnits(r.program, stanza)) {
    const shape = r.resolver.unitShape(unit);
    if (!unit.implementation?.isWrapper || shape.kind !== 'items') exposer.entry(unitEntry(unit));
    else
      for (const [key, entry] of shape.entries)
        if (!stanza.privateModules(key.slice(1))) exposer.entry(entry);
  }
}

/** Keeps a node with the declarations that export it, without which the compiler would call it unused. */
function addWanted(r: Rooting, start: NodeId, why: RootCause): void {
  const nodes = new Set([start]);
  for (const node of nodes) {
    r.roots.push({ node, level: Level.program, why });
    for (const requirer of r.matches.requirers.get(node) ?? []) {
      if (r.program.fileOf(requirer.node)?.unit === r.program.fileOf(node)?.unit) nodes.add(requirer.node);
    }
  }
}

function isInlineTest(file: File, index: PieceId): boolean {
  const { source, rewritten } = file.origin ?? {};
  if (!source || !rewritten) return false;
  const start = source.lineStart(source.offset(file.facts.pieces[index]!.start));
  return startsInlineTest(source.text.slice(start, start + 40));
}

function addFile(r: Rooting, file: File): void {
  const { base, facts, unit } = file;
  const level = file.isTest ? Level.tests : Level.program;
  if (!r.onDemand.has(unit.stanza) || file.isWrapper)
    r.roots.push({ node: base, level, why: { kind: file.editable ? 'loaded' : 'unedited' } });
  if (isMain(unit)) r.roots.push({ node: unit.node, level, why: { kind: 'main' } });
  const runsNothing = (): boolean =>
    !unit.implementation?.facts.pieces.some(
      (piece) => piece.fixed && piece.parent === FILE && piece.kind !== 'open',
    );
  if (isMain(unit) && file.isTest && runsNothing()) {
    const why = { kind: 'compile-only' } as const;
    for (let i = FIRST_PIECE; i < facts.pieces.length; i++)
      r.roots.push({ node: nodeOf(file, i), level, why });
  }
  facts.pieces.forEach((piece, i) => {
    if (
      !piece.wanted ||
      piece.local ||
      piece.derivedFrom !== undefined ||
      !isNamedItem(piece) ||
      file.isWrapper
    )
      return;
    const why = { kind: 'wanted' } as const;
    if (piece.module === undefined) addWanted(r, nodeOf(file, i), why);
    else
      new Exposer(r, r.shown, (node) => addWanted(r, node, why)).entry({
        node: nodeOf(file, i),
        via: DIRECT,
        file,
      });
  });
}

/** The inline tests among the top-level pieces of a file. They are roots of the tests' level. */
export function inlineTests(file: File): NodeId[] {
  if (!file.unit.stanza.inlineTests) return [];
  return file.facts.pieces.flatMap((piece, i) =>
    piece.fixed && !piece.local && isInlineTest(file, i) ? [nodeOf(file, i)] : [],
  );
}

/** Once any of a library's modules stays, all its top-level code does, as that of any other library. */
function connectOnDemand({ program, graph }: Rooting, stanza: Stanza): void {
  const named = graph.node();
  for (const unit of program.unitsIn(stanza)) {
    graph.edge(unit.node, named);
    for (const { base } of filesOf(unit)) graph.edge(named, base);
  }
}

function addKept(r: Rooting, patterns: readonly string[]): void {
  const named = patterns.length > 0 ? [...namedPieces(r.program)] : [];
  for (const pattern of patterns) {
    const test = nameTest(pattern);
    const units = r.program.units.filter((unit) => test(unit.display)).map(unitEntry);
    const entries = [
      ...entriesAt(r.program, r.resolver, pattern),
      ...units,
      ...named.filter(([name]) => test(name)).map(([, file, node]) => ({ node, via: DIRECT, file })),
    ];
    const exposer = new Exposer(r, r.shown, (node) => addWanted(r, node, { kind: 'setting', pattern }));
    for (const entry of entries) exposer.entry(entry);
    if (entries.length > 0 || r.program.workspace.stanzas.some(({ libraries }) => libraries.some(test)))
      continue;
    r.warnings.push(
      `(keep ${pattern}) matches nothing.${didYouMean(
        nearest(
          pattern,
          named.map(([name]) => name),
        ),
      )}`,
    );
  }
}

export function findRoots(basis: Basis, matches: Matches, onDemand: ReadonlySet<Stanza>): Roots {
  const r: Rooting = { ...basis, matches, onDemand, roots: [], shown: new Set(), warnings: [] };
  const { program } = r;
  const { settings, stanzas } = program.workspace;
  for (const file of program.files) addFile(r, file);
  for (const stanza of program.unitsOf.keys()) if (isOpenToOutsiders(program, stanza)) addApi(r, stanza);
  for (const stanza of onDemand) connectOnDemand(r, stanza);
  addKept(r, settings.keep);
  const libraries = stanzas
    .filter(({ kind }) => kind === 'library')
    .flatMap((stanza) => [stanza.names[0]!, stanza.publicName ?? '']);
  for (const name of settings.closed) {
    if (!libraries.includes(name))
      r.warnings.push(`(closed_world ${name}) names no library.${didYouMean(nearest(name, libraries))}`);
  }
  return r;
}
