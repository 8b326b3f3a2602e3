import { type Graph, Level } from '../graph/index.ts';
import { ROOT } from '../program/index.ts';

/** What is reachable in a graph, which must have all its nodes by now. */
export class Liveness {
  readonly levels: Uint8Array;
  /** The node that first led to each. The search is breadth-first, so these chains are short. */
  readonly causes: Int32Array;
  /** Every live node, in the order in which it was reached. */
  readonly order: number[] = [];
  level: number = Level.program;
  #followed = 0;

  constructor(
    private readonly graph: Graph,
    /** Nodes that stay dead whatever leads to them, because the compiler has found them unused. */
    private readonly blocked: ReadonlySet<number>,
  ) {
    this.levels = new Uint8Array(graph.size);
    this.causes = new Int32Array(graph.size);
    this.mark(ROOT, ROOT);
  }

  has(node: number): boolean {
    return this.levels[node] !== Level.dead;
  }

  mark(node: number, cause: number): void {
    if (this.levels[node] !== Level.dead || (this.blocked.size > 0 && this.blocked.has(node))) return;
    this.levels[node] = this.level;
    this.causes[node] = cause;
    this.order.push(node);
  }

  readonly #follow = (to: number, gate: number, cause: number): void => {
    if (this.levels[gate] !== Level.dead) this.mark(to, cause);
  };

  /** Marks all that the marked nodes lead to. */
  spread(): void {
    while (this.#followed < this.order.length)
      this.graph.forEachEdge(this.order[this.#followed++]!, this.#follow);
  }
}
