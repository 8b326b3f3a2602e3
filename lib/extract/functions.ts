// Functions and the cases of matches.
import type { Value } from '../cmt/index.ts';
import type { Callee, PieceId } from '../facts/index.ts';
import { identsOf, isPlain, namesOurConstructor, patternSpan, shapeOf } from './pattern-shapes.ts';
import { isConditional, readPattern, readSolePattern } from './patterns.ts';
import type { Reader, Span } from './reader.ts';
import { notePolymorphicParameter } from './records.ts';
import { parametersOf, takesPolymorphic } from './types.ts';
import { lambdaOf, type Parameter } from './versions/lambdas.ts';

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

/** Reads an expression that is a whole body. */
export function readBody(r: Reader, expression: Value): void {
  r.tail = expression;
  r.walk.expression(r, expression);
}

export function readCases(r: Reader, list: readonly Value[]): void {
  const { heap, v } = r;
  const patterns = list.map((item) => heap.field(item, v.case.c_lhs));
  const readRight = (item: Value): void => {
    for (const guard of heap.fields(heap.field(item, v.case.c_guard))) r.walk.expression(r, guard);
    readBody(r, heap.field(item, v.case.c_rhs));
  };
  if (list.length < 2 || !patterns.some((pattern) => namesOurConstructor(r, pattern))) {
    list.forEach((item, i) => {
      readRight(item);
      (list.length < 2 ? readSolePattern : readPattern)(r, patterns[i]!, { mode: 'case', scope: r.owner });
    });
    return;
  }
  let group: PieceId | undefined;
  const arms = list.map((item, i) => {
    const pattern = patterns[i]!;
    const piece = r.add('arm', [
      patternSpan(r, pattern)[0],
      expressionSpan(r, heap.field(item, v.case.c_rhs))[1],
    ]);
    r.piece(piece).group = group ??= piece;
    r.within(piece, () => {
      readRight(item);
      readPattern(r, pattern, { mode: 'case', scope: piece, inChoice: true });
    });
    const guarded = heap.isBlock(heap.field(item, v.case.c_guard)) || undefined;
    return { piece, pattern: shapeOf(r, pattern), guarded };
  });
  r.choices.push({ owner: r.owner, arms });
}

export function readExtras(r: Reader, expression: Value): void {
  const { heap } = r;
  const extras = heap.field(expression, r.v.expression.exp_extra);
  if (heap.isBlock(extras))
    for (const extra of heap.list(extras)) r.walk.expressionExtra(r, heap.first(extra));
}

function readParameter(r: Reader, { pattern, fallback }: Parameter): void {
  const { heap, v } = r;
  const binder = { mode: 'case', scope: r.owner } as const;
  if (parametersOf(r, heap.field(pattern, v.pattern.pat_type)).optional.length > 0) {
    const ident = identsOf(r, pattern)[0];
    r.remark(
      'optional-in-argument',
      heap.field(pattern, v.pattern.pat_loc),
      ident === undefined ? '_' : r.paths.name(ident),
    );
  }
  if (fallback === undefined || !isConditional(r, pattern, 'case')) {
    if (fallback !== undefined) r.walk.expression(r, fallback);
    return readSolePattern(r, pattern, binder);
  }
  const piece = r.add('default', [patternSpan(r, pattern)[0], expressionSpan(r, fallback)[1]]);
  r.evaluated(piece, () => {
    r.walk.expression(r, fallback);
    readPattern(r, pattern, binder);
  });
}

/** Reads a function, and logs its body as if it were called. Returns how many arguments it takes before that. */
export function readCalled(r: Reader, expression: Value, isNamed = false): number {
  const { parameters, body, cases, partial } = lambdaOf(r, descriptionOf(r, expression));
  if (takesPolymorphic(r, r.heap.field(expression, r.v.expression.exp_type))) notePolymorphicParameter(r);
  for (const { pattern, label, fallback } of isNamed ? parameters : []) {
    const ident = label !== undefined && fallback === undefined ? identsOf(r, pattern)[0] : undefined;
    if (ident !== undefined) r.forwardable.set(r.paths.stamp(ident), label!);
  }
  if (cases) readCases(r, cases);
  else readBody(r, body!);
  for (let i = parameters.length - 1; i >= 0; i--) readParameter(r, parameters[i]!);
  if (partial) r.effects.effect();
  // A pattern that can fail or force may be matched as soon as its argument comes.
  const eager = parameters.findIndex(({ pattern }) => !isPlain(r, pattern));
  const arity = parameters.length + (cases ? 1 : 0);
  if (eager >= 0 && eager + 1 < arity) r.effects.effect();
  return eager < 0 ? arity : eager + 1;
}

/** Reads the function that a module-level name is bound to, and says what calling it does. */
export function readNamedFunction(r: Reader, expression: Value): Callee {
  const mark = r.effects.mark();
  const arity = readCalled(r, expression, true);
  const effect = r.effects.since(mark);
  r.effects.rewind(mark);
  return { arity, effect };
}
