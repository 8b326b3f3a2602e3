// Identifiers and applications.
import type { Value } from '../cmt/heap.ts';
import { PARTIAL } from './effects.ts';
import type { Callee, Given } from './facts.ts';
import { descriptionOf, readCalled, readExtras } from './functions.ts';
import { constructorName } from './members.ts';
import type { Reader } from './reader.ts';
import { exposureOf, isHigherOrder, isPure } from './stdlib.ts';
import {
  type Arrow,
  arrowsOf,
  constructorsIn,
  instantiation,
  isPolymorphic,
  optionalLabel,
} from './types.ts';

/** In place of a path: a variable that is bound inside an expression. */
const VARIABLE = -2;

function noteInstance(r: Reader, path: number, scheme: Value, instance: Value): void {
  const standard = path === VARIABLE ? undefined : r.paths.standardName(path);
  if (
    scheme === instance ||
    (standard !== undefined && exposureOf(standard) === 0) ||
    !isPolymorphic(r, scheme)
  )
    return;
  const { types, blind, loose } = instantiation(r, scheme, instance);
  const first = constructorsIn(r, loose ? types : types.slice(0, 1));
  const rest = loose || types.length < 2 ? [] : constructorsIn(r, types.slice(1));
  if (first.length + rest.length === 0) return;
  r.instances.push({
    owner: r.owner,
    holder: r.holder,
    path: path === VARIABLE ? undefined : path,
    first,
    rest: rest.length > 0 ? rest : undefined,
    blind: blind || undefined,
  });
}

/** Records a use of a value, given its `Path.t`, its `value_description` and its type here. Returns its path. */
export function useValue(
  r: Reader,
  raw: Value,
  name: Value,
  description: Value,
  type: Value,
  isLongident: boolean,
): number {
  const stamp = r.paths.localStamp(raw);
  const rec = stamp === 0 ? undefined : r.recursive.get(stamp);
  if (rec !== undefined) r.link(r.owner, rec);
  let path = VARIABLE;
  if (stamp !== 0 && r.paths.binder(stamp) === undefined) {
    const users = r.localUses.get(stamp);
    if (!users) r.localUses.set(stamp, [r.owner]);
    else if (users[users.length - 1] !== r.owner) users.push(r.owner);
  } else {
    path = r.paths.intern(raw, 'v');
    r.use(path, r.paths.mayBeOurs(path) ? r.start(r.where(name)) : 0, isLongident ? name : undefined);
  }
  noteInstance(r, path, r.heap.field(description, r.v.valueDescription.val_type), type);
  return path;
}

function schemeOf(r: Reader, ident: Value): Value {
  return r.heap.field(r.heap.field(ident, r.v.Texp_ident.value), r.v.valueDescription.val_type);
}

function useIdent(r: Reader, expression: Value): number {
  const { heap, v } = r;
  const ident = descriptionOf(r, expression);
  const { path, name, value } = v.Texp_ident;
  const type = heap.field(expression, v.expression.exp_type);
  return useValue(r, heap.field(ident, path), heap.field(ident, name), heap.field(ident, value), type, true);
}

function givenBy(r: Reader, argument: Value | undefined): Given {
  const { heap, v } = r;
  if (argument === undefined) return 'unknown';
  const description = descriptionOf(r, argument);
  if (heap.variant(description) === v.Texp_construct.tag) {
    return constructorName(r, heap.field(description, v.Texp_construct.description)) === 'None'
      ? 'omitted'
      : 'given';
  }
  if (heap.variant(description) !== v.Texp_ident.tag) return 'unknown';
  const label = r.forwardable.get(r.paths.localStamp(heap.field(description, v.Texp_ident.path)));
  return label === undefined ? 'unknown' : [r.holder, label];
}

/** The compiler lists arguments in the order of the parameters, so the optional ones pair up in turn. */
function noteOptionals(
  r: Reader,
  ident: Value,
  path: number,
  arrows: readonly Arrow[],
  pairs: readonly Value[],
): void {
  const { heap } = r;
  if (!arrows.some((arrow) => arrow.optional !== undefined)) return;
  const passed = pairs.filter((pair) => optionalLabel(r, heap.first(pair)) !== undefined);
  const labels = arrows.flatMap((arrow) => arrow.optional ?? []);
  const given = (pair?: Value): Given =>
    givenBy(r, pair === undefined ? undefined : heap.option(heap.second(pair)));
  const call = labels.map((label, i) => [label, given(passed[i])] as const);
  if (path !== VARIABLE) return void r.calls.push({ owner: r.owner, path, arguments: call });
  const stamp = r.paths.localStamp(heap.field(ident, r.v.Texp_ident.path));
  r.localCalls.set(stamp, [...(r.localCalls.get(stamp) ?? []), call]);
}

