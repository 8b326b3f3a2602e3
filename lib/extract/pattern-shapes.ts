// Questions about a pattern that record nothing.
import type { Value } from '../cmt/index.ts';
import type { Pattern } from '../facts/index.ts';
import { constructorOf } from './members.ts';
import type { Reader, Span } from './reader.ts';
import { isUnit } from './types.ts';
import { tupleParts } from './versions/nodes.ts';

export function patternSpan(r: Reader, pattern: Value): Span {
  const { heap, v } = r;
  const description = heap.field(pattern, v.pattern.pat_desc);
  if (heap.variant(description) === v.Tpat_value.tag)
    return patternSpan(r, heap.field(description, v.Tpat_value.pattern));
  return r.outerSpan(heap.field(pattern, v.pattern.pat_loc), heap.field(pattern, v.pattern.pat_extra));
}

const NONE: readonly Value[] = [];

/** The patterns directly inside a pattern's description. */
export function subpatterns(r: Reader, description: Value): readonly Value[] {
  const { heap, v } = r;

  switch (heap.variant(description)) {
    case v.Tpat_var.tag:
      return NONE;
    case v.Tpat_construct.tag:
      return heap.list(heap.field(description, v.Tpat_construct.arguments));
    case v.Tpat_value.tag:
      return [heap.field(description, v.Tpat_value.pattern)];
    case v.Tpat_tuple.tag:
      return tupleParts(r, heap.field(description, v.Tpat_tuple.parts));
    case v.Tpat_record.tag:
      return heap.list(heap.field(description, v.Tpat_record.fields)).map((field) => heap.third(field));
    case v.Tpat_or.tag:
      return [heap.field(description, v.Tpat_or.left), heap.field(description, v.Tpat_or.right)];
    case v.Tpat_alias.tag:
      return [heap.field(description, v.Tpat_alias.pattern)];
    case v.Tpat_variant.tag:
      return heap.fields(heap.field(description, v.Tpat_variant.argument));
    case v.Tpat_array.tag:
      return heap.list(heap.field(description, v.Tpat_array.parts));
    case v.Tpat_lazy.tag:
      return [heap.field(description, v.Tpat_lazy.pattern)];
    case v.Tpat_exception.tag:
      return [heap.field(description, v.Tpat_exception.pattern)];
    default:
      return NONE;
  }
}

/** Whether a pattern only names parts of its value: it cannot fail, and forces nothing. */
export function isPlain(r: Reader, pattern: Value): boolean {
  const { heap, v } = r;
  r.step();
  const description = heap.field(pattern, v.pattern.pat_desc);
  switch (heap.variant(description)) {
    case v.Tpat_any.tag:
    case v.Tpat_var.tag:
      return true;
    case v.Tpat_construct.tag:
      return isUnit(r, heap.field(pattern, v.pattern.pat_type));
    case v.Tpat_alias.tag:
    case v.Tpat_tuple.tag:
    case v.Tpat_record.tag:
    case v.Tpat_value.tag:
      return subpatterns(r, description).every((part) => isPlain(r, part));
    default:
      return false;
  }
}

export function namesOurConstructor(r: Reader, pattern: Value): boolean {
  const { heap, v } = r;
  r.step();
  const description = heap.field(pattern, v.pattern.pat_desc);
  const isConstructor = heap.variant(description) === v.Tpat_construct.tag;
  if (
    isConstructor &&
    constructorOf(r, heap.field(description, v.Tpat_construct.description)).reference !== undefined
  )
    return true;
  return subpatterns(r, description).some((part) => namesOurConstructor(r, part));
}

function holds(r: Reader, pattern: Value, { tag }: { readonly tag: number }): boolean {
  const description = r.heap.field(pattern, r.v.pattern.pat_desc);
  r.step();
  return (
    r.heap.variant(description) === tag || subpatterns(r, description).some((part) => holds(r, part, { tag }))
  );
}

/** Whether trying a pattern may force a lazy value. */
export function forces(r: Reader, pattern: Value): boolean {
  return holds(r, pattern, r.v.Tpat_lazy);
}

/** Whether trying a pattern may read something mutable. */
export function readsState(r: Reader, pattern: Value): boolean {
  return holds(r, pattern, r.v.Tpat_record) || holds(r, pattern, r.v.Tpat_array);
}

