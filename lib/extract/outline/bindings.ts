// The bindings that an edit may make or unmake. Their names are still compared, and their place in the tree is not.
import type { Value } from '../../cmt/index.ts';
import type { Outliner } from './outliner.ts';

/** Whether a pattern is that of a default whose `?` goes. */
export function losesLabel(o: Outliner, pattern: Value): boolean {
  const { source, anchor } = o.bearings;
  const start = o.offset(o.heap.field(pattern, o.v.pattern.pat_loc), o.v.location.loc_start);
  const label =
    start < 0 ? null : /\?([\w']+:)?[\s(]+$/.exec(source.text.slice(Math.max(0, start - 200), start));
  return label !== null && anchor(start - label[0].length) === undefined;
}

/** Whether a binding is a default that moves, or the `let` that it has become. */
export function isMovedDefault(o: Outliner, binding: Value): boolean {
  const { heap, v, bearings } = o;
  const location = heap.field(binding, v.binding.vb_loc);
  const [start, end] = [o.offset(location, v.location.loc_start), o.offset(location, v.location.loc_end)];
  const isWritten =
    start >= 0 &&
    bearings.isInserted(start) &&
    bearings.source.text.startsWith(' in', end) &&
    bearings.isInserted(end + 1);
  return isWritten || losesLabel(o, heap.field(binding, v.binding.vb_pat));
}

/** If `let x = { x with ... }` goes, the new `x` stands for the old. */
export function noteRebinding(o: Outliner, binding: Value): void {
  const { heap, v } = o;
  const descriptionOf = (expression: Value): Value => heap.field(expression, v.expression.exp_desc);
  const pattern = heap.field(heap.field(binding, v.binding.vb_pat), v.pattern.pat_desc);
  const record = descriptionOf(heap.field(binding, v.binding.vb_expr));
  if (heap.variant(pattern) !== v.Tpat_var.tag || heap.variant(record) !== v.Texp_record.tag) return;
  const [base] = heap.fields(heap.field(record, v.Texp_record.base)).map(descriptionOf);
  const start = o.offset(heap.field(binding, v.binding.vb_loc), v.location.loc_start);
  if (
    base === undefined ||
    heap.variant(base) !== v.Texp_ident.tag ||
    start < 0 ||
    o.bearings.anchor(start) !== undefined ||
    o.bearings.isInserted(start)
  )
    return;
  const name = o.offset(
    heap.field(heap.field(pattern, v.Tpat_var.name), v.located.loc),
    v.location.loc_start,
  );
  if (o.bearings.anchor(name) === undefined)
    o.alias(
      heap.field(pattern, v.Tpat_var.ident),
      heap.field(base, v.Texp_ident.path),
      heap.field(heap.field(base, v.Texp_ident.value), v.valueDescription.val_loc),
    );
}