function isOurs(r: Reader, path: number): boolean {
  return path !== VARIABLE && r.paths.mayBeOurs(path);
}

/** What calling a value does, once it has been given some arguments. */
function calleeOf(r: Reader, path: number, ident: Value, given: number): Callee | undefined {
  if (isOurs(r, path)) return { path, given };
  const standard = path === VARIABLE ? undefined : r.paths.standardName(path);
  const arity = standard === undefined ? 0 : arrowsOf(r, schemeOf(r, ident)).length - given;
  return arity > 0 ? { arity, effect: isPure(standard!) ? undefined : true } : undefined;
}

/** Reads an identifier that is not being applied. Returns its path. */
export function readIdent(r: Reader, expression: Value): number {
  const path = useIdent(r, expression);
  const ident = descriptionOf(r, expression);
  if (path === VARIABLE || isOurs(r, path))
    noteOptionals(r, ident, path, arrowsOf(r, schemeOf(r, ident)), []);
  return path;
}

export function readAlias(r: Reader, expression: Value): Callee | undefined {
  return calleeOf(r, readIdent(r, expression), descriptionOf(r, expression), 0);
}

function logCall(r: Reader, path: number, count: number, arrows: number, callsArguments = false): void {
  r.effects.read();
  if (path === VARIABLE) return r.effects.effect();
  const standard = r.paths.standardName(path);
  if (standard === undefined) r.effects.call(path, count < arrows ? PARTIAL + count : count);
  else if (count >= arrows && !isPure(standard) && !callsArguments) r.effects.effect();
  // `fst p x` calls what `fst` returns. Only the `printf` family takes more arguments than its type shows.
  else if (count > arrows && !standard.endsWith('printf')) r.effects.effect();
}

/** Reads an argument that the function it is passed to may call. */
function readCalledArgument(r: Reader, argument: Value): void {
  const { heap, v } = r;
  const description = descriptionOf(r, argument);
  const count = arrowsOf(r, heap.field(argument, v.expression.exp_type)).length;
  if (heap.variant(description) === v.Texp_function.tag) {
    readExtras(r, argument);
    if (readCalled(r, description) !== count) r.effects.effect();
  } else if (heap.variant(description) === v.Texp_ident.tag && count > 0) {
    readExtras(r, argument);
    logCall(r, readIdent(r, argument), count, arrowsOf(r, schemeOf(r, description)).length);
  } else {
    r.walk.expression(r, argument);
    r.effects.effect();
  }
}

/** Reads an application. When it is partial, the result says what calling the closure does. */
export function readApplication(r: Reader, description: Value): Callee | undefined {
  const { heap, v } = r;
  const callee = heap.field(description, v.Texp_apply.callee);
  const ident = descriptionOf(r, callee);
  const pairs = heap.list(heap.field(description, v.Texp_apply.arguments));
  const isIdent = heap.variant(ident) === v.Texp_ident.tag;
  if (isIdent) readExtras(r, callee);
  else r.walk.expression(r, callee);
  const path = isIdent ? useIdent(r, callee) : VARIABLE;
  const arrows = isIdent ? arrowsOf(r, schemeOf(r, ident)) : [];
  const standard = (path === VARIABLE ? undefined : r.paths.standardName(path)) ?? '';
  const callsArguments = pairs.length === arrows.length && isHigherOrder(standard);
  // Only the arguments before the first that is left out are passed now.
  let count = pairs.length;
  for (let i = 0; i < pairs.length; i++) {
    const argument = heap.option(heap.second(pairs[i]!));
    if (argument === undefined) count = Math.min(count, i);
    else {
      // `%a` and `%t` call their arguments.
      const isPrinter =
        standard.endsWith('printf') && arrowsOf(r, heap.field(argument, v.expression.exp_type)).length > 0;
      if (isPrinter) r.effects.effect();
      if (callsArguments && arrowsOf(r, arrows[i]!.argument).length > 0) readCalledArgument(r, argument);
      else r.walk.expression(r, argument);
    }
  }
  if (path === VARIABLE || isOurs(r, path)) noteOptionals(r, ident, path, arrows, pairs);
  if (count > 0) logCall(r, path, count, arrows.length, callsArguments);
  return isIdent && count === pairs.length ? calleeOf(r, path, ident, count) : undefined;
}
