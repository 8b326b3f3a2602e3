// Identifiers and applications.
import type { Value } from '../cmt/index.ts';
import {
  AWAITED,
  OMITTED,
  Does,
  type Given,
  isMakeUp,
  keysOf,
  NO_TERM,
  type PathId,
  type TermId,
  TYPE_EXCEPTION,
  TYPE_VARIABLE,
} from '../facts/index.ts';
import {
  type Behaviour,
  Exposure,
  exposuresOfMark,
  isDivision,
  isInlined,
  primitiveBehaviour,
} from '../ocaml/index.ts';
import { NOWHERE } from '../source/index.ts';
import { openApplication } from './arguments.ts';
import { noteUseOfLocal } from './captures.ts';
import { integerOf, isImmediate } from './constants.ts';
import { descriptionOf, lastOf, readExtras } from './functions.ts';
import { constructorOf } from './members.ts';
import { primitiveOf } from './primitives.ts';
import { bodiesOf } from './versions/lambdas.ts';
import { isCompilersArgument } from './versions/nodes.ts';
import { Reader } from './reader.ts';
import { notePolymorphicDefinition } from './records.ts';
import {
  constructorsIn,
  Instantiation,
  isData,
  isFlat,
  isPolymorphic,
  optionalLabel,
  type Parameters,
  parametersOf,
  takesPolymorphic,
} from './types.ts';

/** In place of a path: a variable that is bound inside an expression. */
const VARIABLE = -2 as PathId;

function noteInstance(r: Reader, path: PathId, scheme: Value, instance: Value, isRecursive: boolean): void {
  const standard = r.paths.standard(path);
  if (standard?.exposure === 0) return;
  const add = (first: PathId[], rest: PathId[]): void => {
    const types = [...first, ...rest];
    // What a value is made of matters only to a function that may watch it, or tell closures apart.
    const exposure = standard?.exposure ?? Exposure.all;
    if (types.every((type) => isMakeUp(type) && !(exposure & exposuresOfMark(type)))) return;
    r.instances.push({
      owner: r.owner,
      holder: r.holder,
      path: path === VARIABLE ? undefined : path,
      first,
      rest: rest.length > 0 ? rest : undefined,
    });
  };
  // `Callback.register_exception` has no variable, and hands any exception to C.
  if (standard && !isPolymorphic(r, scheme))
    return add(
      constructorsIn(r, [scheme]).filter((type) => type === TYPE_EXCEPTION),
      [],
    );
  if (!isPolymorphic(r, scheme)) return;
  // The functions of one `let rec` share their variables, so that no instance shows between them.
  if (isRecursive && path !== VARIABLE) add([TYPE_VARIABLE], []);
  if (scheme === instance) return;
  const { types, loose } = new Instantiation(r, scheme, instance);
  const isSplit = !loose && types.length > 1;
  add(
    constructorsIn(r, isSplit ? types.slice(0, 1) : types),
    isSplit ? constructorsIn(r, types.slice(1)) : [],
  );
}

/** Records a use of a value, given its `Path.t`, its `value_description` and its type here. Returns its path. */
export function useValue(
  r: Reader,
  raw: Value,
  name: Value,
  description: Value,
  type: Value,
  role: 'operator' | 'name' | 'callee',
): PathId {
  const stamp = r.paths.localStamp(raw);
  const header = role === 'callee' || stamp === 0 ? undefined : r.localHeaders.get(stamp);
  if (header !== undefined) r.applications.push({ owner: r.owner, header, after: NOWHERE, arguments: [] });
  const rec = stamp === 0 || r.recursive.size === 0 ? undefined : r.recursive.get(stamp);
  if (rec !== undefined) r.links.add(r.owner, rec);
  let path = VARIABLE;
  if (stamp !== 0 && r.paths.binder(stamp) === undefined) {
    const users = r.localUses.get(stamp);
    if (users?.at(-1) !== r.owner) noteUseOfLocal(r, description);
    if (!users) r.localUses.set(stamp, [r.owner]);
    else if (users[users.length - 1] !== r.owner) users.push(r.owner);
  } else {
    path = r.paths.intern(raw, 'v');
    r.use(
      path,
      r.paths.mayBeOurs(path) ? r.start(r.where(name)) : NOWHERE,
      role === 'operator' ? undefined : name,
    );
    if (r.paths.standard(path)?.isInput) r.inputs.push(r.owner);
    const primitive = primitiveOf(r, description)?.name ?? '';
    if (primitive === '%loc_FUNCTION') r.selfNaming.push(r.owner);
    if (isInlined(primitive) && r.paths.mayBeOurs(path)) r.inlined.add(path);
  }
  noteInstance(r, path, r.heap.field(description, r.v.valueDescription.val_type), type, rec !== undefined);
  return path;
}

