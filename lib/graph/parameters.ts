// A parameter stays if its variable is used, or if anything but a call that gives it relies on the function's type.
import {
  type Application,
  AWAITED,
  forEachUse,
  type Header,
  OMITTED,
  type Parameter,
  type PieceId,
} from '../facts/index.ts';
import { type File, type NodeId, nodeOf, ROOT } from '../program/index.ts';
import type { Matches } from './matching.ts';
import type { Basis } from './model.ts';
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

type Slots = readonly (Slot | undefined)[];

export interface Parameters {
  readonly slots: ReadonlyMap<NodeId, Slot>;
  /** By each argument that could go, what it is given to. */
  readonly receivers: ReadonlyMap<NodeId, Slot>;
}

interface Connecting extends Basis {
  readonly reshaping: Reshaping;
  readonly slots: Map<NodeId, Slot>;
  readonly receivers: Map<NodeId, Slot>;
  readonly byHeader: Map<Header, Slots>;
  /** By the value that they belong to. */
  readonly headers: Map<NodeId, Header>;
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
  if (!slots.some(Boolean)) return;
  m.byHeader.set(header, slots);
  if (header.name === undefined) m.headers.set(nodeOf(file, header.owner), header);
}

function slotsOf(m: Connecting, value: NodeId | undefined): Slots {
  return (
    (value !== undefined && m.headers.has(value) ? m.byHeader.get(m.headers.get(value)!) : undefined) ?? []
  );
}

function connectCall(
  m: Connecting,
  file: File,
  { owner, arguments: given }: Pick<Application, 'owner' | 'arguments'>,
  header: Header,
): void {
  const { graph } = m;
  const [caller, slots] = [nodeOf(file, owner), m.byHeader.get(header) ?? []];
  const isPartial =
    given.includes(AWAITED) || given.length < slots.length + Number(header.takesMore ?? false);
  slots.forEach((slot, i) => {
    const argument = given[i] ?? AWAITED;
    const mayBeOmitted = argument === OMITTED || (argument >= 0 && m.conditions.has(nodeOf(file, argument)));
    // It is the plain argument after it that tells the compiler so.
    const eraser =
      mayBeOmitted && isPartial ? header.parameters.findIndex(({ label }, j) => j > i && !label) : -1;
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
    else connectCall(m, file, application, headers[application.header!]!);
  }
  forEachUse(uses, (owner, path, _, index) => {
    const header = m.headers.get(m.resolver.target(file, path).entry?.node ?? ROOT);
    if (header) connectCall(m, file, calls.get(index) ?? { owner, arguments: [] as PieceId[] }, header);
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

export function connectParameters(basis: Basis, matches: Matches, reshaping: Reshaping): Parameters {
  const m: Connecting = {
    ...basis,
    reshaping,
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
    const awaiting = new Set<number>(file.facts.handled.filter((_, i) => i % 2 === 0));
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
