// Every signature match becomes edges from the items that are required to those that are provided.
import { append } from '../collections.ts';
import { type File, membersOf, type NodeId, nodeOf, pieceIn, ROOT, type Unit } from '../program/index.ts';
import type { Entry, Match, Outside } from '../resolve/index.ts';
import { coercionMatches } from './coercions.ts';
import { Exposer } from './expose.ts';
import { membersBehind, tieMembers } from './members.ts';
import type { Basis, Request } from './model.ts';
import { ReferenceList, type UnitReferences } from './unit-references.ts';

/** One side of a signature match: the item on the other side, while the match is there to stay. */
interface Counterpart {
  readonly node: NodeId;
  readonly gate: NodeId;
  readonly outside?: Outside;
}

export interface Matches {
  /** By the item of a signature, the items that implement it, and the reverse. */
  readonly providers: ReadonlyMap<NodeId, readonly Counterpart[]>;
  readonly requirers: ReadonlyMap<NodeId, readonly Counterpart[]>;
  /** What is matched against a signature that could not be read. */
  readonly requests: readonly Request[];
  readonly shown: ReadonlySet<NodeId>;
  readonly links: UnitReferences;
  readonly installedLinks: UnitReferences<Outside>;
}

/** The same while it is filled. */
interface Matching extends Basis {
  readonly providers: Map<NodeId, Counterpart[]>;
  readonly requirers: Map<NodeId, Counterpart[]>;
  readonly requests: Request[];
  readonly shown: Set<NodeId>;
  readonly links: ReferenceList;
  readonly installedLinks: ReferenceList<Outside>;
}

/** Deeper than any real nesting of modules. It ends the descent into recursive signatures. */
const MAX_DEPTH = 40;

function pair(m: Matching, required: NodeId, provided: NodeId, gate: NodeId, outside?: Outside): void {
  append(m.providers, required, { node: provided, gate, outside });
  append(m.requirers, provided, { node: required, gate, outside: undefined });
}

function matchMembers(m: Matching, provided: Entry, required: Entry, gate: NodeId): void {
  const members = required.file && membersOf(required.file, pieceIn(required.file, required.node));
  if (members?.size) {
    tieMembers(m, members, provided, gate);
    const others = membersBehind(m, provided);
    for (const [name, node] of members) if (others?.has(name)) pair(m, node, others.get(name)!, gate);
  } else if (provided.file && required.outside?.item()?.concrete) {
    for (const node of membersBehind(m, provided)?.values() ?? []) m.graph.edge(gate, node);
  }
}

function isSame(a: Entry, b: Entry): boolean {
  return a.outside ? a.outside.name === b.outside?.name : a.node === b.node;
}

/**
 * Without an item of a signature, the one that it hides is required. The implementation is known to satisfy that
 * only with the very same declaration, which may in turn be hidden.
 */
function matchHidden(m: Matching, provided: Entry, required: Entry, { gate, file }: Match): void {
  const presence = (entry: Entry, start: NodeId): NodeId =>
    [entry.node, ...entry.via].reduce((all, node) => m.graph.both(all, node), start);
  for (let hidden = required.hides; hidden; hidden = hidden.hides) {
    let due = presence(hidden, gate);
    const same = [provided, provided.hides].find((entry) => entry && isSame(entry, hidden));
    for (const node of same?.via ?? []) m.graph.edge(due, node);
    if (same === provided) continue;
    if (same) due = presence(provided, due);
    for (const node of [required.node, ...required.via])
      if (node !== ROOT) m.requests.push({ node, gate: due, reason: { kind: 'covers', file: file.path } });
  }
}

function matchEntries(
  m: Matching,
  key: string,
  provided: Entry,
  required: Entry,
  { gate, file }: Match,
  depth: number,
): void {
  const { graph, resolver } = m;
  let present = gate;
  for (const node of required.via) present = graph.both(present, node);
  // An outside item is always there, so the match itself is the better cause to show.
  const from = required.outside ? present : required.node;
  const also = required.outside ? ROOT : present;
  graph.edge(from, provided.node, also);
  for (const node of provided.via) graph.edge(from, node, also);
  if (provided.node !== required.node) {
    pair(m, required.node, provided.node, present, provided.outside);
    if (key[0] === 't') matchMembers(m, provided, required, present);
  }
  if (key[0] !== 'm' && key[0] !== 's') return;
  const [inner, outer] = [resolver.shapeOf(provided), resolver.shapeOf(required)];
  const both = graph.both(from, also);
  // To pass an alias for a real module, the compiler has to build that module, and so links it.
  if (!resolver.aliasTarget(required)) {
    m.links.add(file.unit, resolver.aliased(provided), both);
    m.installedLinks.add(file.unit, resolver.aliasTarget(provided)?.installed, both);
  }
  match(m, { provided: inner, required: outer, gate: both, file }, depth + 1);
  // Two definitions of a module type must be equivalent.
  if (key[0] === 's' && outer.kind !== 'unknown')
    match(m, { provided: outer, required: inner, gate: both, file }, depth + 1);
}

