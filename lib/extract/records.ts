// Building records, reading their fields and assigning them.
import type { Value } from '../cmt/index.ts';
import {
  Does,
  type MemberId,
  NO_TERM,
  type PathId,
  type PieceId,
  type TermId,
  TYPE_HIDDEN,
  TYPE_VARIABLE,
} from '../facts/index.ts';
import { later } from '../source/index.ts';
import { descriptionOf, expressionSpan } from './functions.ts';
import { fieldOf, nameField } from './members.ts';
import { Reader } from './reader.ts';
import { constructorsIn, isFunction } from './types.ts';

/** Whatever the holder does with its type variables, it may do to what is passed to a polymorphic field, method or parameter. */
export function notePolymorphicDefinition(r: Reader): void {
  r.instances.push({ owner: r.owner, holder: r.holder, first: [TYPE_HIDDEN] });
}

/** These types go where the type checker loses sight of them. */
export function notePacked(r: Reader, types: readonly Value[], into: PathId): void {
  const first = constructorsIn(r, types);
  if (first.length > 0) r.instances.push({ owner: r.owner, holder: r.holder, into, first });
}

/** Reading and assigning a mutable field do what `!` and `:=` do. */
const SET = { name: '%setfield0', arity: 2 };

export function readRecord(r: Reader, expression: Value): TermId {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  const tail = (r.tail === expression && r.fragileTail !== expression) || undefined;
  const fields: [PieceId, MemberId][] = [];
  let [isMutable, copiesMutable] = [false, false];
  for (const pair of heap.fields(heap.field(description, v.Texp_record.fields))) {
    const definition = heap.second(pair);
    const isCopied = heap.variant(definition) !== v.Overridden.tag;
    if (heap.variant(heap.field(heap.first(pair), v.label.lbl_mut)) === v.Mutable.tag) {
      isMutable = true;
      copiesMutable ||= isCopied;
    }
    if (isCopied) continue;
    const field = fieldOf(r, heap.first(pair));
    const name = heap.field(definition, v.Overridden.name);
    const value = heap.field(definition, v.Overridden.value);
    const read = (): void => {
      nameField(r, field, name);
      r.walk.expression(r, value);
    };
    if (field.isPolymorphic) notePolymorphicDefinition(r);
    const member = field.reference;
    if (member === undefined) {
      read();
      continue;
    }
    const [from, to] = r.span(r.where(name));
    const piece = r.add('initialiser', [from, later(to, expressionSpan(r, value)[1])]);
    r.piece(piece).name = field.name;
    if (isFunction(r, heap.field(value, v.expression.exp_type))) r.piece(piece).result = 'function';
    fields.push([piece, member]);
    r.evaluated(piece, read);
  }
  const original = heap.option(heap.field(description, v.Texp_record.base));
  let base: PieceId<'base'> | undefined;
  if (original !== undefined && fields.length === 0) r.walk.expression(r, original);
  else if (original !== undefined) {
    base = r.add('base', expressionSpan(r, original));
    r.evaluated(base, () => r.walk.expression(r, original));
  }
  // Nothing else can have changed a record that was made on the spot.
  if (copiesMutable && heap.variant(descriptionOf(r, original!)) !== v.Texp_record.tag)
    r.evaluation.does(Does.read);
  const [start, end] = r.span(heap.field(expression, v.expression.exp_loc));
  if (fields.length > 0) r.records.push({ start, end, fields, base, tail });
  return isMutable ? r.evaluation.fresh : NO_TERM;
}

/** `r.f`, and `[%atomic.loc r.f]`, which has the same arguments. */
export function readField(r: Reader, expression: Value, slots: Reader['v']['Texp_field']): void {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  const label = heap.field(description, slots.label);
  const record = r.walk.expression(r, heap.field(description, slots.record));
  const field = fieldOf(r, label);
  nameField(r, field, heap.field(description, slots.name));
  const member = field.reference;
  if (member !== undefined) r.memberUses.add(r.owner, member);
  if (field.isMutable) r.evaluation.read(member, record);
  if (field.isPolymorphic) notePacked(r, [heap.field(expression, v.expression.exp_type)], TYPE_HIDDEN);
}

/** Returns the piece of the assignment, when the field may be the project's. */
export function readAssignment(
  r: Reader,
  expression: Value,
  guard?: PieceId,
): PieceId<'assignment'> | undefined {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  const field = fieldOf(r, heap.field(description, v.Texp_setfield.label));
  const assigned = heap.field(description, v.Texp_setfield.value);
  const readTarget = (): TermId => {
    const record = r.walk.expression(r, heap.field(description, v.Texp_setfield.record));
    nameField(r, field, heap.field(description, v.Texp_setfield.name));
    return record;
  };
  const set = (record: TermId): TermId => r.evaluation.call(r.evaluation.primitive(SET), [record, NO_TERM]);
  if (field.isPolymorphic) notePolymorphicDefinition(r);
  const member = field.reference;
  let piece: PieceId<'assignment'> | undefined;
  if (member === undefined) {
    set(readTarget());
    r.walk.expression(r, assigned);
  } else {
    piece = r.add('assignment', expressionSpan(r, expression));
    const value = r.add('assigned', expressionSpan(r, assigned));
    if (isFunction(r, heap.field(assigned, v.expression.exp_type))) r.piece(value).result = 'function';
    const record = r.evaluated(piece, readTarget);
    r.within(piece, () => set(record));
    r.evaluated(value, () => r.walk.expression(r, assigned));
    r.assignments.push({ piece, value, member, guard });
  }
  return piece;
}

/** The other end: the holder uses, at types of its own, a polymorphic function that it was given. */
export function notePolymorphicParameter(r: Reader, holder = r.holder): void {
  r.instances.push({ owner: r.owner, holder, into: TYPE_HIDDEN, first: [TYPE_VARIABLE] });
}
