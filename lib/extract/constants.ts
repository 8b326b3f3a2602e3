// Expressions whose value shows in the text.
import type { Value } from '../cmt/index.ts';
import { isInertFormat } from '../ocaml/index.ts';
import { descriptionOf } from './functions.ts';
import { constructorOf } from './members.ts';
import type { Reader } from './reader.ts';

function constantOf(r: Reader, expression: Value, tag: number): Value | undefined {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  if (heap.variant(description) !== v.Texp_constant.tag) return undefined;
  const constant = heap.field(description, v.Texp_constant.constant);
  return heap.variant(constant) === tag ? constant : undefined;
}

/** A number that is too large for the heap is cut down to the largest that it holds. */
export function integerOf(r: Reader, expression: Value): number | undefined {
  const constant = constantOf(r, expression, r.v.Const_int.tag);
  return constant === undefined ? undefined : r.heap.integer(r.heap.field(constant, r.v.Const_int.number));
}

function stringOf(r: Reader, expression: Value): string | undefined {
  const constant = constantOf(r, expression, r.v.Const_string.tag);
  return constant === undefined ? undefined : r.heap.string(r.heap.field(constant, r.v.Const_string.text));
}

/** A constructor with no argument. Comparing anything with it ends at once. */
export function isImmediate(r: Reader, expression: Value): boolean {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  return (
    heap.variant(description) === v.Texp_construct.tag &&
    !heap.isBlock(heap.field(description, v.Texp_construct.arguments))
  );
}

/** Whether a constructor is what the compiler makes of a format, and that format calls nothing. */
export function isInertLiteral(r: Reader, description: Value): boolean {
  const { heap, v } = r;
  const { name, type } = constructorOf(r, heap.field(description, v.Texp_construct.description));
  if (name !== 'Format' || !r.paths.standard(type)) return false;
  const text = stringOf(r, heap.list(heap.field(description, v.Texp_construct.arguments)).at(-1)!);
  return text !== undefined && isInertFormat(text);
}

export function noteQuoted(r: Reader, expression: Value): void {
  const text = stringOf(r, expression);
  if (text === undefined || !/[A-Z]/.test(text)) return;
  for (const [, opens, path, goesOn] of text.matchAll(
    /(open!? |include )?(?<![\w.])([A-Z]\w*(?:\.[A-Z]\w*)*(?:\.\w*'*)?)(%s)?/g,
  )) {
    // A format, or the next string, may give the rest of a name.
    if (opens !== undefined) r.quoted.push([r.owner, `${path}.*`]);
    else if (path!.includes('.') && (goesOn ?? (/[._]$/.test(path!) && text.endsWith(path!))))
      r.quoted.push([r.owner, `${path}*`]);
    else if (/\.\w/.test(path!)) r.quoted.push([r.owner, path!.replace(/\.$/, '')]);
  }
}
