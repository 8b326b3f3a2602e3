// A handler stays if its exception can be built.
import { forEachPair, remembered } from '../collections.ts';
import { type NodeId, nodeOf, ROOT } from '../program/index.ts';
import type { Matches } from './matching.ts';
import type { Basis, Frozen } from './model.ts';
import type { Reshaping } from './reshaping.ts';

export function connectHandlers(
  { program, graph, resolver }: Basis,
  frozen: Frozen,
  { providers }: Matches,
  { off, unseenUses }: Reshaping,
): void {
  const nodes = new Map<NodeId, NodeId>();
  const isException = (node: NodeId): boolean => program.pieceOf(node)?.kind === 'exception';
  /** An exception that cannot go would be left unused, and one that is not ours may be built anywhere. */
  const built = (node: NodeId = ROOT): NodeId =>
    isException(node) && !frozen[node] ? remembered(nodes, node, () => graph.node()) : ROOT;
  for (const file of program.files) {
    forEachPair(file.facts.builds, (owner, path) => {
      const [builder, exception] = [nodeOf(file, owner), built(resolver.target(file, path).entry?.node)];
      graph.edge(builder, exception);
      // `exception A = B` is built wherever B is.
      if (isException(builder)) graph.tie(built(builder), exception);
    });
    forEachPair(file.facts.handled, (handler, path) => {
      const parent = nodeOf(file, file.facts.pieces[handler]!.parent);
      graph.edge(parent, nodeOf(file, handler), built(resolver.target(file, path).entry?.node));
    });
  }
  for (const [required, others] of providers)
    for (const { node, gate } of others)
      if (isException(required) || isException(node)) graph.tie(built(required), built(node), gate);
  for (const [node, gate] of unseenUses) graph.edge(ROOT, built(node), gate);
  for (const node of nodes.values()) graph.edge(off.handler, node);
}
