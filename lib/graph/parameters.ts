// A parameter stays if its variable is used, or if anything but a call that gives it relies on the function's type.
import { forEachPair } from '../collections.ts';
import {
  type Application,
  AWAITED,
  forEachUse,
  type Header,
  OMITTED,
  type Parameter,
  type PathId,
  type PieceId,
} from '../facts/index.ts';
import { type File, type NodeId, nodeOf, ROOT } from '../program/index.ts';
import type { Matches } from './matching.ts';
import type { Basis, Frozen } from './model.ts';
import type { Reshaping } from './reshaping.ts';

/** A parameter that could go. */
export interface Slot {
  readonly file: File;
  readonly header: Header;
  readonly parameter: Parameter;
  readonly node: NodeId;
  /** It stays if some call gives an argument. That is the root for all but optional ones. */
  readonly given: NodeId;
  /** The same parameter in the signatures and the implementations that are matched with its own. */
  readonly twins: Slot[];
}

/** The parameters that a function takes, with those of any that it only returns. */
interface Arity {
  readonly labels: readonly string[];
  readonly slots: readonly (Slot | undefined)[];
  readonly takesMore: boolean;
}

export interface Parameters {
  readonly slots: ReadonlyMap<NodeId, Slot>;
  /** By each argument that could go, what it is given to. */
  readonly receivers: ReadonlyMap<NodeId, Slot>;
}

interface Connecting extends Basis {
  readonly reshaping: Reshaping;
  readonly frozen: Frozen;
  readonly slots: Map<NodeId, Slot>;
  readonly receivers: Map<NodeId, Slot>;
  readonly byHeader: Map<Header, Arity>;
  /** By the value that they belong to. */
  readonly headers: Map<NodeId, readonly [File, Header]>;
  readonly arities: Map<NodeId, Arity>;
  /** By code that is needed only if an optional argument is given, the node for that. */
  readonly conditions: Map<NodeId, NodeId>;
}

function addSlots(m: Connecting, file: File, header: Header): void {
  const { graph } = m;
  const slots = header.parameters.map((parameter): Slot | undefined => {
    const { piece, label, fallback, dependents = [] } = parameter;
    if (piece === undefined) return undefined;
    const [node, given] = [nodeOf(file, piece), label[0] === '?' ? graph.node() : ROOT];
    graph.edge(node, given);
    graph.edge(m.reshaping.off.optional, given);
    if (fallback !== undefined) graph.edge(nodeOf(file, fallback), node, given);
    for (const dependent of dependents) m.conditions.set(nodeOf(file, dependent), given);
    m.slots.set(node, { file, header, parameter, node, given, twins: [] });
    return m.slots.get(node);
  });
  m.byHeader.set(header, {
    labels: header.parameters.map(({ label }) => label),
    slots,
    takesMore: header.takesMore ?? false,
  });
  if (header.name === undefined) m.headers.set(nodeOf(file, header.owner), [file, header]);
}

function arityAt(m: Connecting, file: File, use: number): Arity | undefined {
  return arityOf(m, m.resolver.target(file, file.facts.uses[use + 1] as PathId).entry?.node ?? ROOT);
}

function arityOf(m: Connecting, value: NodeId): Arity | undefined {
  const known = m.arities.get(value);
  const defined = known ? undefined : m.headers.get(value);
  if (!defined) return known;
  const [file, header] = defined;
  const own = m.byHeader.get(header)!;
  // A recursive module can lead back to here.
  m.arities.set(value, own);
  const rest = header.rest === undefined ? undefined : arityAt(m, file, header.rest);
  if (rest)
    m.arities.set(value, {
      labels: [...own.labels, ...rest.labels],
      slots: [...own.slots, ...rest.slots],
      takesMore: rest.takesMore,
    });
  return m.arities.get(value);
}

function slotsOf(m: Connecting, value: NodeId): Arity['slots'] {
  return arityOf(m, value)?.slots ?? [];
}

