// `{ role = Admin }` reads its field only if it can match, and `Admin` may be built only for that field. So the field
// is first taken to be read. If the arm is dead even then, the solution is found again without that.

import { append, forEachPair, oncePer } from '../collections.ts';
import { memberNode, type Model } from '../graph/index.ts';
import { type NodeId, nodeOf } from '../program/index.ts';
import { Liveness } from './liveness.ts';

interface Test {
  readonly pattern: NodeId;
  readonly field: NodeId;
}

const NONE: readonly Test[] = [];

/** By the piece that a match is in. */
const testsOf = oncePer((model: Model): ReadonlyMap<NodeId, readonly Test[]> => {
  const tests = new Map<NodeId, Test[]>();
  for (const file of model.program.files) {
    const { pieces, fieldPatterns } = file.facts;
    forEachPair(fieldPatterns, (piece, member) => {
      if (!pieces[piece]!.tests) return;
      let at = piece;
      while (pieces[at]!.kind === 'field-pattern' || pieces[at]!.kind === 'alternative')
        at = pieces[at]!.parent;
      const owner = pieces[at]!.kind === 'arm' ? pieces[at]!.parent : at;
      append(tests, nodeOf(file, owner), {
        pattern: nodeOf(file, piece),
        field: memberNode(model, file, member),
      });
    });
  }
  return tests;
});

export class TestedFields {
  /** The patterns for whose sake alone a field was marked. */
  readonly #assumed: NodeId[] = [];
  #followed = 0;

  /** The `refuted` patterns are known never to match. */
  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
    private readonly refuted: ReadonlySet<NodeId>,
  ) {}

  /** Marks the fields that the matches which have come alive test. Returns whether there were any. */
  mark(): boolean {
    const { live } = this;
    const [tests, before] = [testsOf(this.model), live.order.length];
    for (; this.#followed < before; this.#followed++) {
      const owner = live.order[this.#followed]!;
      for (const { pattern, field } of tests.get(owner) ?? NONE) {
        if (live.has(field) || this.refuted.has(pattern)) continue;
        live.mark(field, owner);
        this.#assumed.push(pattern);
      }
    }
    return live.order.length > before;
  }

  /** The patterns that cannot match, if a field was marked for one of them. */
  refutations(): NodeId[] {
    if (this.#assumed.every((pattern) => this.live.has(pattern))) return [];
    return [...testsOf(this.model)].flatMap(([owner, tests]) =>
      this.live.has(owner) ? tests.flatMap(({ pattern }) => (this.live.has(pattern) ? [] : pattern)) : [],
    );
  }
}
