// Identifiers and applications.
import type { Value } from '../cmt/index.ts';
import { type Callee, type Given, PARTIAL, type PathId } from '../facts/index.ts';
import { NOWHERE } from '../source/index.ts';
import { descriptionOf, readCalled, readExtras } from './functions.ts';
import { constructorOf } from './members.ts';
import type { Reader } from './reader.ts';
import { notePolymorphicDefinition } from './records.ts';
import {
  constructorsIn,
  Instantiation,
  isFunction,
  isPolymorphic,
  NO_PARAMETERS,
  optionalLabel,
  type Parameters,
  parametersOf,
  takesPolymorphic,
} from './types.ts';

/** In place of a path: a variable that is bound inside an expression. */
const VARIABLE = -2 as PathId;

function noteInstance(r: Reader, path: PathId, scheme: Value, instance: Value): void {
  if (scheme === instance || r.paths.standard(path)?.exposure === 0 || !isPolymorphic(r, scheme)) return;
  const { types, blind, loose } = new Instantiation(r, scheme, instance);
  if (types.length === 0) return;
  const isSplit = !loose && types.length > 1;
  const first = constructorsIn(r, isSplit ? types.slice(0, 1) : types);
  const rest = isSplit ? constructorsIn(r, types.slice(1)) : [];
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
): PathId {
  const stamp = r.paths.localStamp(raw);
  const rec = stamp === 0 || r.recursive.size === 0 ? undefined : r.recursive.get(stamp);
  if (rec !== undefined) r.links.add(r.owner, rec);
  let path = VARIABLE;
  if (stamp !== 0 && r.paths.binder(stamp) === undefined) {
    const users = r.localUses.get(stamp);
    if (!users) r.localUses.set(stamp, [r.owner]);
    else if (users[users.length - 1] !== r.owner) users.push(r.owner);
  } else {
    path = r.paths.intern(raw, 'v');
    r.use(path, r.paths.mayBeOurs(path) ? r.start(r.where(name)) : NOWHERE, isLongident ? name : undefined);
  }
  noteInstance(r, path, r.heap.field(description, r.v.valueDescription.val_type), type);
  return path;
}

function schemeOf(r: Reader, ident: Value): Value {
  return r.heap.field(r.heap.field(ident, r.v.Texp_ident.value), r.v.valueDescription.val_type);
}

function useIdent(r: Reader, expression: Value): PathId {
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
    return constructorOf(r, heap.field(description, v.Texp_construct.description)).name === 'None'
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
  path: PathId,
  { optional: labels }: Parameters,
  pairs: readonly Value[],
): void {
  const { heap } = r;
  const passed = pairs.filter((pair) => optionalLabel(r, heap.first(pair)) !== undefined);
  const given = (pair?: Value): Given =>
    givenBy(r, pair === undefined ? undefined : heap.option(heap.second(pair)));
  const call = labels.map((label, i) => [label, given(passed[i])] as const);
  if (path !== VARIABLE) return void r.calls.push({ owner: r.owner, path, arguments: call });
  const stamp = r.paths.localStamp(heap.field(ident, r.v.Texp_ident.path));
  r.localCalls.set(stamp, [...(r.localCalls.get(stamp) ?? []), call]);
}

/** What calling a value does, once it has been given some arguments. */
function calleeOf(r: Reader, path: PathId, ident: Value, given: number): Callee | undefined {
  if (path < 0) return undefined;
  const standard = r.paths.standard(path);
  if (!standard) return { path, given };
  const arity = parametersOf(r, schemeOf(r, ident)).types.length - given;
  return arity > 0 ? { arity, effect: standard.isPure ? undefined : true } : undefined;
}

/** Reads an identifier that is not being applied. Returns its path. */
export function readIdent(r: Reader, expression: Value): PathId {
  const path = useIdent(r, expression);
  if (r.paths.standard(path)) return path;
  const ident = descriptionOf(r, expression);
  const parameters = parametersOf(r, schemeOf(r, ident));
  if (parameters.optional.length > 0) noteOptionals(r, ident, path, parameters, []);
  return path;
}

export function readAlias(r: Reader, expression: Value): Callee | undefined {
  return calleeOf(r, readIdent(r, expression), descriptionOf(r, expression), 0);
}

function logCall(r: Reader, path: PathId, count: number, arrows: number, callsArguments = false): void {
  r.effects.read();
  if (path === VARIABLE) return r.effects.effect();
  const standard = r.paths.standard(path);
  if (standard === undefined) r.effects.call(path, count < arrows ? PARTIAL + count : count);
  else if (count >= arrows && !standard.isPure && !callsArguments) r.effects.effect();
  // `fst p x` calls what `fst` returns. Only the `printf` family takes more arguments than its type shows.
  else if (count > arrows && !standard.isPrintf) r.effects.effect();
}

/** Reads an argument that the function it is passed to may call. */
function readCalledArgument(r: Reader, argument: Value): void {
  const { heap, v } = r;
  const description = descriptionOf(r, argument);
  const count = parametersOf(r, heap.field(argument, v.expression.exp_type)).types.length;
  if (heap.variant(description) === v.Texp_function.tag) {
    readExtras(r, argument);
    if (readCalled(r, argument) !== count) r.effects.effect();
  } else if (heap.variant(description) === v.Texp_ident.tag && count > 0) {
    readExtras(r, argument);
    logCall(r, readIdent(r, argument), count, parametersOf(r, schemeOf(r, description)).types.length);
  } else {
    r.walk.expression(r, argument);
    r.effects.effect();
  }
}

/** Reads an application. With `isDefinition`, the result says what calling the closure does when it is partial. */
export function readApplication(r: Reader, description: Value, isDefinition: boolean): Callee | undefined {
  const { heap, v } = r;
  const callee = heap.field(description, v.Texp_apply.callee);
  const ident = descriptionOf(r, callee);
  const pairs = heap.list(heap.field(description, v.Texp_apply.arguments));
  const isIdent = heap.variant(ident) === v.Texp_ident.tag;
  if (isIdent) readExtras(r, callee);
  else r.walk.expression(r, callee);
  const path = isIdent ? useIdent(r, callee) : VARIABLE;
  const parameters = isIdent ? parametersOf(r, schemeOf(r, ident)) : NO_PARAMETERS;
  const standard = r.paths.standard(path);
  const callsArguments = standard?.isHigherOrder === true && pairs.length === parameters.types.length;
  if (takesPolymorphic(r, heap.field(callee, v.expression.exp_type))) notePolymorphicDefinition(r);
  // Only the arguments before the first that is left out are passed now.
  let count = pairs.length;
  for (let i = 0; i < pairs.length; i++) {
    const argument = heap.option(heap.second(pairs[i]!));
    if (argument === undefined) count = Math.min(count, i);
    else {
      // `%a` and `%t` call their arguments.
      if (standard?.isPrintf && isFunction(r, heap.field(argument, v.expression.exp_type)))
        r.effects.effect();
      const type = parameters.types[i];
      if (callsArguments && type !== undefined && isFunction(r, type)) readCalledArgument(r, argument);
      else r.walk.expression(r, argument);
    }
  }
  if (!standard && parameters.optional.length > 0) noteOptionals(r, ident, path, parameters, pairs);
  if (count > 0) logCall(r, path, count, parameters.types.length, callsArguments);
  return isDefinition && count === pairs.length ? calleeOf(r, path, ident, count) : undefined;
}