function schemeOf(r: Reader, ident: Value): Value {
  return r.heap.field(r.heap.field(ident, r.v.Texp_ident.value), r.v.valueDescription.val_type);
}

function useIdent(r: Reader, expression: Value, role: 'name' | 'callee'): PathId {
  const { heap, v } = r;
  const ident = descriptionOf(r, expression);
  const { path, name, value } = v.Texp_ident;
  const type = heap.field(expression, v.expression.exp_type);
  return useValue(r, heap.field(ident, path), heap.field(ident, name), heap.field(ident, value), type, role);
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
  return label === undefined ? 'unknown' : [r.holder, `${label} 0`];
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

/** The term of an identifier, whose path `useIdent` has given. */
function termOf(r: Reader, expression: Value, path: PathId): TermId {
  const { heap, v } = r;
  const ident = descriptionOf(r, expression);
  const type = heap.field(expression, v.expression.exp_type);
  if (isData(r, type)) return NO_TERM;
  const term = valueTerm(
    r,
    heap.field(ident, v.Texp_ident.path),
    path,
    heap.field(ident, v.Texp_ident.value),
  );
  const compared = behaviourOf(r, ident, path)?.parameters.indexOf('compares') ?? -1;
  const operand = compared < 0 ? undefined : parametersOf(r, type).types[compared];
  return operand !== undefined && isFlat(r, operand) ? r.evaluation.add(['flat', term]) : term;
}

export function valueTerm(r: Reader, raw: Value, path: PathId, description: Value): TermId {
  if (path === VARIABLE) return r.evaluation.variable(r.paths.localStamp(raw));
  const primitive = r.paths.standard(path)?.behaviour ? undefined : primitiveOf(r, description);
  return primitive ? r.evaluation.primitive(primitive) : r.evaluation.path(path);
}

/** What calling an identifier does, where that is known from this file alone. */
function behaviourOf(r: Reader, ident: Value, path: PathId): Behaviour | undefined {
  const listed = r.paths.standard(path)?.behaviour;
  const primitive = listed ? undefined : primitiveOf(r, r.heap.field(ident, r.v.Texp_ident.value));
  return primitive ? primitiveBehaviour(primitive.name, primitive.arity) : listed;
}

/** Reads an identifier that is not being applied. */
export function readIdent(r: Reader, expression: Value): TermId {
  const path = useIdent(r, expression, 'name');
  const ident = descriptionOf(r, expression);
  const parameters = r.paths.standard(path) ? undefined : parametersOf(r, schemeOf(r, ident));
  const labels = parameters?.optional ?? [];
  if (labels.length > 0 && path !== VARIABLE && r.returned?.expression === expression) {
    const keys = keysOf([...r.returned.labels, ...labels]).slice(r.returned.labels.length);
    r.calls.push({
      owner: r.owner,
      path,
      arguments: labels.map((label, i) => [label, [r.holder, keys[i]!]]),
    });
  } else if (labels.length > 0 && path !== VARIABLE && r.passed?.expression === expression)
    r.calls.push({
      owner: r.owner,
      path,
      arguments: labels.map((label) => [label, 'unknown']),
      passedTo: r.passed.to,
    });
  else if (labels.length > 0) noteOptionals(r, ident, path, parameters!, []);
  return termOf(r, expression, path);
}

/** What a call does, where that and its result need no term. Most calls of the standard library are such. */
function settled(r: Reader, ident: Value, path: PathId, operands: readonly Value[]): number | undefined {
  const behaviour = behaviourOf(r, ident, path);
  if (behaviour?.parameters.length !== operands.length || behaviour.result) return undefined;
  const { parameters, does } = behaviour;
  if (parameters.every((use) => use === 'passes')) {
    const primitive =
      does === Does.fail ? primitiveOf(r, r.heap.field(ident, r.v.Texp_ident.value)) : undefined;
    return primitive && isDivision(primitive.name) && integerOf(r, operands[1]!) ? 0 : does;
  }
  const isTotal = (operand: Value): boolean =>
    isImmediate(r, operand) || isFlat(r, r.heap.field(operand, r.v.expression.exp_type));
  return parameters.every((use) => use === 'compares') && operands.some(isTotal) ? does : undefined;
}

export function readApplication(r: Reader, expression: Value): TermId {
  const { heap, v, evaluation } = r;
  const description = descriptionOf(r, expression);
  const callee = heap.field(description, v.Texp_apply.callee);
  const ident = descriptionOf(r, callee);
  const pairs = heap.list(heap.field(description, v.Texp_apply.arguments));
  const isIdent = heap.variant(ident) === v.Texp_ident.tag;
  if (isIdent) readExtras(r, callee);
  // `(f a) b` is one call, whose arguments are evaluated first. So what stands in front of `f a` has to stay.
  if (
    !isIdent &&
    [v.Texp_apply, v.Texp_try, v.Texp_match].some(
      ({ tag }) => tag === heap.variant(descriptionOf(r, lastOf(r, callee))),
    )
  )
    r.barrier = callee;
  const computed = isIdent ? NO_TERM : r.walk.expression(r, callee);
  const use = r.uses.length;
  const path = isIdent ? useIdent(r, callee, 'callee') : VARIABLE;
  const supply = isIdent ? openApplication(r, expression, use, pairs) : undefined;
  if (takesPolymorphic(r, heap.field(callee, v.expression.exp_type))) notePolymorphicDefinition(r);
  const isListed = isIdent && r.paths.standard(path)?.behaviour !== undefined;
  // Only the arguments before the first that is left out are passed now.
  const [operands, given]: [Value[], TermId[]] = [[], []];
  for (let i = 0; i < pairs.length; i++) {
    const argument = heap.option(heap.second(pairs[i]!));
    if (argument === undefined) continue;
    if (supply && path !== VARIABLE) r.passed = { expression: argument, to: [path, i] };
    const term = supply ? supply(i, argument) : r.walk.expression(r, argument);
    if (given.length < i) continue;
    operands.push(argument);
    const isLeftOut =
      isListed && optionalLabel(r, heap.first(pairs[i]!)) !== undefined && givenBy(r, argument) === 'omitted';
    given.push(isLeftOut ? evaluation.inert : term);
  }
  if (isIdent && !r.paths.standard(path)) {
    const parameters = parametersOf(r, schemeOf(r, ident));
    if (parameters.optional.length > 0) noteOptionals(r, ident, path, parameters, pairs);
  }
  const does = given.length === 0 ? 0 : isIdent ? settled(r, ident, path, operands) : undefined;
  if (does !== undefined) {
    evaluation.does(does);
    return NO_TERM;
  }
  const result = evaluation.call(isIdent ? termOf(r, callee, path) : computed, given);
  return given.length === pairs.length ? result : NO_TERM;
}

/**
 * Where a function is passed for one without its optional arguments, the compiler writes
 * `let arg = f in fun eta -> arg ?x:None eta`. Reads that as a call which leaves them out, and returns its term.
 */
export function readShortened(r: Reader, description: Value): TermId | undefined {
  const { heap, v } = r;
  const binding = heap.first(heap.field(description, v.Texp_let.bindings));
  const [name, body] = [
    heap.field(binding, v.binding.vb_expr),
    descriptionOf(r, heap.field(description, v.Texp_let.body)),
  ];
  if (
    !isCompilersArgument(r, binding) ||
    heap.variant(descriptionOf(r, name)) !== v.Texp_ident.tag ||
    heap.variant(body) !== v.Texp_function.tag
  )
    return undefined;
  const call = descriptionOf(r, bodiesOf(r, body)[0]!);
  if (heap.variant(call) !== v.Texp_apply.tag) return undefined;
  const pairs = heap.list(heap.field(call, v.Texp_apply.arguments)).slice(0, -1);
  readExtras(r, name);
  const [use, ident] = [r.uses.length, descriptionOf(r, name)];
  const path = useIdent(r, name, 'callee');
  const header = r.localHeaders.get(r.paths.localStamp(heap.field(ident, v.Texp_ident.path)));
  const application = { owner: r.owner, after: NOWHERE, arguments: [...pairs.map(() => OMITTED), AWAITED] };
  if (header !== undefined) r.applications.push({ ...application, header });
  else if (r.uses.length > use) r.applications.push({ ...application, use });
  if (!r.paths.standard(path)) noteOptionals(r, ident, path, parametersOf(r, schemeOf(r, ident)), pairs);
  // Nothing is evaluated until the next argument comes.
  const { evaluation } = r;
  const [callee, mark, level] = [termOf(r, name, path), evaluation.mark(), ++evaluation.level];
  const result = evaluation.call(callee, [
    ...pairs.map(() => NO_TERM),
    evaluation.add(['parameter', level, 0]),
  ]);
  evaluation.level--;
  return evaluation.add(['function', level, 1, evaluation.take(mark), result]);
}
