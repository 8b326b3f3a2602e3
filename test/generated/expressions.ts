// Expressions of type int. Each form takes `owed`: variables that it must mention, lest the compiler warn.
// They end up at any depth, which is how a removal comes to orphan them.
import { assignment, comparison, consumption, inspection, wrappedInspection } from './data.ts';
import { gap } from './layout.ts';
import { binding, find, local, refer, referToValue, under } from './scope.ts';
import { shapeUses } from './shapes.ts';
import { disguised, trapForms } from './traps.ts';

export const shaped = (shape) => (member) => member.kind === 'value' && member.shape === shape;

export function mention(at, variable) {
  at.graph.keeps(at.guard, variable.node);
  return variable.name;
}

/** A constant or a variable: all that is sure to count as free of effects. */
export function atom(at) {
  if (at.locals.length > 0 && at.random.chance(0.4)) return mention(at, at.random.pick(at.locals));
  const entry = at.random.chance(0.5) ? find(at, shaped('int')) : undefined;
  return entry ? refer(at, entry) : String(at.random.between(0, 99));
}

export function pure(at) {
  return at.random.chance(0.2) ? disguised(at, atom(at)) : atom(at);
}

/** Code that goes with its slot if it is pure, and otherwise stays for its effect. */
export function initialiser(at, slot, depth, owed) {
  if (owed.length === 1 && at.random.chance(0.7)) return mention(under(at, slot), owed[0]);
  if (owed.length === 0 && at.random.chance(0.6)) return pure(under(at, slot));
  at.graph.risks(slot, 'order');
  return at.random.chance(0.4) ? traced(at, depth, owed) : expression(at, depth, owed);
}

/** A body with a marker of its own, so that its removal can be seen. */
export function marked(at, depth, owed) {
  const marker = at.graph.marker();
  at.graph.all([at.guard], marker);
  return `${marker} +${gap(at)}${expression(at, depth, owed)}`;
}

export function print(at, text) {
  return `Printf.printf "${at.graph.name('trace')} %d\\n" ${text}`;
}

function leaf(at, _depth, owed) {
  if (owed.length === 0) return atom(at);
  const names = owed.map((variable) => mention(at, variable));
  return names.length === 1 ? names[0] : `(${names.join(' + ')})`;
}

function operands(at, depth, owed, count) {
  return at.random.deal(owed, count).map((hand) => expression(at, depth, hand));
}

function arithmetic(at, depth, owed) {
  return `(${operands(at, depth, owed, 2).join(at.random.pick([' + ', ' - ', ' lxor ']))})`;
}

function conditional(at, depth, owed) {
  const [test, yes, no] = operands(at, depth, owed, 3);
  return `(if ${test} land 1 = 0 then ${yes}${gap(at)}else ${no})`;
}

function traced(at, depth, owed) {
  const [shown, result] = operands(at, depth - 1, owed, 2);
  const [open, close] = at.random.chance(0.8) ? ['(', ')'] : ['(begin ', ' end)'];
  return `${open}${print(at, shown)};${gap(at)}${result}${close}`;
}

export function call(at, depth, owed, entry = find(at, shaped('function'))) {
  if (!entry) return;
  const [callee, argument] = [referToValue(at, entry), expression(at, depth, owed)];
  return at.random.chance(0.85) ? `(${callee} ${argument})` : `(${argument} |> ${callee})`;
}

function localValue(at, depth, owed) {
  const [variable, [first, rest]] = [local(at), at.random.deal(owed, 2)];
  const value = initialiser(at, variable.node, depth, first);
  const body = expression(binding(at, [variable]), depth + 1, [...rest, variable]);
  return `(let ${variable.name} = ${value} in${gap(at)}${body})`;
}

function localFunction(at, depth, owed) {
  const [callee, parameter, [first, rest]] = [local(at), local(at), at.random.deal(owed, 2)];
  const body = marked(binding(under(at, callee.node), [parameter]), depth, [...first, parameter]);
  const use = expression(at, depth + 1, [...rest, { name: `(${callee.name} 1)`, node: callee.node }]);
  // A call is no atom: it stays where its result is dropped, so the function may stay with it.
  at.graph.keeps(at.guard, callee.node);
  return `(let ${callee.name} ${parameter.name} = ${body} in${gap(at)}${use})`;
}

function localAlias(at, depth, owed) {
  const entry = find(at, shaped('function'));
  if (!entry?.prefix) return;
  const [name, [first, rest]] = [at.graph.name('L'), at.random.deal(owed, 2)];
  const use = call(at, depth, first, { ...entry, prefix: `${name}.` });
  return `(let module ${name} = ${entry.prefix.slice(0, -1)} in${gap(at)}${use} + ${expression(at, depth, rest)})`;
}

function counter(at, depth, owed) {
  const entry = find(at, shaped('ref'));
  if (!entry) return;
  const cell = refer(at, entry);
  return `(${cell} := !${cell} + ${expression(at, depth, owed)}; !${cell})`;
}

function forcing(at, depth, owed) {
  const entry = find(at, shaped('lazy'));
  return entry && `(Lazy.force ${refer(at, entry)} + ${expression(at, depth, owed)})`;
}

function raising(at, depth, owed) {
  const thrown = find(at, (member) => member.kind === 'exception');
  if (!thrown) return;
  const caught = find(at, (member) => member.identity === thrown.member.identity);
  const [variable, [test, payload]] = [local(at), operands(at, depth, owed, 2)];
  const handler = expression(binding(at, [variable]), depth, [variable]);
  const body = `if ${test} land 1 = 0 then raise (${refer(at, thrown)} ${payload}) else 0`;
  return `(try ${body} with${gap(at)}${refer(at, caught)} ${variable.name} -> ${handler})`;
}

function unpacking(at, depth, owed) {
  const entry = find(at, shaped('packed'));
  if (!entry) return;
  const [name, slot] = [at.graph.name('P'), at.random.pick(entry.member.signature.slots)];
  const packed = refer(at, entry);
  const head = at.random.pick([`module ${name} = (val ${packed})`, `(module ${name}) = ${packed}`]);
  const use = call(at, depth, owed, { member: slot, prefix: `${name}.`, via: [] });
  return `(let ${head} in ${use})`;
}

export function expression(at, depth, owed = []) {
  if (depth <= 0) return leaf(at, depth, owed);
  const forms = [
    [2, leaf],
    [3, arithmetic],
    [1, conditional],
    [2, traced],
    [7, call],
    [2, localValue],
    [1, localFunction],
    [1, counter],
    [1, forcing],
    [1, raising],
    [3, unpacking],
    [5, inspection],
    [2, wrappedInspection],
    [1, localAlias],
    [4, consumption],
    [2, assignment],
    [at.compares ? 1 : 0, comparison],
    ...trapForms,
    ...shapeUses(),
  ];
  return at.random.attempt(forms, at, depth - 1, owed);
}
