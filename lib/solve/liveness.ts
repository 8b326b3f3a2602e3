import { type Bytes, bytesFor, idsFor } from '../collections.ts';
import { type Graph, Level } from '../graph/index.ts';
import { type NodeId, ROOT } from '../program/index.ts';

/** What is reachable in a graph, which must have all its nodes by now. */
export class Liveness {
  readonly levels: Bytes<NodeId>;
  /** The node that first led to each. The search is breadth-first, so these chains are short. */
  readonly causes: Record<NodeId, NodeId>;
  /** Every live node, in the order in which it was reached. */
  readonly order: NodeId[] = [];
  level: number = Level.program;
  #followed = 0;

  constructor(
    private readonly graph: Graph,
    /** Nodes that stay dead whatever leads to them, because the compiler has found them unused. */
    private readonly blocked: ReadonlySet<NodeId>,
  ) {
    this.levels = bytesFor(graph.size);
    this.causes = idsFor(graph.size);
    this.mark(ROOT, ROOT);
  }

  has(node: NodeId): boolean {
    return this.levels[node] !== Level.dead;
  }

  mark(node: NodeId, cause: NodeId): void {
    if (this.levels[node] !== Level.dead || (this.blocked.size > 0 && this.blocked.has(node))) return;
    this.levels[node] = this.level;
    this.causes[node] = cause;
    this.order.push(node);
  }

  readonly #follow = (to: NodeId, gate: NodeId, cause: NodeId): void => {
    if (this.levels[gate] !== Level.dead) this.mark(to, cause);
  };

  /** Marks all that the marked nodes lead to. */
  spread(): void {
    while (this.#followed < this.order.length)
      this.graph.forEachEdge(this.order[this.#followed++]!, this.#follow);
  }
}
