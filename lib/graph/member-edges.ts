// The edges that decide whether a constructor or a field stays, and what goes with it.
import { append, forEachPair } from '../collections.ts';
import { type Choice, FILE, type MemberId, type PieceId } from '../facts/index.ts';
import { ignoresConstructorCount } from '../ocaml/index.ts';
import {
  type File,
  isNamedItem,
  membersOf,
  type NodeId,
  nodeOf,
  ROOT,
  variablesOf,
} from '../program/index.ts';
import { constructorsOf, partsOf } from './choices.ts';
import { memberNode, membersBehind, originalType, siblingsOf, tieMembers } from './members.ts';
import type { Basis, Frozen, Request } from './model.ts';
import type { RequestReason } from './reasons.ts';

export interface Members {
  /** By a constructor, a field or a `mutable`, the pieces that build, read or assign it. */
  readonly users: ReadonlyMap<NodeId, readonly NodeId[]>;
  /** Members that an equation repeats elsewhere. */
  readonly equated: ReadonlySet<NodeId>;
  /** By an initialiser, an assignment or another such part, the members whose removal takes it along. */
  readonly dependsOn: ReadonlyMap<NodeId, readonly NodeId[]>;
  /** The matches whose arms can go. */
  readonly choices: readonly (readonly [File, Choice])[];
  /** What code that cannot be edited names. */
  readonly requests: readonly Request[];
}

/** The same while it is filled. */
interface Connecting extends Basis {
  readonly frozen: Frozen;
  readonly users: Map<NodeId, NodeId[]>;
  readonly equated: Set<NodeId>;
  readonly dependsOn: Map<NodeId, readonly NodeId[]>;
  readonly choices: (readonly [File, Choice])[];
  readonly requests: Request[];
}

function uneditable(use: 'matched' | 'set' | 'copied', file: File, index: PieceId): RequestReason {
  const isDerived = file.facts.pieces[index]!.derivedFrom !== undefined;
  return { kind: 'uneditable', use, file: isDerived ? undefined : file.path };
}

/** Whether a piece is in derived code that will simply be derived anew, without the arms that went. */
export function isDerivedAnew(file: File, index: PieceId): boolean {
  const { pieces } = file.facts;
  if (pieces[index]!.derivedFrom === undefined) return false;
  let at = index;
  while (at !== FILE && (pieces[at]!.kind !== 'binding' || pieces[at]!.local)) at = pieces[at]!.parent;
  return ignoresConstructorCount(pieces[variablesOf(file, at)[0] ?? FILE]!.name ?? '');
}

function connectChoices(m: Connecting, file: File): void {
  for (const choice of file.facts.choices) {
    const piece = choice.arms[0]!.piece ?? choice.owner;
    const isFrozen = ({ piece }: { piece?: PieceId }): boolean =>
      piece !== undefined && m.frozen[nodeOf(file, piece)] === 1;

    const isHeld =
      !file.editable ||
      ((file.origin!.rewritten || m.program.copies.get(file.path)!.length > 1 || isFrozen(choice.arms[0]!)) &&
        partsOf(choice).some(isFrozen));
    if (!choice.matters && (!isHeld || isDerivedAnew(file, piece))) {
      m.choices.push([file, choice]);
      continue;
    }
    for (const part of file.editable ? partsOf(choice) : []) {
      if (part.piece)
        m.graph.edge(nodeOf(file, file.facts.pieces[part.piece]!.parent), nodeOf(file, part.piece));
    }
    const reason = choice.matters
      ? ({ kind: choice.matters, file: file.path } as const)
      : uneditable('matched', file, piece);
    for (const node of constructorsOf(m, file, choice)) {
      if (!m.frozen[node]) m.requests.push({ node, gate: nodeOf(file, choice.owner), reason });
    }
  }
}

/** A deriver may list, count or describe the members of a type without naming them in its code. */
function holdDerivedFrom(m: Connecting, file: File): void {
  const { pieces } = file.facts;
  const held = new Set<PieceId>();
  pieces.forEach((piece) => {
    const { derivedFrom, name = '' } = piece;
    if (derivedFrom === undefined || held.has(derivedFrom) || piece.local || !isNamedItem(piece)) return;
    if (name === '_' || (piece.kind === 'value' && ignoresConstructorCount(name))) return;
    held.add(derivedFrom);
    for (let type = derivedFrom; pieces[type]!.derivedFrom === undefined; type++) {
      for (const node of membersOf(file, type).values())
        m.requests.push({ node, gate: nodeOf(file, type), reason: { kind: 'derived-from', name } });
    }
  });
}

