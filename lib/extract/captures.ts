// A local variable keeps its value alive until its last use, or for as long as a closure holds it.

import type { Value } from '../cmt/index.ts';
import { type PieceId, TYPE_VARIABLE } from '../facts/index.ts';
import { NOWHERE } from '../source/index.ts';
import { Reader } from './reader.ts';
import { constructorsIn } from './types.ts';

function note(r: Reader, scope: PieceId, piece: PieceId, isInClosure: boolean, type: Value): void {
  const found = constructorsIn(r, [type]).filter((each) => each !== TYPE_VARIABLE);
  if (found.length === 0 && !isInClosure) return;
  const last = r.captures.at(-1);
  if (last?.piece !== piece || last.scope !== scope || last.isInClosure !== isInClosure)
    r.captures.push({ scope, piece, isInClosure, types: found });
  else for (const each of found) if (!last.types.includes(each)) last.types.push(each);
}

/** Given its `value_description`. */
export function noteUseOfLocal(r: Reader, description: Value): void {
  const { heap, v } = r;
  const bound = r.start(heap.field(description, v.valueDescription.val_loc));
  const closure = r.closures.find(({ start }) => start > bound);
  let scope = closure?.owner ?? r.owner;
  while (!closure && r.piece(scope).start > bound) scope = r.piece(scope).parent;
  if (scope !== r.owner && bound !== NOWHERE)
    note(r, scope, r.owner, closure !== undefined, heap.field(description, v.valueDescription.val_type));
}

/** In bytecode, even one that is never used is held until its scope ends. */
export function noteUnusedLocal(r: Reader, variable: PieceId, type: Value): void {
  note(r, r.owner, variable, false, type);
}

/** The closure that a partial application gives holds its arguments. */
export function notePartialArgument(r: Reader, argument: PieceId, type: Value): void {
  note(r, r.owner, argument, true, type);
}
