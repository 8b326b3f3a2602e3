// Where keeping any one of several nodes will do, it should be the one that brings the least back with it.

import type { NodeId } from '../program/index.ts';
import type { SolveState } from './keep-rule.ts';
import { supportsOf } from './usage.ts';

/** No more candidates than this are weighed, and none past this weight. */
const [MOST_CANDIDATES, MOST_WEIGHT] = [50, 2000];

function weightOf({ model, live }: SolveState, start: NodeId, limit: number): number {
  const revived = new Set([start]);
  for (const node of revived) {
    if (revived.size >= limit) break;
    model.graph.forEachEdge(node, (to, gate) => {
      if (!live.has(to) && (live.has(gate) || revived.has(gate))) revived.add(to);
    });
    const file = model.program.fileOf(node);
    for (const support of file && node !== file.base ? supportsOf(model, live, file, node) : [])
      if (!live.has(support)) revived.add(support);
  }
  return revived.size;
}

export function cheapest(state: SolveState, nodes: readonly NodeId[]): NodeId {
  let [best, least] = [nodes[0]!, MOST_WEIGHT];
  for (const node of nodes.length > 1 ? nodes.slice(0, MOST_CANDIDATES) : []) {
    const weight = weightOf(state, node, least);
    if (weight < least) [best, least] = [node, weight];
  }
  return best;
}
