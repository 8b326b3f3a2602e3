import type { Value } from '../cmt/index.ts';
import { Does, NO_TERM, type PieceId, type TermId, TYPE_HIDDEN } from '../facts/index.ts';
import { CLOSURES_FLAG } from '../ocaml/index.ts';
import { underAttributes } from './attributes.ts';
import { readLet } from './bindings.ts';
import { readApplication, readIdent, readShortened, useValue, valueTerm } from './calls.ts';
import { readSupplies } from './arguments.ts';
import { noteInstanceVariables } from './classes.ts';
import { readOptionalMatch, readTry } from './handlers.ts';
import { readSequence, readStatement } from './statements.ts';
import { isImmediate, isInertLiteral, noteQuoted } from './constants.ts';
import { descriptionOf, endsIn, isBare, lastOf, readCases, readExtras, readFunction } from './functions.ts';
import { readLocalItem } from './local-items.ts';
import { argumentOf, constructorOf, nameConstructor } from './members.ts';
import { readPack } from './modules.ts';
import { isPlain } from './pattern-shapes.ts';
import { Reader } from './reader.ts';
import { notePacked, readAssignment, readField, readRecord } from './records.ts';
import { constructorsIn, isUnit, nameOf } from './types.ts';
import { effectCases } from './versions/nodes.ts';

function typeOf(r: Reader, expression: Value): Value {
  return r.heap.field(expression, r.v.expression.exp_type);
}

function readConstructions(r: Reader, outermost: Value): void {
  const { heap, v } = r;
  // A list literal nests as deep as it is long, so the last argument is taken in a loop.
  for (let expression = outermost; ; r.step()) {
    const description = descriptionOf(r, expression);
    const raw = heap.field(description, v.Texp_construct.description);
    const constructor = constructorOf(r, raw);
    const { reference, extension } = constructor;
    const parts = heap.list(heap.field(description, v.Texp_construct.arguments));
    nameConstructor(r, constructor, heap.field(description, v.Texp_construct.name));
    if (constructor.name === CLOSURES_FLAG && r.paths.standard(constructor.type))
      r.marshalsClosures.push(r.owner);
    if (reference !== undefined) r.memberUses.add(r.owner, reference);
    if (extension !== undefined && r.paths.mayBeOurs(extension)) r.builds.add(r.owner, extension);
    if (heap.isBlock(heap.field(raw, v.constructorDescription.cstr_existentials))) {
      const types = parts.map((part) => typeOf(r, part));
      notePacked(r, types, TYPE_HIDDEN);
      notePacked(r, types, nameOf(r, typeOf(r, expression)) ?? TYPE_HIDDEN);
    }
    if (parts.length === 0) return;
    if (constructor.hasArguments)
      return readSupplies(r, parts, (position) => argumentOf(r, constructor, position));
    for (let i = 0; i < parts.length - 1; i++) readExpression(r, parts[i]!);
    const last = parts[parts.length - 1]!;
    if (heap.variant(descriptionOf(r, last)) !== v.Texp_construct.tag || !isBare(r, last))
      return void readExpression(r, last);
    expression = last;
  }
}

/** The compiler turns `let () = a in b`, as any `let` with a constructor in its pattern, into a match. */
function readMatch(r: Reader, expression: Value): void {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  const subject = heap.field(description, v.Texp_match.subject);
  const cases = heap.list(heap.field(description, v.Texp_match.cases));
  // A tuple that is matched directly is evaluated from left to right, and any other from right to left.
  if (endsIn(r, subject, v.Texp_tuple.tag)) r.barrier = subject;
  readExpression(r, subject);
  readCases(r, cases, heap.variant(descriptionOf(r, subject)) === v.Texp_tuple.tag);
  readCases(r, effectCases(r, description, v.Texp_match));
  if (heap.variant(heap.field(description, v.Texp_match.partial)) === v.Partial.tag)
    r.evaluation.does(Does.fail);
  if (cases.length !== 1 || !isUnit(r, typeOf(r, subject))) return;
  const pattern = heap.field(cases[0]!, v.case.c_lhs);
  const location = heap.field(pattern, v.pattern.pat_loc);
  if (isPlain(r, pattern) && r.start(location) < r.start(heap.field(subject, v.expression.exp_loc))) {
    r.remark('let-unit', location, '()');
  }
}

/** `let* p = a and* q = b in c` calls `( let* )` with what `( and* )` gives, and with a function of `c`. */
function readBindingOperators(r: Reader, description: Value): TermId {
  const { heap, v, evaluation } = r;
  const { bop_op_path, bop_op_name, bop_op_val, bop_op_type, bop_exp } = v.operator;
  const [first, ...others] = [
    heap.field(description, v.Texp_letop.first),
    ...heap.list(heap.field(description, v.Texp_letop.others)),
  ].map((operator) => {
    const at = (index: number): Value => heap.field(operator, index);
    const path = useValue(r, at(bop_op_path), at(bop_op_name), at(bop_op_val), at(bop_op_type), 'operator');
    readExpression(r, at(bop_exp));
    return valueTerm(r, at(bop_op_path), path, at(bop_op_val));
  });
  for (const operator of others) evaluation.call(operator, [NO_TERM, NO_TERM]);
  const [mark, level] = [evaluation.mark(), ++evaluation.level];
  const body = heap.field(description, v.Texp_letop.body);
  readCases(r, [body]);
  if (!isPlain(r, heap.field(body, v.case.c_lhs))) evaluation.does(Does.fail);
  evaluation.level--;
  return evaluation.call(first!, [
    NO_TERM,
    evaluation.add(['function', level, 1, evaluation.take(mark), NO_TERM]),
  ]);
}

