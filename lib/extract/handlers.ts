// Arms that go when what they wait for never comes: an exception, or an optional argument.
import type { Value } from '../cmt/index.ts';
import type { PathId, PieceId } from '../facts/index.ts';
import {
  armSpan,
  descriptionOf,
  expressionSpan,
  lastOf,
  readBody,
  readCases,
  readRight,
} from './functions.ts';
import { constructorOf } from './members.ts';
import { dependentsOf } from './parameters.ts';
import { forces, isPlain, namesOurConstructor, subpatterns } from './pattern-shapes.ts';
import { readPattern } from './patterns.ts';
import type { Reader } from './reader.ts';
import { isFunction } from './types.ts';
import { effectCases } from './versions/nodes.ts';

/** A pattern without the marks and the aliases around it. */
function coreOf(r: Reader, pattern: Value): Value {
  const { heap, v } = r;
  const description = heap.field(pattern, v.pattern.pat_desc);
  const variant = heap.variant(description);
  const isWrapper =
    variant === v.Tpat_value.tag || variant === v.Tpat_exception.tag || variant === v.Tpat_alias.tag;
  r.step();
  return isWrapper ? coreOf(r, subpatterns(r, description)[0]!) : description;
}

/** The exceptions of which one must come for a pattern to match. There are none if it may match without ours. */
function exceptionsOf(r: Reader, pattern: Value): PathId[] | undefined {
  const { heap, v } = r;
  const core = coreOf(r, pattern);
  if (heap.variant(core) === v.Tpat_or.tag) {
    const sides = subpatterns(r, core).map((side) => exceptionsOf(r, side));
    return sides.includes(undefined) ? undefined : sides.flatMap((side) => side!);
  }
  if (heap.variant(core) !== v.Tpat_construct.tag) return undefined;
  const { extension } = constructorOf(r, heap.field(core, v.Tpat_construct.description));
  return extension !== undefined && r.paths.mayBeOurs(extension) ? [extension] : undefined;
}

/** Reads arms as handlers, and returns their pieces, if some are for the project's exceptions. */
export function readHandlers(r: Reader, arms: readonly Value[], mayAllGo: boolean): PieceId[] | undefined {
  const patterns = arms.map((arm) => r.heap.field(arm, r.v.case.c_lhs));
  const awaited = patterns.map((pattern) => exceptionsOf(r, pattern));
  if (
    !awaited.some(Boolean) ||
    patterns.some((pattern) => forces(r, pattern) || namesOurConstructor(r, pattern))
  )
    return undefined;
  // A match must go on having an arm for its value.
  const isException = (pattern: Value): boolean =>
    r.heap.variant(r.heap.field(pattern, r.v.pattern.pat_desc)) === r.v.Tpat_exception.tag;
  if (!mayAllGo && awaited.every((paths, i) => paths ?? isException(patterns[i]!))) return undefined;
  let group: PieceId | undefined;
  return arms.map((arm, i) => {
    const piece = r.add('handler', armSpan(r, arm));
    r.piece(piece).group = group ??= piece;
    if (!awaited[i]) r.piece(piece).fixed = true;
    for (const path of awaited[i] ?? []) r.handled.add(piece, path);
    r.within(piece, () => {
      readRight(r, arm);
      readPattern(r, patterns[i]!, { mode: 'case', scope: piece });
    });
    return piece;
  });
}

/** A function, a callee or a tuple may be evaluated at another time once it stands by itself. */
function mayStandAlone(r: Reader, whole: Value, inner: Value): boolean {
  const { heap, v } = r;
  const variant = heap.variant(descriptionOf(r, lastOf(r, inner)));
  const isAnnotated = heap.isBlock(heap.field(whole, v.expression.exp_attributes));
  const mayBeCalled =
    r.barrier === whole || (r.tail !== whole && isFunction(r, heap.field(whole, v.expression.exp_type)));
  return (
    !isAnnotated &&
    !mayBeCalled &&
    variant !== v.Texp_function.tag &&
    (variant !== v.Texp_tuple.tag || r.tail === whole)
  );
}

/** To be called before anything in `whole` is read. */
function shellOf(r: Reader, whole: Value, inner: Value): (handlers: readonly PieceId[]) => void {
  const tail = (r.tail === whole && r.fragileTail !== whole) || undefined;
  const span = r.span(r.heap.field(whole, r.v.expression.exp_loc));
  return (handlers) => void r.shells.push({ whole: span, inner: expressionSpan(r, inner), handlers, tail });
}

/** What is left may stand where its shell did, and so is no whole body unless that was. */
function readInner(r: Reader, whole: Value, inner: Value): void {
  if (r.tail !== whole || r.fragileTail === whole) r.fragileTail = inner;
  readBody(r, inner);
}

export function readTry(r: Reader, expression: Value): void {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  const [body, arms] = [
    heap.field(description, v.Texp_try.body),
    heap.list(heap.field(description, v.Texp_try.cases)),
  ];
  const effects = effectCases(r, description, v.Texp_try);
  const mayGo = effects.length === 0 && mayStandAlone(r, expression, body);
  const noteShell = shellOf(r, expression, body);
  readInner(r, expression, body);
  const handlers = mayGo ? readHandlers(r, arms, true) : undefined;
  if (handlers) noteShell(handlers);
  else readCases(r, arms);
  readCases(r, effects);
}

/** Reads `match x with None -> a | Some p -> b` on an optional parameter. Returns whether it is such a match. */
export function readOptionalMatch(r: Reader, expression: Value): boolean {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  const subject = heap.field(description, v.Texp_match.subject);
  const dependents = dependentsOf(r, subject);
  const arms = dependents ? heap.list(heap.field(description, v.Texp_match.cases)) : [];
  if (arms.length !== 2 || effectCases(r, description, v.Texp_match).length > 0) return false;
  const patterns = arms.map((arm) => heap.field(arm, v.case.c_lhs));
  const roles = patterns.map((pattern, i) => {
    const [value] = subpatterns(r, heap.field(pattern, v.pattern.pat_desc));
    if (
      heap.variant(heap.field(pattern, v.pattern.pat_desc)) !== v.Tpat_value.tag ||
      heap.isBlock(heap.field(arms[i]!, v.case.c_guard))
    )
      return '';
    const core = heap.field(value!, v.pattern.pat_desc);
    if (heap.variant(core) !== v.Tpat_construct.tag)
      return heap.variant(core) === v.Tpat_any.tag && i === 1 ? '_' : '';
    const isWhole = subpatterns(r, core).every((part) => isPlain(r, part));
    return isWhole ? constructorOf(r, heap.field(core, v.Tpat_construct.description)).name : '';
  });
  if (!/^(None (Some|_)|Some (None|_))$/.test(roles.join(' '))) return false;
  const given = roles[0] === 'Some' ? 0 : 1;
  const inner = heap.field(arms[1 - given]!, v.case.c_rhs);
  if (!mayStandAlone(r, expression, inner)) return false;
  const noteShell = shellOf(r, expression, inner);
  readInner(r, expression, inner);
  const piece = r.add('handler', armSpan(r, arms[given]!));
  r.within(piece, () => {
    r.walk.expression(r, subject);
    readRight(r, arms[given]!);
    for (const pattern of patterns) readPattern(r, pattern, { mode: 'case', scope: piece });
  });
  dependents!.push(piece);
  noteShell([piece]);
  return true;
}
