// The arguments of a constructor are its fields: what is given to one goes with it.
import { append, forEachPair } from '../collections.ts';
import { FIRST_PIECE } from '../facts/index.ts';
import { type NodeId, nodeOf, ROOT } from '../program/index.ts';
import { memberNode } from './members.ts';
import type { Basis } from './model.ts';
import type { Reshaping } from './reshaping.ts';

export interface Arguments {
  /** By constructor. */
  readonly of: ReadonlyMap<NodeId, readonly NodeId[]>;
  /** By what is given to one. */
  readonly receivers: ReadonlyMap<NodeId, NodeId>;
}

export function connectArguments(basis: Basis, { off, unseenUses }: Reshaping): Arguments {
  const { program, graph } = basis;
  const [of, receivers] = [new Map<NodeId, NodeId[]>(), new Map<NodeId, NodeId>()];
  for (const file of program.files) {
    const { pieces, supplies } = file.facts;
    for (let i = FIRST_PIECE; i < pieces.length; i++) {
      if (pieces[i]!.kind !== 'argument') continue;
      append(of, nodeOf(file, pieces[i]!.parent), nodeOf(file, i));
      graph.edge(nodeOf(file, pieces[i]!.parent), nodeOf(file, i), off.argument);
    }
    forEachPair(supplies, (piece, reference) => {
      const argument = memberNode(basis, file, reference);
      graph.edge(nodeOf(file, pieces[piece]!.parent), nodeOf(file, piece), argument);
      if (argument !== ROOT) receivers.set(nodeOf(file, piece), argument);
    });
  }
  for (const [node, gate] of unseenUses)
    for (const argument of of.get(node) ?? []) graph.edge(node, argument, gate);
  return { of, receivers };
}