function readSend(r: Reader, expression: Value): void {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  const method = heap.field(description, v.Texp_send.method);
  const name = heap.field(method, v.Tmeth_name.name);
  readExpression(r, heap.field(description, v.Texp_send.object));
  const text = heap.variant(method) === v.Tmeth_name.tag ? heap.string(name) : r.paths.name(name);
  r.messages.push([r.owner, `#${text}`]);
  notePacked(r, [typeOf(r, expression)], TYPE_HIDDEN);
  r.evaluation.does(Does.anything);
}

/** A class's type variables are instantiated at `new`, as a function's are where it is named. */
function readNew(r: Reader, expression: Value): void {
  const description = descriptionOf(r, expression);
  const path = r.paths.intern(r.heap.field(description, r.v.Texp_new.path), 't');
  const first = constructorsIn(r, [typeOf(r, expression)]);
  r.walk.expressionParts(r, description);
  if (path >= 0 && first.length > 0) r.instances.push({ owner: r.owner, holder: r.holder, path, first });
  r.evaluation.does(Does.anything);
}

function readLazy(r: Reader, expression: Value): void {
  const { heap, v } = r;
  const body = heap.field(descriptionOf(r, expression), v.Texp_lazy.body);
  const first = r.pieces.length;
  r.enclosed(heap.field(expression, v.expression.exp_loc), () => r.delayed(() => readExpression(r, body)));
  const last = lastOf(r, body);
  const bare = [
    v.Texp_ident,
    v.Texp_constant,
    v.Texp_function,
    v.Texp_record,
    v.Texp_setfield,
    v.Texp_ifthenelse,
  ];
  const isBareAlready =
    isImmediate(r, last) || bare.some(({ tag }) => tag === heap.variant(descriptionOf(r, last)));
  const going = isBareAlready
    ? /binding|assign|guard|initialiser|local-open|statement/
    : /supplied|handler|statement/;
  const own = r.pieces
    .slice(first)
    .flatMap(({ kind, parent }, i) =>
      parent === r.owner && going.test(kind) ? ((first + i) as PieceId) : [],
    );
  if (own.length > 0) r.suspensions.push(own);
}

/** Reads the kinds of expression of whose value nothing is noted. */
function readOpaque(r: Reader, expression: Value): void {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  switch (heap.variant(description)) {
    case v.Texp_constant.tag:
      return noteQuoted(r, expression);
    case v.Texp_match.tag:
      return readOptionalMatch(r, expression) ? undefined : readMatch(r, expression);
    case v.Texp_field.tag:
      return readField(r, expression, v.Texp_field);
    case v.Texp_atomic_loc.tag:
      return readField(r, expression, v.Texp_atomic_loc);
    case v.Texp_setfield.tag:
      return void readAssignment(r, expression);
    case v.Texp_try.tag:
      return readTry(r, expression);
    case v.Texp_lazy.tag:
      return readLazy(r, expression);
    case v.Texp_send.tag:
      return readSend(r, expression);
    case v.Texp_new.tag:
      return readNew(r, expression);
    case v.Texp_ifthenelse.tag:
    case v.Texp_object.tag:
    case v.Texp_tuple.tag:
    case v.Texp_variant.tag:
    case v.Texp_for.tag:
    case v.Texp_extension_constructor.tag:
    case v.Texp_unreachable.tag:
      return r.walk.expressionParts(r, description);
    case v.Texp_while.tag:
      r.walk.expressionParts(r, description);
      return r.evaluation.does(Does.fail);
    case v.Texp_assert.tag: {
      const before = r.uses.length;
      r.walk.expressionParts(r, description);
      if (r.uses.length > before) r.droppable.push([before, r.uses.length]);
      return r.evaluation.does(Does.fail);
    }
    default:
      // Instance variables, and whatever a later compiler adds.
      noteInstanceVariables(r, description);
      r.walk.expressionParts(r, description);
      return r.evaluation.does(Does.anything);
  }
}

function readDescription(r: Reader, expression: Value): TermId {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  if (readStatement(r, expression) !== undefined) return NO_TERM;
  switch (heap.variant(description)) {
    case v.Texp_ident.tag:
      return readIdent(r, expression);
    case v.Texp_apply.tag:
      return readApplication(r, expression);
    case v.Texp_construct.tag:
      readConstructions(r, expression);
      return isInertLiteral(r, description) ? r.evaluation.inert : NO_TERM;
    case v.Texp_let.tag:
      return (r.preprocessed ? undefined : readShortened(r, description)) ?? readLet(r, expression);
    case v.Texp_function.tag:
      return readFunction(r, expression);
    case v.Texp_record.tag:
      return readRecord(r, expression);
    case v.Texp_array.tag:
      r.walk.expressionParts(r, description);
      return r.evaluation.fresh;
    case v.Texp_sequence.tag:
      return readSequence(r, expression);
    case v.Texp_letop.tag:
      return readBindingOperators(r, description);
    case v.Texp_struct_item.tag:
    case v.Texp_open.tag:
    case v.Texp_letmodule.tag:
    case v.Texp_letexception.tag:
      return readLocalItem(r, expression);
    case v.Texp_pack.tag:
      return r.enclosed(heap.field(expression, v.expression.exp_loc), () =>
        readPack(r, heap.field(description, v.Texp_pack.module), typeOf(r, expression)),
      );
    default:
      readOpaque(r, expression);
      return NO_TERM;
  }
}

export function readExpression(r: Reader, expression: Value): TermId {
  r.step();
  readExtras(r, expression);
  const attributes = r.heap.field(expression, r.v.expression.exp_attributes);
  if (!r.heap.isBlock(attributes)) return readDescription(r, expression);
  return underAttributes(r, attributes, () => readDescription(r, expression));
}
