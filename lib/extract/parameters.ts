// The parameters of functions, and the headers of those whose parameters may go.
import type { Value } from '../cmt/index.ts';
import type { Parameter, PieceId, TermId } from '../facts/index.ts';
import { noteIntent } from './attributes.ts';
import { descriptionOf, expressionSpan, isBare, readBody } from './functions.ts';
import { identsOf, patternSpan, plainVariable } from './pattern-shapes.ts';
import { isConditional, isUnpacked, readPattern, readSolePattern } from './patterns.ts';
import type { Reader } from './reader.ts';
import { labelOf, parametersOf } from './types.ts';
import type { Parameter as Written } from './versions/lambdas.ts';

/** An operator's arguments are not written after it. */
function isWord(name: string): boolean {
  return /^[a-z_][\w']*$/.test(name) && !/^(mod|land|lor|lxor|lsl|lsr|asr|or)$/.test(name);
}

/** Before a binding or its scope is read: if it names a function and says nothing of its type, that gets a header. */
export function openHeader(r: Reader, binding: Value, isLocal: boolean): void {
  const { heap, v } = r;
  const [pattern, expression] = [
    heap.field(binding, v.binding.vb_pat),
    heap.field(binding, v.binding.vb_expr),
  ];
  const variant = heap.variant(descriptionOf(r, expression));
  if (variant !== v.Texp_function.tag && (isLocal || variant !== v.Texp_ident.tag)) return;
  const ident = plainVariable(r, pattern);
  const isAnnotated =
    heap.isBlock(heap.field(pattern, v.pattern.pat_extra)) ||
    heap.isBlock(heap.field(expression, v.expression.exp_extra));
  // A preprocessor may have dropped a call, and only a module-level name shows that.
  if (ident === undefined || isAnnotated || (isLocal && r.preprocessed) || !isWord(r.paths.name(ident)))
    return;
  if (heap.variant(heap.field(pattern, v.pattern.pat_desc)) !== v.Tpat_var.tag) return;
  const stamp = r.paths.stamp(ident);
  r.headerAt.set(expression, r.headers.length);
  if (isLocal) r.localHeaders.set(stamp, r.headers.length);
  r.headers.push(
    isLocal
      ? { owner: r.owner, name: r.paths.name(ident), parameters: [] }
      : { owner: r.paths.binder(stamp)!, parameters: [] },
  );
}

/** Reads the body of a definition. If it has a header, and is only another function's name, that header goes on there. */
export function readReturned(
  r: Reader,
  header: number | undefined,
  parameters: readonly Written[],
  body: Value,
): TermId {
  const isName =
    header !== undefined &&
    r.headers[header]!.name === undefined &&
    isBare(r, body) &&
    r.heap.variant(descriptionOf(r, body)) === r.v.Texp_ident.tag;
  if (!isName) return readBody(r, body);
  const use = r.uses.length;
  r.returned = {
    expression: body,
    labels: parameters.flatMap(({ label }) => (label[0] === '?' ? label.slice(1) : [])),
  };
  const term = readBody(r, body);
  if (r.uses.length > use) r.headers[header] = { ...r.headers[header]!, rest: use };
  return term;
}

/** The variable of a parameter that could go. One with an underscore is there on purpose. */
function variableOf(r: Reader, { pattern, label }: Written): Value | undefined {
  const ident = plainVariable(r, pattern);
  return ident === undefined || r.paths.name(ident)[0] === '_' || label[1] === '_' || isUnpacked(r, pattern)
    ? undefined
    : ident;
}

/** Before the body is read. */
export function awaitDependents(r: Reader, parameter: Written): void {
  const ident =
    parameter.label[0] === '?' && parameter.fallback === undefined ? variableOf(r, parameter) : undefined;
  if (ident !== undefined) r.dependents.set(r.paths.stamp(ident), []);
}

/** The dependents so far, if an expression is just an optional parameter that has them. */
export function dependentsOf(r: Reader, expression: Value): PieceId[] | undefined {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  return r.dependents.size > 0 && heap.variant(description) === v.Texp_ident.tag
    ? r.dependents.get(r.paths.localStamp(heap.field(description, v.Texp_ident.path)))
    : undefined;
}

function readDefault(r: Reader, pattern: Value, fallback: Value): PieceId {
  const binder = { mode: 'case', scope: r.owner } as const;
  const piece = r.add('default', [patternSpan(r, pattern)[0], expressionSpan(r, fallback)[1]]);
  r.evaluated(piece, () => {
    r.walk.expression(r, fallback);
    readPattern(r, pattern, binder);
  });
  return piece;
}

/** Reads a parameter, after the body. It gets a piece if it is in a header, and something could make it go. */
export function readParameter(r: Reader, parameter: Written, isInHeader: boolean): Parameter {
  const { heap, v } = r;
  const { pattern, fallback, label } = parameter;
  const binder = { mode: 'case', scope: r.owner } as const;
  if (parametersOf(r, heap.field(pattern, v.pattern.pat_type)).optional.length > 0) {
    const named = identsOf(r, pattern)[0];
    r.remark(
      'optional-in-argument',
      heap.field(pattern, v.pattern.pat_loc),
      named === undefined ? '_' : r.paths.name(named),
    );
  }
  const ident = isInHeader ? variableOf(r, parameter) : undefined;
  const isUnused = ident !== undefined && !r.localUses.has(r.paths.stamp(ident)) && !r.preprocessed;
  if (ident === undefined || !(fallback !== undefined || isUnused || isConditional(r, pattern, 'case'))) {
    if (fallback !== undefined && isConditional(r, pattern, 'case'))
      return { label, fallback: readDefault(r, pattern, fallback) };
    if (fallback !== undefined) r.walk.expression(r, fallback);
    readSolePattern(r, pattern, binder);
    return { label };
  }
  const span = patternSpan(r, pattern);
  const piece = r.add('parameter', fallback === undefined ? span : [span[0], expressionSpan(r, fallback)[1]]);
  r.piece(piece).name = label || r.paths.name(ident);
  noteIntent(r, piece);
  if (fallback === undefined) {
    r.within(piece, () => readSolePattern(r, pattern, binder));
    return { label, piece, dependents: r.dependents.get(r.paths.stamp(ident)) };
  }
  const value = readDefault(r, pattern, fallback);
  if (isUnused) r.links.add(piece, value);
  return { label, piece, fallback: value };
}

/** Reads the type of a `val`, with a piece for what is before each of its arrows. */
export function readDeclaredHeader(r: Reader, owner: PieceId, coreType: Value): void {
  const { heap, v } = r;
  const parameters: Parameter[] = [];
  let rest = coreType;
  for (
    let arrow;
    heap.variant((arrow = heap.field(rest, v.coreType.ctyp_desc))) === v.Ttyp_arrow.tag;
    r.step()
  ) {
    const [label, argument] = [
      labelOf(r, heap.field(arrow, v.Ttyp_arrow.label)),
      heap.field(arrow, v.Ttyp_arrow.argument),
    ];
    const piece = r.add('parameter', r.span(heap.field(argument, v.coreType.ctyp_loc)));
    r.piece(piece).name = label;
    r.within(piece, () => r.walk.coreType(r, argument));
    parameters.push({ label, piece });
    rest = heap.field(arrow, v.Ttyp_arrow.result);
  }
  r.walk.coreType(r, rest);
  if (parameters.length > 0) r.headers.push({ owner, parameters });
}
