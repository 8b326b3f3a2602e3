// Functions and the cases of matches.
import type { Value } from '../cmt/index.ts';
import {
  type Choice,
  Does,
  NO_TERM,
  type Parameter,
  type Pattern,
  type PieceId,
  type Term,
  type TermId,
} from '../facts/index.ts';
import {
  forces,
  identsOf,
  isPlain,
  namesOurConstructor,
  patternSpan,
  plainVariable,
  shapeOf,
  soleIdent,
} from './pattern-shapes.ts';
import { readPattern, readSolePattern } from './patterns.ts';
import { readHandlers } from './handlers.ts';
import { Reader, type Span } from './reader.ts';
import { notePolymorphicParameter } from './records.ts';
import { takesPolymorphic } from './types.ts';
import { awaitDependents, readParameter, readReturned } from './parameters.ts';
import { lambdaOf } from './versions/lambdas.ts';
import { localItemOf } from './versions/nodes.ts';

export function expressionSpan(r: Reader, expression: Value): Span {
  const { heap, v } = r;
  return r.outerSpan(
    heap.field(expression, v.expression.exp_loc),
    heap.field(expression, v.expression.exp_extra),
  );
}

export function descriptionOf(r: Reader, expression: Value): Value {
  return r.heap.field(expression, r.v.expression.exp_desc);
}

/** Whether an expression has no annotation and no attribute. */
export function isBare(r: Reader, expression: Value): boolean {
  const { heap, v } = r;
  const { exp_extra, exp_attributes } = v.expression;
  return (
    !heap.isBlock(heap.field(expression, exp_extra)) && !heap.isBlock(heap.field(expression, exp_attributes))
  );
}

/** Reads an expression that is a whole body. */
export function readBody(r: Reader, expression: Value): TermId {
  r.tail = expression;
  return r.walk.expression(r, expression);
}

/** Whether some arms plainly leave no value for another. */
function isCovered(r: Reader, arms: readonly Value[]): boolean {
  const { heap, v } = r;
  const shapes = arms
    .filter((arm) => !heap.isBlock(heap.field(arm, v.case.c_guard)))
    .map((arm) => shapeOf(r, heap.field(arm, v.case.c_lhs)))
    .flatMap((shape) => (shape !== 0 && 'or' in shape ? shape.or : [shape]));
  const whole = shapes.flatMap((shape) =>
    shape !== 0 && 'head' in shape && shape.parts.length === 0 ? shape : [],
  );
  return whole[0] !== undefined && new Set(whole.map(({ head }) => head)).size === whole[0].of;
}

/** Whether a match has arms for exceptions, and could lose them all. */
function mayStopCatching(arms: Choice['arms']): boolean {
  const catching = arms
    .flatMap(({ pattern }) => (pattern !== 0 && 'or' in pattern ? pattern.or : [pattern]))
    .filter((pattern) => pattern !== 0 && 'head' in pattern && pattern.head === 'exception');
  const namesMember = (pattern: Pattern): boolean =>
    pattern !== 0 &&
    ('or' in pattern
      ? pattern.or.some(namesMember)
      : pattern.member !== undefined || pattern.parts.some(namesMember));
  return catching.length > 0 && catching.every(namesMember);
}

export function armSpan(r: Reader, arm: Value): Span {
  const { heap, v } = r;
  return [
    patternSpan(r, heap.field(arm, v.case.c_lhs))[0],
    expressionSpan(r, heap.field(arm, v.case.c_rhs))[1],
  ];
}

export function readRight(r: Reader, arm: Value): void {
  const { heap, v } = r;
  for (const guard of heap.fields(heap.field(arm, v.case.c_guard))) r.walk.expression(r, guard);
  readBody(r, heap.field(arm, v.case.c_rhs));
}

export function readCases(r: Reader, list: readonly Value[], isOnTuple = false): void {
  const { heap, v } = r;
  const patterns = list.map((item) => heap.field(item, v.case.c_lhs));
  if (list.length < 2 || !patterns.some((pattern) => namesOurConstructor(r, pattern))) {
    // An arm for an exception decides the order in which a tuple is evaluated.
    if (list.length > 1 && !isOnTuple && readHandlers(r, list, false)) return;
    list.forEach((item, i) => {
      const before = r.uses.length;
      readRight(r, item);
      if (i > 0 && i === list.length - 1 && r.uses.length > before && isCovered(r, list.slice(0, i)))
        r.droppable.push([before, r.uses.length]);
      (list.length < 2 ? readSolePattern : readPattern)(r, patterns[i]!, { mode: 'case', scope: r.owner });
    });
    return;
  }
  let group: PieceId | undefined;
  const arms = list.map((item, i) => {
    const pattern = patterns[i]!;
    const piece = r.add('arm', armSpan(r, item));
    r.piece(piece).group = group ??= piece;
    r.within(piece, () => {
      readRight(r, item);
      readPattern(r, pattern, { mode: 'case', scope: piece, inChoice: true });
    });
    const guarded = heap.isBlock(heap.field(item, v.case.c_guard)) || undefined;
    return { piece, pattern: shapeOf(r, pattern), guarded };
  });
  r.choices.push({
    owner: r.owner,
    arms,
    matters: patterns.some((pattern) => forces(r, pattern))
      ? 'forces'
      : isOnTuple && mayStopCatching(arms)
        ? 'orders'
        : undefined,
  });
}