function connectCall(
  m: Connecting,
  file: File,
  { owner, arguments: given }: Pick<Application, 'owner' | 'arguments'>,
  { labels, slots, takesMore }: Arity,
): void {
  const { graph } = m;
  const caller = nodeOf(file, owner);
  const isPartial = given.includes(AWAITED) || given.length < slots.length + Number(takesMore);
  slots.forEach((slot, i) => {
    const argument = given[i] ?? AWAITED;
    const mayBeOmitted = argument === OMITTED || (argument >= 0 && m.conditions.has(nodeOf(file, argument)));
    // It is the plain argument after it that tells the compiler so.
    const eraser = mayBeOmitted && isPartial ? labels.findIndex((label, j) => j > i && !label) : -1;
    if (slots[eraser]) graph.edge(caller, slots[eraser].node, slot?.node);
    if (!slot || argument === OMITTED) return;
    if (argument === AWAITED) return graph.edge(caller, slot.node);
    const node = nodeOf(file, argument);
    m.receivers.set(node, slot);
    graph.edge(node, slot.node);
    graph.edge(caller, slot.given, m.conditions.get(node));
  });
}

function connectCalls(m: Connecting, file: File): void {
  const { applications, headers, uses } = file.facts;
  const calls = new Map<number, Application>();
  for (const application of applications) {
    if (application.use !== undefined) calls.set(application.use, application);
    else connectCall(m, file, application, m.byHeader.get(headers[application.header!]!)!);
  }
  // What a definition only returns is used by those who use that, unless it cannot be edited to match.
  const returned = new Set(
    headers.flatMap(({ rest, owner }) => (rest !== undefined && !m.frozen[nodeOf(file, owner)] ? rest : [])),
  );
  forEachUse(uses, (owner, _path, _at, index) => {
    const arity = returned.has(index) ? undefined : arityAt(m, file, index);
    if (arity) connectCall(m, file, calls.get(index) ?? { owner, arguments: [] }, arity);
  });
}

function tieTwins(m: Connecting, { providers }: Matches): void {
  for (const [required, others] of providers) {
    for (const { node, gate } of others) {
      const [ours, theirs] = [slotsOf(m, required), slotsOf(m, node)];
      const both = ours.length + theirs.length > 0 ? m.graph.both(gate, required) : ROOT;
      for (let i = 0; i < Math.max(ours.length, theirs.length); i++) {
        const [a, b] = [ours[i], theirs[i]];
        m.graph.tie(a?.node ?? ROOT, b?.node ?? ROOT, both);
        if (!a || !b) continue;
        m.graph.tie(a.given, b.given, both);
        a.twins.push(b);
        b.twins.push(a);
      }
    }
  }
}

export function connectParameters(
  basis: Basis,
  frozen: Frozen,
  matches: Matches,
  reshaping: Reshaping,
): Parameters {
  const m: Connecting = {
    ...basis,
    reshaping,
    frozen,
    arities: new Map(),
    slots: new Map(),
    receivers: new Map(),
    byHeader: new Map(),
    headers: new Map(),
    conditions: new Map(),
  };
  const { program, graph } = m;
  for (const file of program.files) for (const header of file.facts.headers) addSlots(m, file, header);
  for (const file of program.files) connectCalls(m, file);
  tieTwins(m, matches);
  for (const [node, gate] of reshaping.unseenUses)
    for (const slot of slotsOf(m, node)) if (slot) graph.edge(node, slot.node, gate);
  for (const file of program.files) {
    const awaiting = new Set<PieceId>();
    forEachPair(file.facts.handled, (handler) => awaiting.add(handler));
    file.facts.pieces.forEach(({ kind, parent, position }, i) => {
      if (kind === 'supplied' ? position !== undefined : kind !== 'handler' || awaiting.has(i)) return;
      const node = nodeOf(file, i);
      graph.edge(
        graph.both(nodeOf(file, parent), m.conditions.get(node) ?? ROOT),
        node,
        m.receivers.get(node)?.node,
      );
    });
  }
  return { slots: m.slots, receivers: m.receivers };
}