/** The identifier that a pattern binds its whole value to. */
export function soleIdent(r: Reader, pattern: Value): Value | undefined {
  const { heap, v } = r;
  const description = heap.field(pattern, v.pattern.pat_desc);
  if (heap.variant(description) === v.Tpat_var.tag) return heap.field(description, v.Tpat_var.ident);
  return heap.variant(description) === v.Tpat_alias.tag
    ? heap.field(description, v.Tpat_alias.ident)
    : undefined;
}

/** The same, if the pattern is only that name, perhaps with a type. Some compilers make `_ as x` of that. */
export function plainVariable(r: Reader, pattern: Value): Value | undefined {
  const { heap, v } = r;
  const parts = subpatterns(r, heap.field(pattern, v.pattern.pat_desc));
  return parts.every((part) => heap.variant(heap.field(part, v.pattern.pat_desc)) === v.Tpat_any.tag)
    ? soleIdent(r, pattern)
    : undefined;
}

/** The identifiers that a pattern binds. */
export function identsOf(r: Reader, pattern: Value): Value[] {
  const { heap, v } = r;
  r.step();
  const description = heap.field(pattern, v.pattern.pat_desc);
  if (heap.variant(description) === v.Tpat_var.tag) return [heap.field(description, v.Tpat_var.ident)];
  const inner = subpatterns(r, description).flatMap((part) => identsOf(r, part));
  if (heap.variant(description) === v.Tpat_alias.tag) inner.push(heap.field(description, v.Tpat_alias.ident));
  return inner;
}

/** The alternatives of an or-pattern, from left to right. Parentheses at the right keep theirs together. */
export function alternativesOf(r: Reader, description: Value): Value[] {
  const { heap, v } = r;
  const alternatives: Value[] = [];
  for (let or = description; ; r.step()) {
    alternatives.push(heap.field(or, v.Tpat_or.right));
    const left = heap.field(or, v.Tpat_or.left);
    or = heap.field(left, v.pattern.pat_desc);
    const isBare = !heap.isBlock(heap.field(left, v.pattern.pat_extra));
    if (heap.variant(or) !== v.Tpat_or.tag || !isBare) return [left, ...alternatives.reverse()];
  }
}

function recordShape(r: Reader, description: Value): Pattern {
  const { heap, v } = r;
  const parts: Pattern[] = [];
  for (const field of heap.list(heap.field(description, v.Tpat_record.fields))) {
    const shape = shapeOf(r, heap.third(field));
    const index = heap.integer(heap.field(heap.second(field), v.label.lbl_pos));
    if (shape !== 0 && index < heap.extent) parts[index] = shape;
  }
  return parts.length === 0 ? 0 : { head: '', of: 1, parts: Array.from(parts, (part) => part ?? 0) };
}

/** A pattern as exhaustiveness sees it. Parts that are missing at the end are wildcards. */
export function shapeOf(r: Reader, pattern: Value): Pattern {
  const { heap, v } = r;
  r.step();
  const description = heap.field(pattern, v.pattern.pat_desc);
  const variant = heap.variant(description);
  if (variant === v.Tpat_any.tag || variant === v.Tpat_var.tag) return 0;
  if (variant === v.Tpat_record.tag) return recordShape(r, description);
  if (variant === v.Tpat_or.tag)
    return {
      or: alternativesOf(r, description).map((part) => shapeOf(r, part)),
      pieces: r.alternatives.get(description),
    };
  const parts = subpatterns(r, description).map((part) => shapeOf(r, part));
  if (variant === v.Tpat_alias.tag || variant === v.Tpat_value.tag) return parts[0]!;
  while (parts.at(-1) === 0) parts.pop();
  if (variant === v.Tpat_tuple.tag) return parts.length === 0 ? 0 : { head: '', of: 1, parts };
  if (variant !== v.Tpat_construct.tag)
    return { head: variant === v.Tpat_exception.tag ? 'exception' : '?', of: 0, parts };
  const constructor = heap.field(description, v.Tpat_construct.description);
  const { name, reference, extension } = constructorOf(r, constructor);
  if (extension !== undefined) return { head: '?', of: 0, parts };
  const count = (index: number): number => heap.integer(heap.field(constructor, index));
  const of = count(v.constructorDescription.cstr_consts) + count(v.constructorDescription.cstr_nonconsts);
  return { head: name, of, member: reference, parts };
}
