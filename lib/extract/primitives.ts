import type { Value } from '../cmt/index.ts';
import type { Tree } from './versions/nodes.ts';

export interface Primitive {
  readonly name: string;
  readonly arity: number;
}

/** The primitive that a `Types.value_description` stands for, if its value is known as an `external` there. */
export function primitiveOf({ heap, v }: Tree, description: Value): Primitive | undefined {
  const kind = heap.field(description, v.valueDescription.val_kind);
  if (heap.variant(kind) !== v.Val_prim.tag) return undefined;
  const primitive = heap.field(kind, v.Val_prim.primitive);
  return {
    name: heap.string(heap.field(primitive, v.primitive.prim_name)),
    arity: heap.integer(heap.field(primitive, v.primitive.prim_arity)),
  };
}
