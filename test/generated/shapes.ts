// Items that can lose a parameter, an argument, a handler or a method, and the expressions that use them.
import { atom, expression, marked, mention, print, pure, shaped } from './expressions.ts';
import { gap } from './layout.ts';
import { binding, declare, define, find, local, refer, under } from './scope.ts';
import { value, valueItem } from './values.ts';

/** What is given to a slot. It goes with the slot if it is pure, and keeps the slot if it is not. */
function supply(at, slot) {
  if (at.random.chance(0.8)) return pure(under(at, slot));
  at.graph.keeps(at.guard, slot);
  return `(${print(at, '0')}; ${atom(at)})`;
}

/** A function that only hands one of its parameters on: to itself, or to another such function. */
function passer(at) {
  const [passed, parameter, isLabelled] = [local(at), local(at), at.random.chance(0.5)];
  const label = isLabelled ? `${passed.name}:` : '';
  const [member, body] = value(at, 'passer', `${label}int -> int -> int`);
  const other = find(at, shaped('passer'));
  const base = marked(binding(body, [parameter]), 1, [parameter]);
  const head = `${member.name} ${isLabelled ? '~' : ''}(${passed.name} : int) ${parameter.name} =${gap(at)}`;
  const made = { ...member, slot: passed.node, label: label && `~${label}` };
  if (!other) {
    at.graph.keeps(member.node, parameter.node);
    const again = `${member.name} ${made.label}(${passed.name} + 1) (${parameter.name} - 1)`;
    return valueItem(at, [made], `let rec ${head}if ${parameter.name} land 3 = 0 then ${base} else ${again}`);
  }
  const handed = mention(under(body, other.member.slot), passed);
  return valueItem(at, [made], `let ${head}${base} + ${refer(body, other)} ${other.member.label}${handed} 1`);
}

function passing(at, depth, owed) {
  const entry = find(at, shaped('passer'));
  if (!entry) return;
  const { slot, label } = entry.member;
  const [callee, last] = [refer(at, entry), expression(at, depth, owed)];
  if (at.random.chance(0.85)) {
    const first = `${callee} ${label}${supply(at, slot)}`;
    return at.random.chance(0.8) ? `(${first}${gap(at)}${last})` : `(${last} |> ${first})`;
  }
  at.graph.keeps(at.guard, slot);
  return `(Fun.id ${callee} ${label}0 ${last})`;
}

/** A function with an optional argument, which has a default, is matched on, or is passed on. */
function optional(at) {
  const [option, parameter, given] = [local(at), local(at), at.graph.node()];
  const [member, body] = value(at, 'optional', `?${option.name}:int -> int -> int`);
  const within = binding(body, [parameter]);
  const [rest, other] = [marked(within, 1, [parameter]), find(at, shaped('optional'))];
  at.graph.keeps(given, option.node);
  at.graph.keeps(option.node, given);
  const text = at.random.attempt([
    [
      2,
      () => {
        const named = local(at);
        at.graph.keeps(member.node, named.node);
        return `?${option.name}:(${named.name} = ${atom(body)}) ${parameter.name} =${gap(at)}${named.name} + ${rest}`;
      },
    ],
    [
      2,
      () => {
        const inner = local(at);
        const some = `Some ${inner.name} -> ${marked(binding(under(within, given), [inner]), 1, [inner])}`;
        const arms = at.random.shuffled([some, `None -> ${rest}`]).join(`${gap(at)}| `);
        return `?(${option.name} : int option) ${parameter.name} = ignore (${parameter.name} + 0); match ${option.name} with ${arms}`;
      },
    ],
    [
      other ? 2 : 0,
      () => {
        const { label, given: inner } = other.member;
        at.graph.keeps(at.graph.all([member.node, given]), inner);
        return `?${option.name} ${parameter.name} = ${rest} + ${refer(body, other)} ?${label}:${option.name} 2`;
      },
    ],
  ]);
  return valueItem(at, [{ ...member, given, label: option.name }], `let ${member.name} ${text}`);
}

