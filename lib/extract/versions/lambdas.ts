// A function in one form. 5.2 gave functions a list of parameters; before it they have one each, with cases.
import type { Value } from '../../cmt/index.ts';
import { hasAttribute } from '../attributes.ts';
import { descriptionOf, readExtras } from '../functions.ts';
import type { Reader } from '../reader.ts';
import { labelOf } from '../types.ts';

export interface Parameter {
  readonly pattern: Value;
  /** As `Header` has it. */
  readonly label: string;
  readonly fallback?: Value;
}

/** A function as its author sees it, whichever way this compiler nests it. */
interface Lambda {
  readonly parameters: Parameter[];
  /** One of these two ends it. */
  body?: Value;
  cases?: readonly Value[];
  partial: boolean;
  /** How many parameters come before an annotation that spells out the others. */
  unannotated: number;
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
  const label = labelOf(r, heap.field(description, v.Texp_function.label));
  const body = heap.field(cases[0]!, v.case.c_rhs);
  const split = label[0] === '?' ? splitDefault(r, body) : undefined;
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
    const label = labelOf(r, heap.field(parameter, v.parameter.fp_arg_label));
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

/** A function, with those that are directly its body. */
export function lambdaOf(r: Reader, description: Value): Lambda {
  const { heap, v } = r;
  const lambda: Lambda = { parameters: [], partial: false, unannotated: Infinity };
  for (let next = description; ; r.step()) {
    lambda.body = undefined;
    (v.Texp_function.parameters < 0 ? addOldFunction : addFunction)(r, next, lambda);
    const body = lambda.body as Value | undefined;
    if (body === undefined || heap.variant(descriptionOf(r, body)) !== v.Texp_function.tag) return lambda;
    if (heap.isBlock(heap.field(body, v.expression.exp_attributes))) return lambda;
    if (heap.isBlock(heap.field(body, v.expression.exp_extra)))
      lambda.unannotated = Math.min(lambda.unannotated, lambda.parameters.length);
    readExtras(r, body);
    next = descriptionOf(r, body);
  }
}

/** The bodies of a function, from its description. */
export function bodiesOf({ heap, v }: Reader, description: Value): Value[] {
  const body = v.Texp_function.parameters < 0 ? undefined : heap.field(description, v.Texp_function.body);
  if (body !== undefined && heap.variant(body) === v.Tfunction_body.tag)
    return [heap.field(body, v.Tfunction_body.body)];
  const cases =
    body === undefined
      ? heap.field(description, v.Texp_function.cases)
      : heap.field(body, v.Tfunction_cases.cases);
  return heap.list(cases).map((arm) => heap.field(arm, v.case.c_rhs));
}
