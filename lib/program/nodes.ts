// The numbers of the keep-graph's nodes. Units and pieces come first, and the graph adds its own after them.
import type { Id } from '../collections.ts';
import type { PieceId } from '../facts/index.ts';
import type { File } from './program.ts';

export type NodeId = Id<'node'>;

/** The node that is always alive. */
export const ROOT = 0 as NodeId;

export function nodeOf(file: File, piece: PieceId): NodeId {
  return (file.base + piece) as NodeId;
}

/** The reverse, for a node of that file. */
export function pieceIn(file: File, node: NodeId): PieceId {
  return (node - file.base) as PieceId;
}
