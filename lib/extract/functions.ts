// Functions and the cases of matches.
import type { Value } from '../cmt/index.ts';
import type { Callee, PieceId } from '../facts/index.ts';
import { hasAttribute } from './attributes.ts';
import { identsOf, isPlain, namesOurConstructor, patternSpan, shapeOf } from './pattern-shapes.ts';
import { isConditional, readPattern, readSolePattern } from './patterns.ts';
import type { Reader, Span } from './reader.ts';
import { optionalLabel, parametersOf } from './types.ts';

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

interface Parameter {
  readonly pattern: Value;
  readonly label?: string;
  readonly fallback?: Value;
}

/** A function as its author sees it, whichever way this compiler nests it. */
interface Lambda {
  readonly parameters: Parameter[];
  /** One of these two ends it. */
  body?: Value;
  cases?: readonly Value[];
  partial: boolean;
}

/** Before 5.2, `?(p = d)` becomes `let[@#default] p = match *opt* with Some x -> x | None -> d in body`. */
function splitDefault(
  r: Reader,
  expression: Value,
): { pattern: Value; fallback: Value; body: Value } | undefined {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  if (heap.variant(description) !== v.Texp_let.tag) return undefined;
  if (!hasAttribute(r, heap.field(expression, v.expression.exp_attributes), /^#default$/)) return undefined;
  const binding = heap.first(heap.field(description, v.Texp_let.bindings));
  const match = descriptionOf(r, heap.field(binding, v.binding.vb_expr));
  if (heap.variant(match) !== v.Texp_match.tag) return undefined;
  const fallback = heap.field(heap.list(heap.field(match, v.Texp_match.cases)).at(-1)!, v.case.c_rhs);
  return {
    pattern: heap.field(binding, v.binding.vb_pat),
    fallback,
    body: heap.field(description, v.Texp_let.body),
  };
}

function addOldFunction(r: Reader, description: Value, lambda: Lambda): void {
  const { heap, v } = r;
  const cases = heap.list(heap.field(description, v.Texp_function.cases));
  lambda.partial ||= heap.variant(heap.field(description, v.Texp_function.partial)) === v.Partial.tag;
  if (cases.length !== 1 || heap.isBlock(heap.field(cases[0]!, v.case.c_guard))) {
    lambda.cases = cases;
    return;
  }
  const label = optionalLabel(r, heap.field(description, v.Texp_function.label));
  const body = heap.field(cases[0]!, v.case.c_rhs);
  const split = label === undefined ? undefined : splitDefault(r, body);
  lambda.parameters.push({
    label,
    pattern: split?.pattern ?? heap.field(cases[0]!, v.case.c_lhs),
    fallback: split?.fallback,
  });
  lambda.body = split?.body ?? body;
}

function addFunction(r: Reader, description: Value, lambda: Lambda): void {
  const { heap, v } = r;
  for (const parameter of heap.list(heap.field(description, v.Texp_function.parameters))) {
    const kind = heap.field(parameter, v.parameter.fp_kind);
    const label = optionalLabel(r, heap.field(parameter, v.parameter.fp_arg_label));
    lambda.partial ||= heap.variant(heap.field(parameter, v.parameter.fp_partial)) === v.Partial.tag;
    const { pattern, value } = v.Tparam_optional_default;
    if (heap.variant(kind) === v.Tparam_pat.tag)
      lambda.parameters.push({ label, pattern: heap.field(kind, v.Tparam_pat.pattern) });
    else
      lambda.parameters.push({
        label,
        pattern: heap.field(kind, pattern),
        fallback: heap.field(kind, value),
      });
  }
  const body = heap.field(description, v.Texp_function.body);
  if (heap.variant(body) === v.Tfunction_body.tag) {
    lambda.body = heap.field(body, v.Tfunction_body.body);
    return;
  }
  lambda.cases = heap.list(heap.field(body, v.Tfunction_cases.cases));
  lambda.partial ||= heap.variant(heap.field(body, v.Tfunction_cases.partial)) === v.Partial.tag;
  for (const extra of heap.fields(heap.field(body, v.Tfunction_cases.extra)))
    r.walk.expressionExtra(r, extra);
}

export function readExtras(r: Reader, expression: Value): void {
  const { heap } = r;
  const extras = heap.field(expression, r.v.expression.exp_extra);
  if (heap.isBlock(extras))
    for (const extra of heap.list(extras)) r.walk.expressionExtra(r, heap.first(extra));
}

function gather(r: Reader, description: Value): Lambda {
  const { heap, v } = r;
  const lambda: Lambda = { parameters: [], partial: false };
  for (let next = description; ; r.step()) {
    lambda.body = undefined;
    (v.Texp_function.parameters < 0 ? addOldFunction : addFunction)(r, next, lambda);
    const body = lambda.body as Value | undefined;
    if (body === undefined || heap.variant(descriptionOf(r, body)) !== v.Texp_function.tag) return lambda;
    if (heap.isBlock(heap.field(body, v.expression.exp_attributes))) return lambda;
    readExtras(r, body);
    next = descriptionOf(r, body);
  }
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
export function readCalled(r: Reader, description: Value, isNamed = false): number {
  const { parameters, body, cases, partial } = gather(r, description);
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
export function readNamedFunction(r: Reader, description: Value): Callee {
  const mark = r.effects.mark();
  const arity = readCalled(r, description, true);
  const effect = r.effects.since(mark);
  r.effects.rewind(mark);
  return { arity, effect };
}
