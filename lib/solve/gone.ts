// What leaves the sources with a solution.
import { type Bytes, bytesFor } from '../collections.ts';
import { FIRST_PIECE, type PieceId } from '../facts/index.ts';
import { type File, filesOf, nodeOf, type Unit } from '../program/index.ts';
import type { Solution } from './solve.ts';

/** Whether nothing of a unit stays, and nothing names it. */
export function isDeadUnit({ live }: Solution, unit: Unit): boolean {
  return !live.has(unit.node) && filesOf(unit).every((file) => file.editable);
}

/** 1 for each piece that is cut, or is in one that is. A member that only a tie keeps is as dead as its type. */
export function deadPieces({ model, live }: Solution, file: File): Bytes<PieceId> {
  const { pieces } = file.facts;
  const dead = bytesFor<PieceId>(pieces.length);
  for (let i = FIRST_PIECE; i < pieces.length; i++)
    dead[i] = dead[pieces[i]!.parent]! | Number(!live.has(nodeOf(file, i)) && !model.frozen[nodeOf(file, i)]);
  return dead;
}
