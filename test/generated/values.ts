// The `let` items. An item is its text in the structure, `ml`, and a function for its text in a signature,
// `mli`, which is called once it is known what the module hides.
import { construction, someType } from './data.ts';
import { atom, call, expression, marked, print, pure, shaped } from './expressions.ts';
import { gap, group } from './layout.ts';
import { arms, cases } from './patterns.ts';
import { binding, declare, define, find, homePath, local, refer } from './scope.ts';

/** A value, and the place inside its definition. Its node stands for its name too. */
export function value(at, shape, annotation, name = at.graph.name('v')) {
  const member = { ...declare(at, 'value', name), shape, annotation };
  return [member, { ...at, guard: member.node, item: member.node }];
}

export function valueItem(at, members, ml) {
  for (const member of members) define(at, member);
  const shown = () => members.filter((member) => at.exported.get(member.name) === member);
  return { ml, mli: () => shown().map(({ name, annotation }) => `val ${name} : ${annotation}`) };
}

/** A new name, or one to shadow. The compiler warns of a value that is shadowed before any use. */
function someName(at) {
  const canShadow = (member) =>
    member.kind === 'value' && !member.via && (at.exported.get(member.name) ?? { canHide: true }).canHide;
  const old = at.random.chance(0.25) && at.random.pick([...at.scope.values()].filter(canShadow));
  return old && !at.exported.get(old.name)?.via ? old.name : at.graph.name('v');
}

export function functionBinding(at, name, callee = undefined) {
  const [member, body] = value(at, 'function', 'int -> int', name);
  const parameter = local(at);
  const within = binding(body, [parameter]);
  const text =
    marked(within, at.random.between(1, 2), [parameter]) +
    (callee ? ` + ${call(within, 0, [], callee)}` : '');
  const head = at.random.pick([
    `${parameter.name} =`,
    `(${parameter.name} : int) =`,
    `= fun ${parameter.name} ->`,
  ]);
  return { member, text: `${name} ${head}${gap(at)}${text}` };
}

export function plainFunction(at, callee = undefined) {
  const { member, text } = functionBinding(at, someName(at), callee);
  return valueItem(at, [member], `let ${text}`);
}

function simultaneous(at) {
  const bindings = at.random.several(2, 3, () => functionBinding(at, at.graph.name('v')));
  const [members, texts] = [bindings.map(({ member }) => member), bindings.map(({ text }) => text)];
  return valueItem(at, members, `let ${group(at, texts)}`);
}

function recursive(at) {
  const values = at.random.several(1, 4, () => value(at, 'function', 'int -> int'));
  const members = values.map(([member]) => member);
  const texts = values.map(([member, body], i) => {
    const parameter = local(at);
    const base = marked(binding(body, [parameter]), 1, []);
    const head = `${member.name} ${parameter.name} =${gap(at)}`;
    at.graph.keeps(member.node, parameter.node);
    // Only the first must recurse, so removing it can leave a needless `rec`.
    if (i > 0 && at.random.chance(0.4)) return `${head}${parameter.name} + ${base}`;
    const next = at.random.pick(members);
    at.graph.keeps(member.node, next.node);
    return `${head}if ${parameter.name} land 3 = 0 then ${base} else ${next.name} (${parameter.name} - 1)`;
  });
  return valueItem(at, members, `let rec ${group(at, texts)}`);
}

/** Values that are not functions, and yet have no effect. */
function inert(at) {
  const [shape, annotation, write] = at.random.pick([
    ['int', 'int', atom],
    ['int', 'int', pure],
    ['ref', 'int ref', (body) => `ref ${atom(body)}`],
    ['lazy', 'int Lazy.t', (body) => `lazy (${marked(body, 1, [])})`],
  ]);
  const [member, body] = value(at, shape, annotation, someName(at));
  return valueItem(at, [member], `let ${member.name} = ${write(body)}`);
}

function renaming(at) {
  const entry = find(at, shaped('function'));
  if (!entry) return;
  const [member, body] = value(at, 'function', 'int -> int', someName(at));
  return valueItem(at, [member], `let ${member.name} = ${refer(body, entry)}`);
}

function pair(at) {
  const values = at.random.several(2, 3, () => value(at, 'int', 'int'));
  const members = values.map(([member]) => member);
  // The right side may stay whole while one of the names does.
  const body = { ...at, guard: at.graph.any(members.map(({ node }) => node)) };
  return valueItem(
    at,
    members,
    `let ${members.map(({ name }) => name).join(', ')} = ${members.map(() => atom(body)).join(', ')}`,
  );
}