function optionalCall(at, depth, owed) {
  const entry = find(at, shaped('optional'));
  if (!entry) return;
  const gives = at.random.chance(0.3);
  if (gives) at.graph.keeps(at.guard, entry.member.given);
  return `(${refer(at, entry)} ${gives ? `~${entry.member.label}:${atom(at)} ` : ''}${expression(at, depth, owed)})`;
}

function declaration(at, member, ml, mli = ml) {
  define(at, member);
  return { ml, mli: () => [mli] };
}

function rareException(at) {
  const member = { ...declare(at, 'rare', at.graph.name('Q')), built: at.graph.node() };
  member.node.declared.push(member.built);
  return declaration(at, member, `exception ${member.name}`);
}

function catching(at, depth, owed) {
  const entry = find(at, ({ kind }) => kind === 'rare');
  if (!entry) return;
  const raises = at.random.chance(0.25);
  if (raises) at.graph.keeps(at.guard, entry.member.built);
  const risk = raises ? `if ${atom(at)} > 50 then raise ${refer(at, entry)};${gap(at)}` : '';
  // A dead value may be kept for the reference in its handler.
  const reference = at.graph.node();
  at.item?.declared.push(reference);
  const handler = under(at, at.graph.any([entry.member.built, reference]));
  const others = at.random.pick(['', `${gap(at)}| Exit -> 0`]);
  return `(try ${risk}${expression(at, depth, owed)} with${gap(at)}${refer(handler, entry)} -> ${marked(handler, 0, [])}${others})`;
}

function box(at) {
  const slots = at.random.several(1, 3, () => at.graph.node());
  const member = { ...declare(at, 'box', at.graph.name('b')), tag: at.graph.name('K'), slots };
  return declaration(
    at,
    member,
    `type ${member.name} = ${member.tag} of ${slots.map(() => 'int').join(' * ')}`,
  );
}

function unboxing(at, depth, owed) {
  const entry = find(at, ({ kind }) => kind === 'box');
  if (!entry) return;
  const { tag, slots } = entry.member;
  refer(at, entry);
  const values = slots.map((slot) => {
    const marker = at.graph.marker();
    at.graph.all([at.guard, slot], marker);
    return marker;
  });
  const bound = slots.map((slot) => (at.random.chance(0.3) ? { ...local(at), slot } : undefined));
  const read = bound.filter(Boolean);
  for (const { slot } of read) at.graph.keeps(at.guard, slot);
  const pattern =
    read.length === 0 && at.random.chance(0.5)
      ? '_'
      : `(${bound.map((each) => each?.name ?? '_').join(', ')})`;
  const body = expression(binding(at, read), depth, [...owed, ...read]);
  return `(match ${entry.prefix}${tag} (${values.join(`,${gap(at)}`)}) with ${entry.prefix}${tag} ${pattern} -> ${body})`;
}

function someClass(at) {
  const member = declare(at, 'class', at.graph.name('c'));
  // A method is known by its name alone, and several programs share a workspace.
  const methods = at.random.several(1, 3, () => local(at, at.graph.name(`m${at.random.between(0, 1e6)}_`)));
  member.node.declared.push(...methods.map(({ node }) => node));
  // A method may be what holds a watched value.
  if (at.watches) at.graph.keeps(member.node, ...methods.map(({ node }) => node));
  const bodies = methods.map(
    ({ name, node }) =>
      `method ${name} = ${marked({ ...at, guard: at.graph.all([member.node, node]) }, 1, [])}`,
  );
  const types = methods.map(({ name }) => `method ${name} : int`);
  return declaration(
    at,
    { ...member, methods },
    `class ${member.name} = object${gap(at)}${bodies.join(gap(at))} end`,
    `class ${member.name} : object ${types.join(gap(at))} end`,
  );
}

function sending(at, depth, owed) {
  const entry = find(at, ({ kind }) => kind === 'class');
  return (
    entry &&
    `((new ${refer(at, entry)})#${mention(at, at.random.pick(entry.member.methods))} + ${expression(at, depth, owed)})`
  );
}

export const shapeItems = () => [
  [2, passer],
  [3, optional],
  [1, rareException],
  [1, box],
  [1, someClass],
];
export const shapeUses = () => [
  [2, passing],
  [3, optionalCall],
  [2, catching],
  [2, unboxing],
  [1, sending],
];
