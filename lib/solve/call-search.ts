// Searches the code that some nodes may run.
import { type Bytes, bytesFor, idsFor, oncePer } from '../collections.ts';
import { FILE, type PieceId } from '../facts/index.ts';
import type { Model } from '../graph/index.ts';
import { type File, isMember, isNamedItem, type NodeId, nodeOf, ROOT } from '../program/index.ts';
import type { Liveness } from './liveness.ts';

/** What an edge to or from a node can mean. Those that are no pieces have none of these. */
const Role = { piece: 1, neverRuns: 2, definition: 4 } as const;

const DECLARING = new Set(['type', 'module-type', 'class-type', 'include', 'open']);

function roleOf({ facts }: File, index: PieceId): number {
  const piece = facts.pieces[index]!;
  const neverRuns =
    piece.kind === 'module'
      ? facts.modules[piece.module]!.kind !== 'functor'
      : isMember(piece) || DECLARING.has(piece.kind);
  return (
    Role.piece |
    (neverRuns ? Role.neverRuns : 0) |
    (piece.kind === 'value' && !piece.declared ? Role.definition : 0)
  );
}

/** With the roles, the arms, locals and other parts of each piece's expressions. No edge need lead to those. */
const tablesOf = oncePer(({ program, graph }: Model) => {
  const roles = bytesFor<NodeId>(graph.size);
  const [firstPart, nextPart] = [idsFor<NodeId>(graph.size), idsFor<NodeId>(graph.size)];
  for (const file of program.files) {
    for (let i = (file.facts.pieces.length - 1) as PieceId; i >= FILE; i--) {
      const [piece, node] = [file.facts.pieces[i]!, nodeOf(file, i)];
      const { kind, local, parent } = piece;
      roles[node] = roleOf(file, i);
      const isItem = isNamedItem(piece) || kind === 'binding' || kind === 'include' || kind === 'open';
      if (parent === FILE || !(local ?? !isItem)) continue;
      nextPart[node] = firstPart[nodeOf(file, parent)]!;
      firstPart[nodeOf(file, parent)] = node;
    }
  }
  return { roles, firstPart, nextPart };
});

const Seen = { not: 0, now: 1, inVain: 2 } as const;

/** Each search leaves out what an earlier one went through in vain, so all must look for the same nodes. */
export class CallSearch {
  readonly #seen: Bytes<NodeId>;

  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
    private readonly goals: ReadonlyMap<NodeId, unknown>,
  ) {
    this.#seen = bytesFor(model.graph.size);
  }

  /** The goal that is nearest to some distinct nodes. */
  from(starts: readonly NodeId[]): NodeId | undefined {
    const { model, live, goals } = this;
    const { roles, firstPart, nextPart } = tablesOf(model);
    const [seen, reached] = [this.#seen, [...starts]];
    const earlier = starts.map((start) => seen[start]!);
    let node = ROOT;
    /** An edge may be a call, unless it only keeps a type, or what a piece stands in. */
    const add = (next: NodeId): void => {
      if (seen[next] !== Seen.not) return;
      const isUp = roles[next] !== 0 && roles[node] !== 0 && model.program.parentOf(node) === next;
      if (isUp ? !(roles[node]! & Role.definition) : roles[next]! & Role.neverRuns) return;
      seen[next] = Seen.now;
      reached.push(next);
    };
    const follow = (to: NodeId, gate: NodeId, cause: NodeId): void => {
      if (cause === node && live.has(gate)) add(to);
    };
    for (const start of starts) seen[start] = Seen.now;
    for (let i = 0; i < reached.length; i++) {
      node = reached[i]!;
      if (goals.has(node)) {
        reached.forEach((each, j) => (seen[each] = earlier[j] ?? Seen.not));
        return node;
      }
      model.graph.forEachEdge(node, follow);
      for (let part = firstPart[node]!; part !== ROOT; part = nextPart[part]!) add(part);
    }
    for (const each of reached) seen[each] = Seen.inVain;
    return undefined;
  }
}