/** A function of two arguments. A staged one prints when it has the first, so applying it is an effect. */
function binary(at) {
  const [member, body] = value(at, 'binary', 'int -> int -> int');
  const [first, second, isStaged] = [local(at), local(at), at.random.chance(0.4)];
  const result = marked(binding(body, [first, second]), 1, [first, second]);
  // If only dead code gave it a type, a partial application would come to have a weak one, which is retracted.
  const typed = `(${second.name} : int)`;
  const middle = isStaged ? `= ${print(at, '0')}; fun ${typed} ->` : `${typed} =`;
  return valueItem(
    at,
    [{ ...member, isStaged }],
    `let ${member.name} ${first.name} ${middle}${gap(at)}${result}`,
  );
}

function partialApplication(at) {
  const entry = find(at, (member) => shaped('binary')(member) && (at.isLoud || !member.isStaged));
  if (!entry) return;
  const [member, own] = value(at, 'function', 'int -> int', someName(at));
  const body = entry.member.isStaged ? onLoad(at) : own;
  // A closure may hold anything.
  if (entry.member.isStaged && at.watches) at.graph.keeps(body.guard, member.node);
  return valueItem(at, [member], `let ${member.name} = ${refer(body, entry)} ${atom(body)}`);
}

function comparer(at) {
  if (!at.compares) return;
  const [member, body] = value(at, 'comparer', "'a -> 'a -> int");
  const other = find(at, shaped('comparer'));
  const text = other
    ? `${refer(body, other)} [ a ] [ b ]`
    : at.random.pick(['compare a b', 'Hashtbl.hash [ a; b ]']);
  return valueItem(at, [member], `let ${member.name} a b = ${text}`);
}

export function maker(at, type = someType(at), constructor = undefined) {
  if (!type) return;
  const [member, body] = value(at, 'maker', `int -> ${homePath(at, type)}`);
  const parameter = local(at);
  const text = construction(binding(body, [parameter]), type, type.sealed ? -1 : 1, [parameter], constructor);
  at.graph.keeps(member.node, type.node);
  return valueItem(
    at,
    [{ ...member, type }],
    `let ${member.name} (${parameter.name} : int) =${gap(at)}${text}`,
  );
}

export function consumer(at, type = someType(at)) {
  if (!type) return;
  const [member, body] = value(at, 'consumer', `${homePath(at, type)} -> int`);
  return valueItem(
    at,
    [{ ...member, type }],
    `let ${member.name} = function${arms(body, cases(body, type), 1, [])}`,
  );
}

/** The place for code that runs when its module is loaded, or its functor applied. */
function onLoad(at) {
  const guard = at.graph.all([at.loaded]);
  at.graph.keeps(guard, at.owner);
  at.effects.push(guard);
  at.graph.risks(at.unit, 'loading');
  return { ...at, guard };
}

export function statement(at) {
  return { ml: `let () = ${print(at, expression(onLoad(at), 2))}`, mli: () => [] };
}

function computed(at) {
  const [member] = value(at, 'int', 'int', someName(at));
  const body = onLoad(at);
  return valueItem(
    at,
    [member],
    `let ${member.name} = ${print(at, expression(body, 1))};${gap(at)}${atom(body)}`,
  );
}

/** It has no effect, and yet its module has a place in the order of loading. */
function snapshot(at) {
  const entry = find(at, shaped('ref'));
  if (!entry) return;
  const [member, body] = value(at, 'int', 'int', someName(at));
  return valueItem(at, [member], `let ${member.name} = !${refer(body, entry)}`);
}

/** A use of it links nothing. */
function primitive(at) {
  const [member] = value(at, 'function', 'int -> int');
  const text = `external ${member.name} : int -> int = "%succint"`;
  const { mli } = valueItem(at, [member], text);
  return { ml: text, mli: () => mli().map(() => text) };
}

/** Its name is all that is printed, or all that keeps it from being finalised. */
function named(at) {
  const [member] = value(at, 'unused', 'int ref');
  const body = onLoad(at);
  at.graph.keeps(body.guard, member.node);
  const isWatched = at.watches && at.random.chance(0.7) && at.loaded === at.graph.root;
  const statement = isWatched
    ? `Gc.finalise (fun _ -> ${print(at, '0')}) cell`
    : 'print_endline __FUNCTION__';
  return valueItem(at, [member], `let ${member.name} = let cell = ref ${atom(body)} in ${statement}; cell`);
}

function computedData(at) {
  const type = someType(at);
  if (!type) return;
  const [member] = value(at, 'data', homePath(at, type));
  return valueItem(
    at,
    [{ ...member, type }],
    `let ${member.name} = ${construction(onLoad(at), type, 1, [])}`,
  );
}

export const valueForms = (at) => [
  [10, plainFunction],
  [1, simultaneous],
  [2, recursive],
  [4, inert],
  [1, renaming],
  [1, pair],
  [2, binary],
  [3, partialApplication],
  [1, comparer],
  [3, maker],
  [3, consumer],
  [2, snapshot],
  [1, primitive],
  ...(at.isLoud ? [statement, computed, computedData, named].map((form) => [2, form]) : []),
];