function connectRecords(m: Connecting, file: File): void {
  const { graph, frozen } = m;
  const { facts } = file;
  const write = (index: PieceId, field: NodeId, ...others: PieceId[]): void => {
    const owner = nodeOf(file, facts.pieces[index]!.parent);
    for (const piece of [index, ...others]) {
      graph.edge(owner, nodeOf(file, piece), field);
      m.dependsOn.set(nodeOf(file, piece), [field]);
    }
    if (field !== ROOT && frozen[nodeOf(file, index)] && !frozen[field]) {
      m.requests.push({ node: field, gate: owner, reason: uneditable('set', file, index) });
    }
  };
  for (const record of facts.records) {
    const given = record.fields.map(([piece, reference]) => {
      const field = memberNode(m, file, reference);
      write(piece, field);
      return field;
    });
    // A record needs its type whichever of its fields stay, but not the way by which a label that goes found it.
    const [first, member] = record.fields[0]!;
    graph.edge(nodeOf(file, facts.pieces[first]!.parent), originalType(m, file, facts.members[member]![0]));
    if (record.base === undefined) continue;
    const all = [...(siblingsOf(m, file, record.fields[0]![1])?.values() ?? [])];
    const isCopied = (node: NodeId): boolean =>
      m.program.pieceOf(node)!.kind === 'field' &&
      !given.includes(node) &&
      m.program.parentOf(node) === m.program.parentOf(given[0]!);
    const copied = given[0] === ROOT ? [] : all.filter(isCopied);
    const owner = nodeOf(file, facts.pieces[record.base]!.parent);
    for (const field of copied.length > 0 ? copied : [ROOT])
      graph.edge(owner, nodeOf(file, record.base), field);
    m.dependsOn.set(nodeOf(file, record.base), copied.slice(0, 1));
    // Where the `with` cannot be taken out, a field must be left for it to copy.
    if (frozen[nodeOf(file, record.base)] && copied[0] && !frozen[copied[0]]) {
      m.requests.push({ node: copied[0], gate: owner, reason: uneditable('copied', file, record.base) });
    }
  }
  for (const { piece, value, member, guard } of facts.assignments) {
    if (guard !== undefined) {
      for (const part of [piece, value]) graph.edge(nodeOf(file, part), nodeOf(file, guard));
      m.dependsOn.set(nodeOf(file, guard), [memberNode(m, file, member)]);
    }
    // A statement that stays for no effect stays for its fields.
    for (let at = piece; at !== FILE; at = facts.pieces[at]!.parent)
      if (facts.pieces[at]!.kind === 'statement') write(at, memberNode(m, file, member));
    const flag = memberNode(m, file, member, 'mutable ');
    write(piece, memberNode(m, file, member), value);
    graph.edge(nodeOf(file, piece), flag);
    append(m.users, flag, nodeOf(file, piece));
  }
}

function connectReads(m: Connecting, file: File): void {
  const read = (piece: PieceId, reference: MemberId): NodeId => {
    const member = memberNode(m, file, reference);
    m.graph.edge(nodeOf(file, piece), member);
    if (member !== ROOT) append(m.users, member, nodeOf(file, piece));
    return member;
  };
  forEachPair(file.facts.memberUses, read);
  forEachPair(file.facts.fieldPatterns, (piece, reference) => {
    const member = read(piece, reference);
    const { parent, inert } = file.facts.pieces[piece]!;
    if (inert) m.graph.edge(nodeOf(file, parent), nodeOf(file, piece), member);
    m.dependsOn.set(nodeOf(file, piece), [member]);
  });
}

export function connectMembers(basis: Basis, frozen: Frozen): Members {
  const m: Connecting = {
    ...basis,
    frozen,
    users: new Map(),
    equated: new Set(),
    dependsOn: new Map(),
    choices: [],
    requests: [],
  };
  for (const file of m.program.files) {
    file.facts.pieces.forEach(({ equals }, i) => {
      const members = equals === undefined ? undefined : membersOf(file, i);
      if (!members?.size) return;
      const { entry } = m.resolver.target(file, equals!);
      // Not gated on this type: an arm that is all that names it stays only if its constructor does.
      tieMembers(m, members, entry, ROOT);
      for (const node of (entry && membersBehind(m, entry)?.values()) ?? []) m.equated.add(node);
    });
    connectReads(m, file);
    connectRecords(m, file);
    connectChoices(m, file);
    holdDerivedFrom(m, file);
  }
  const { users, equated, dependsOn, choices, requests } = m;
  return { users, equated, dependsOn, choices, requests };
}