export function readExtras(r: Reader, expression: Value): void {
  const { heap } = r;
  const extras = heap.field(expression, r.v.expression.exp_extra);
  if (heap.isBlock(extras))
    for (const extra of heap.list(extras)) r.walk.expressionExtra(r, heap.first(extra));
}

/** Says what the variable that is a whole pattern stands for, once its scope and the pattern have been read. */
export function defineVariable(r: Reader, pattern: Value, term: Term): void {
  const ident = soleIdent(r, pattern);
  if (ident === undefined) return;
  const stamp = r.paths.stamp(ident);
  const binder = r.paths.binder(stamp);
  if (binder === undefined) r.evaluation.define(stamp, term);
  else r.piece(binder as PieceId<'value' | 'fixed'>).term = r.evaluation.add(term);
}

/** `isNamed` says that a module-level name is bound to it. */
export function readFunction(r: Reader, expression: Value, isNamed = false): TermId {
  const [binding, before] = [r.givenBy.get(expression), r.uses.length];
  const term = r.enclosed(r.heap.field(expression, r.v.expression.exp_loc), () =>
    readLambda(r, expression, isNamed),
  );
  if (binding !== undefined) r.postponed.push([binding, before, r.uses.length]);
  return term;
}

function readLambda(r: Reader, expression: Value, isNamed: boolean): TermId {
  const { evaluation } = r;
  const { parameters, body, cases, partial, unannotated } = lambdaOf(r, descriptionOf(r, expression));
  if (takesPolymorphic(r, r.heap.field(expression, r.v.expression.exp_type))) notePolymorphicParameter(r);
  for (const { pattern, label, fallback } of isNamed ? parameters : []) {
    const ident = label[0] === '?' && fallback === undefined ? identsOf(r, pattern)[0] : undefined;
    if (ident !== undefined) r.forwardable.set(r.paths.stamp(ident), label.slice(1));
  }
  const header = r.headerAt.get(expression);
  const inHeader = header === undefined ? 0 : Math.min(unannotated, parameters.length);
  for (let i = 0; i < inHeader; i++) awaitDependents(r, parameters[i]!);
  // Compilers differ on when a default is evaluated, or a pattern matched. It may be as soon as its argument comes.
  const eager = parameters.findIndex(
    ({ pattern, fallback }) => fallback !== undefined || !isPlain(r, pattern),
  );
  const [start, level] = [evaluation.mark(), ++evaluation.level];
  let result = NO_TERM;
  if (cases) readCases(r, cases);
  else {
    if (eager >= 0 && endsIn(r, body!, r.v.Texp_function.tag)) r.barrier = body!;
    result = readReturned(r, inHeader === parameters.length ? header : undefined, parameters, body!);
  }
  const patterns = evaluation.mark();
  const read: Parameter[] = [];
  for (let i = parameters.length - 1; i >= 0; i--) {
    const parameter = parameters[i]!;
    const ident = i < inHeader && r.localCalls.size > 0 ? plainVariable(r, parameter.pattern) : undefined;
    const calls = ident === undefined ? undefined : r.localCalls.get(r.paths.stamp(ident));
    read.unshift({ ...readParameter(r, parameter, i < inHeader), calls });
    if (parameter.fallback === undefined) defineVariable(r, parameter.pattern, ['parameter', level, i]);
  }
  if (header !== undefined) {
    const isEager = parameters.some(({ pattern }) => !isPlain(r, pattern));
    r.headers[header] = { ...r.headers[header]!, parameters: read, takesMore: cases && true, isEager };
  }
  if (partial) evaluation.does(Does.fail);
  const early = evaluation.since(patterns, r.owner);
  const effect = evaluation.take(start);
  evaluation.level--;
  const arity = parameters.length + (cases ? 1 : 0);
  // Reading a mutable field is all that a plain pattern can do, and the compiler does that early too.
  return evaluation.add(
    early.length > 0 && arity > 1
      ? ['function', level, arity, effect, result, [Math.max(eager, 0) + 1, early]]
      : ['function', level, arity, effect, result],
  );
}

/** What an expression ends with, if it is a `let`, a local item or a sequence. */
function restOf(r: Reader, description: Value): Value | undefined {
  const { heap, v } = r;
  const variant = heap.variant(description);
  if (variant === v.Texp_let.tag) return heap.field(description, v.Texp_let.body);
  if (variant === v.Texp_sequence.tag) return heap.field(description, v.Texp_sequence.second);
  return variant === v.Texp_open.tag || variant === v.Texp_struct_item.tag
    ? localItemOf(r, description).body
    : undefined;
}

/** An expression without the `let`s and statements before it, which may go. */
export function lastOf(r: Reader, expression: Value): Value {
  let last = expression;
  for (let rest; (rest = restOf(r, descriptionOf(r, last))) !== undefined; r.step()) last = rest;
  return last;
}

/** Whether an expression is some code that may go, and then a node of this kind. */
export function endsIn(r: Reader, expression: Value, tag: number): boolean {
  const last = lastOf(r, expression);
  return last !== expression && r.heap.variant(descriptionOf(r, last)) === tag;
}

/** Reads the body of a `let` or of a local item. */
export function readInnerBody(r: Reader, expression: Value, body: Value): TermId {
  if (r.tail !== expression || r.fragileTail === expression) r.fragileTail = body;
  return readBody(r, body);
}
