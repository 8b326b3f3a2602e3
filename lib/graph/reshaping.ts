// What the steps that change the shape of a function, a constructor, a class or a `try` have in common.
import { type NodeId, ROOT } from '../program/index.ts';
import type { Basis, Request, Root } from './model.ts';

export interface Reshaping {
  /** For a kind of removal, the node that keeps all of it. It is marked unless the settings ask for that kind. */
  readonly off: Readonly<Record<'optional' | 'argument' | 'method' | 'handler' | 'library', NodeId>>;
  /** What code that we cannot see or edit may use in any way, while the gate stays. */
  readonly unseenUses: readonly (readonly [node: NodeId, gate: NodeId])[];
}

export function startReshaping(
  { graph }: Basis,
  roots: readonly Root[],
  requests: readonly Request[],
): Reshaping {
  return {
    off: {
      optional: graph.node(),
      argument: graph.node(),
      method: graph.node(),
      handler: graph.node(),
      library: graph.node(),
    },
    unseenUses: [
      ...roots.map(({ node }) => [node, ROOT] as const),
      ...requests.map(({ node, gate }) => [node, gate] as const),
    ],
  };
}
