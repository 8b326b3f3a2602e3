import { type NodeId, ROOT } from '../program/index.ts';
import type { Edges } from '../resolve/index.ts';

function grown(array: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

const EDGE_WORDS = 4;

/** The keep-graph. An edge says: if this node stays, that one must stay. It may need a second node to stay too. */
export class Graph implements Edges {
  #size: number;
  /** For each node its latest edge, and for each edge: the one before it, its target, its gate and its cause. */
  #latest: Int32Array;
  #edges: Int32Array = new Int32Array(EDGE_WORDS * 4096);
  #free = EDGE_WORDS;
  /** The nodes that `both` made, with their parts. */
  readonly conjunctions = new Map<NodeId, readonly NodeId[]>();

  constructor(size: number) {
    this.#size = size;
    this.#latest = new Int32Array(2 * size);
  }

  get size(): number {
    return this.#size;
  }

  node(): NodeId {
    if (this.#size === this.#latest.length) this.#latest = grown(this.#latest, 2 * this.#size);
    return this.#size++ as NodeId;
  }

  #add(from: NodeId, to: NodeId, gate: NodeId, cause: NodeId): void {
    if (this.#free === this.#edges.length) this.#edges = grown(this.#edges, 2 * this.#free);
    const edges = this.#edges;
    const edge = this.#free;
    edges[edge] = this.#latest[from]!;
    edges[edge + 1] = to;
    edges[edge + 2] = gate;
    edges[edge + 3] = cause;
    this.#latest[from] = edge;
    this.#free += EDGE_WORDS;
  }

  /** `to` stays if `from` does, provided that `gate` does too. */
  edge(from: NodeId, to: NodeId, gate: NodeId = ROOT): void {
    if (to === ROOT || to === from) return;
    if (from === ROOT) return this.#add(gate, to, ROOT, gate);
    this.#add(from, to, gate, from);
    if (gate !== ROOT) this.#add(gate, to, from, from);
  }

  tie(a: NodeId, b: NodeId, gate: NodeId = ROOT): void {
    this.edge(a, b, gate);
    this.edge(b, a, gate);
  }

  /** A node that stays when these two do. */
  both(a: NodeId, b: NodeId): NodeId {
    if (a === ROOT || b === ROOT || a === b) return a === ROOT ? b : a;
    const both = this.node();
    this.edge(a, both, b);
    this.conjunctions.set(both, [a, b]);
    return both;
  }

  /** The newest edge comes first. That order decides which chain `why` shows. */
  forEachEdge(from: NodeId, visit: (to: NodeId, gate: NodeId, cause: NodeId) => void): void {
    const edges = this.#edges;
    for (let edge = this.#latest[from]!; edge !== 0; edge = edges[edge]!) {
      visit(edges[edge + 1] as NodeId, edges[edge + 2] as NodeId, edges[edge + 3] as NodeId);
    }
  }
}
