// What is given to the project's functions and constructors, and to the names of `let a, b = (x, y)`.
import type { Value } from '../cmt/index.ts';
import { AWAITED, type MemberId, NO_TERM, OMITTED, type PieceId, type TermId } from '../facts/index.ts';
import { earlier, later, NOWHERE } from '../source/index.ts';
import { notePartialArgument } from './captures.ts';
import { descriptionOf, expressionSpan } from './functions.ts';
import { dependentsOf } from './parameters.ts';
import { patternSpan, soleIdent, subpatterns } from './pattern-shapes.ts';
import type { Reader, Span } from './reader.ts';
import { isFunction, labelOf } from './types.ts';
import { hasLabels, tupleParts } from './versions/nodes.ts';

/** For `~x:e` the compiler may put a `Some` around `e`, which lacks its annotation. */
function argumentSpan(r: Reader, argument: Value, isOptional: boolean): Span {
  const { heap, v } = r;
  const [span, description] = [expressionSpan(r, argument), descriptionOf(r, argument)];
  const isWrapped = isOptional && heap.variant(description) === v.Texp_construct.tag;
  const [inner] = isWrapped ? heap.list(heap.field(description, v.Texp_construct.arguments)) : [];
  const [start, end] = inner === undefined ? span : expressionSpan(r, inner);
  return span[0] === NOWHERE ? span : [earlier(start, span[0]), later(end, span[1])];
}

/**
 * Notes a call whose callee is a name that has just been read, and would be at `use`. If that may be a function with
 * a header, it returns the way to read each argument.
 */
export function openApplication(
  r: Reader,
  expression: Value,
  use: number,
  pairs: readonly Value[],
): ((index: number, argument: Value) => TermId) | undefined {
  const { heap, v } = r;
  const callee = heap.field(descriptionOf(r, expression), v.Texp_apply.callee);
  const header = r.localHeaders.get(
    r.paths.localStamp(heap.field(descriptionOf(r, callee), v.Texp_ident.path)),
  );
  if (header === undefined && r.uses.length === use) return undefined;
  const after = r.end(heap.field(callee, v.expression.exp_loc));
  const pieces = pairs.map(() => AWAITED);
  r.applications.push(
    header === undefined
      ? { owner: r.owner, use, after, arguments: pieces }
      : { owner: r.owner, header, after, arguments: pieces },
  );
  const labels = pairs.map((pair) => labelOf(r, heap.first(pair)));
  const isPartial = isFunction(r, heap.field(expression, v.expression.exp_type));
  return (index, argument) => {
    const isOptional = labels[index]![0] === '?';
    const span = argumentSpan(r, argument, isOptional);
    const isImplied =
      isOptional && span[0] === NOWHERE && heap.variant(descriptionOf(r, argument)) === v.Texp_construct.tag;
    if (isImplied && !heap.isBlock(heap.field(descriptionOf(r, argument), v.Texp_construct.arguments))) {
      pieces[index] = OMITTED;
      return NO_TERM;
    }
    // An operator's operand, or the left of a `|>`.
    if (span[0] < after) return r.walk.expression(r, argument);
    const piece = (pieces[index] = r.add('supplied', span));
    // Without a plain argument after it, to leave out an optional one is to wait for it.
    const isErased = (): boolean =>
      pairs.some((pair, i) => i > index && labels[i] === '' && heap.option(heap.second(pair)) !== undefined);
    const dependents = isOptional ? dependentsOf(r, argument) : undefined;
    if (dependents && isErased()) dependents.push(piece);
    if (isPartial) notePartialArgument(r, piece, heap.field(argument, v.expression.exp_type));
    return r.evaluated(piece, () => r.walk.expression(r, argument));
  };
}

/** `argument` gives the member reference for each position. */
export function readSupplies(
  r: Reader,
  values: readonly Value[],
  argument: (position: number) => MemberId,
): void {
  let group: PieceId | undefined;
  values.forEach((value, position) => {
    const piece = r.add('supplied', expressionSpan(r, value));
    Object.assign(r.piece(piece), { position, group: (group ??= piece) });
    r.supplies.add(piece, argument(position));
    r.evaluated(piece, () => r.walk.expression(r, value));
  });
}

/** The names and the values of `let a, b = (x, y)`. */
function halvesOf(
  r: Reader,
  binding: Value,
): readonly [names: readonly Value[], values: readonly Value[]] | undefined {
  const { heap, v } = r;
  const [pattern, expression] = [
    heap.field(binding, v.binding.vb_pat),
    heap.field(binding, v.binding.vb_expr),
  ];
  const [taken, built] = [heap.field(pattern, v.pattern.pat_desc), descriptionOf(r, expression)];
  if (heap.variant(taken) !== v.Tpat_tuple.tag || heap.variant(built) !== v.Texp_tuple.tag) return undefined;
  const marks = [
    heap.field(pattern, v.pattern.pat_extra),
    heap.field(expression, v.expression.exp_extra),
    heap.field(expression, v.expression.exp_attributes),
  ];
  const parts = heap.field(built, v.Texp_tuple.parts);
  return marks.some((list) => heap.isBlock(list)) || hasLabels(r, parts)
    ? undefined
    : [subpatterns(r, taken), tupleParts(r, parts)];
}

/**
 * If a binding takes apart the tuple that it builds, reads that tuple. It returns what to call once the pattern has
 * been read, with the first piece that could be a name of it.
 */
export function readUnpacked(r: Reader, binding: Value): ((first: number) => void) | undefined {
  const [names, values] = halvesOf(r, binding) ?? [];
  if (!names || !values) return undefined;
  const components = values.map((value) => {
    const piece = r.add('component', expressionSpan(r, value));
    r.evaluated(piece, () => r.walk.expression(r, value));
    return piece;
  });
  const spans = names.map((name) => patternSpan(r, name));
  r.unpackings.push({ names: spans, components });
  return (first) =>
    components.forEach((component, i) => {
      const isName =
        soleIdent(r, names[i]!) !== undefined &&
        subpatterns(r, r.heap.field(names[i]!, r.v.pattern.pat_desc)).length === 0;
      const found = isName
        ? r.pieces
            .slice(first)
            .findIndex(
              ({ kind, start }) => (kind === 'value' || kind === 'variable') && start === spans[i]![0],
            )
        : -1;
      r.piece(component).group = components[0];
      if (found < 0) r.piece(component).fixed = true;
      else r.links.add((first + found) as PieceId, component);
    });
}