function match(m: Matching, sides: Match, depth: number): void {
  const { gate, file } = sides;
  if (sides.provided === sides.required) return;
  if (sides.provided.kind === 'outside' && sides.required.kind === 'outside') {
    if (sides.required.node !== ROOT) pair(m, sides.required.node, sides.provided.node, gate, sides.provided);
    return;
  }
  const [provided, required] = [m.resolver.expand(sides.provided), m.resolver.expand(sides.required)];
  if (
    required.kind === 'unknown' ||
    (required.kind === 'items' && required.incomplete) ||
    depth > MAX_DEPTH
  ) {
    const reason = { kind: 'unreadable-signature', file: file.path } as const;
    new Exposer(m, m.shown, (node) => m.requests.push({ node, gate, reason })).shape(sides.provided);
    if (depth > MAX_DEPTH) return;
  }
  if (provided.kind === 'functor' && required.kind === 'functor') {
    if (provided.parameter && required.parameter) {
      match(m, { provided: required.parameter, required: provided.parameter, gate, file }, depth + 1);
    }
    match(m, { provided: provided.result, required: required.result, gate, file }, depth + 1);
  } else if (provided.kind === 'items' && required.kind === 'items') {
    for (const [key, entry] of required.entries) {
      const counterpart = provided.entries.get(key);
      if (!counterpart || counterpart === entry) continue;
      matchEntries(m, key, counterpart, entry, sides, depth);
      if (entry.hides) matchHidden(m, counterpart, entry, sides);
    }
  }
}

/** The interface that a unit's implementation must satisfy, which may be that of a virtual library. */
export function interfaceOf({ resolver }: Basis, unit: Unit): File | undefined {
  if (unit.interface ?? unit.stanza.implements === undefined) return unit.interface;
  return resolver.unitTarget(unit.stanza, unit.name).unit?.interface;
}

/** The same, where the virtual library is installed. */
export function installedInterfaceOf(
  { program, resolver }: Basis,
  { name, stanza }: Unit,
): Outside | undefined {
  if (stanza.implements === undefined || program.workspace.findLibrary(stanza.implements, stanza.project))
    return undefined;
  const declared = resolver.installed.unit(name);
  return declared.item() && declared;
}

/** Queues the matches that the units and their module expressions make. */
function collectMatches(m: Matching): void {
  const { resolver, program } = m;
  for (const file of program.files) {
    file.facts.modules.forEach((module, i) => {
      const required = resolver.shape(file, i);
      if (module.kind !== 'constraint') return;
      resolver.matches.push({
        provided: resolver.shape(file, module.module),
        required,
        gate: nodeOf(file, module.owner),
        file,
      });
    });
  }
  for (const unit of program.units) {
    const [file, declared] = [unit.implementation, interfaceOf(m, unit)];
    if (!file && unit.stanza.isVirtual) resolver.openSignatures.push(resolver.unitShape(unit));
    const required = declared ? resolver.shape(declared, declared.facts.top) : installedInterfaceOf(m, unit);
    if (!file || !required) continue;
    resolver.matches.push({ provided: resolver.shape(file, file.facts.top), required, gate: ROOT, file });
    if (!declared) m.graph.edge(ROOT, unit.node);
    if (!declared || declared.unit === unit) continue;
    m.graph.tie(unit.node, declared.unit.node);
    m.links.add(declared.unit, unit, ROOT);
  }
}

/** Works through all matches and `with type` constraints, and those that they turn up. */
export function connectMatches(basis: Basis): Matches {
  const m: Matching = {
    ...basis,
    providers: new Map(),
    requirers: new Map(),
    requests: [],
    shown: new Set(),
    links: new ReferenceList(),
    installedLinks: new ReferenceList(),
  };
  collectMatches(m);
  const { matches, refinements } = m.resolver;
  for (const each of coercionMatches(m)) matches.push(each);
  for (let next = matches.pop(); next; next = matches.pop()) match(m, next, 0);
  for (const { entry, constraint, gate, file } of refinements) {
    const other =
      constraint.equals === undefined ? undefined : m.resolver.target(file, constraint.equals).entry;
    if (entry.file) tieMembers(m, membersOf(entry.file, pieceIn(entry.file, entry.node)), other, ROOT);
    else if (other) matchMembers(m, other, entry, gate);
  }
  const { providers, requirers, requests, shown, links, installedLinks } = m;
  return { providers, requirers, requests, shown, links: links.table, installedLinks: installedLinks.table };
}
