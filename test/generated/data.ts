// Code that builds, takes apart and compares variants and records.
//
// A type has `constructors` or `fields`. A constructor carries `ints` integers, or a value of the type
// `payload`, or an inline record of `fields`. A field holds an integer, or a value of the type `payload`.
import { expression, initialiser, mention, shaped } from './expressions.ts';
import { fields, gap } from './layout.ts';
import { arms, canPun, cases, optionCases, pairCases } from './patterns.ts';
import { binding, find, homePath, local, qualifier, refer, referToValue } from './scope.ts';

export const someType = (at, fits = () => true) =>
  find(at, (member) => member.kind === 'type' && fits(member.type))?.member.type;

function recordOf(at, prefix, given, depth, owed, base = '') {
  const hands = at.random.deal(owed, given.length);
  let bindings = '';
  const parts = at.random.shuffled(given).map((field, i) => {
    const label = (i === 0 || at.random.chance(0.2) ? prefix : '') + field.name;
    if (field.payload) at.graph.risks(field.node, 'order');
    if (field.payload) return `${label} = ${instance(at, field.payload, depth - 1, hands[i])}`;
    const value = initialiser(at, field.node, depth, hands[i]);
    if (!canPun(at, field)) return `${label} = ${value}`;
    bindings += `let ${field.name} = ${value} in${gap(at)}`;
    return label;
  });
  return { bindings, record: `{ ${base}${fields(at, parts)} }` };
}

export function construction(at, type, depth, owed, constructor = at.random.pick(type.constructors ?? [])) {
  const prefix = qualifier(at, type);
  if (type.fields) {
    const updates = type.fields.length > 1 && depth >= 0 && at.random.chance(0.3);
    const given = updates
      ? at.random.shuffled(type.fields).slice(at.random.between(1, type.fields.length - 1))
      : type.fields;
    for (const field of updates ? type.fields : [])
      at.graph.risks(field.node, given.includes(field) ? 'sharing' : 'base');
    const base = updates ? `${instance(at, type, depth - 1, [])} with ` : '';
    const { bindings, record } = recordOf(at, prefix, given, depth, owed, base);
    return bindings ? `(${bindings}${record})` : record;
  }
  at.graph.keeps(at.guard, constructor.node);
  const name = prefix + constructor.name;
  if (constructor.payload) return `(${name} ${instance(at, constructor.payload, depth - 1, owed)})`;
  if (constructor.fields) {
    const { bindings, record } = recordOf(at, '', constructor.fields, depth, owed);
    return `(${bindings}${name} ${record})`;
  }
  if (constructor.ints === 0)
    return owed.length === 0 ? name : `(ignore (0 + ${expression(at, 0, owed)}); ${name})`;
  const given = at.random.deal(owed, constructor.ints).map((hand) => expression(at, depth, hand));
  return `(${name} (${given.join(', ')}))`;
}

const giving = (shape, type) => (member) => shaped(shape)(member) && member.type === type;

/** An expression of the type. Only its makers can give one of a sealed type. */
function instance(at, type, depth, owed) {
  const maker = (type.sealed || at.random.chance(0.4)) && find(at, giving('maker', type));
  if (maker) return `(${referToValue(at, maker)} ${expression(at, depth, owed)})`;
  const constant = owed.length === 0 && at.random.chance(0.5) && find(at, giving('data', type));
  return constant ? refer(at, constant) : construction(at, type, depth, owed);
}

/** An integer read from the value in `subject`, through the field. */
export function projection(at, subject, type, field, depth, owed) {
  at.graph.keeps(at.guard, field.node);
  const read = `${subject}.${qualifier(at, type)}${field.name}`;
  if (field.payload) return `(match ${read} with${arms(at, cases(at, field.payload), depth - 1, owed)})`;
  return `(${read} + ${expression(at, depth, owed)})`;
}

export function inspection(at, depth, owed) {
  const type = someType(at);
  if (!type) return;
  const [first, rest] = at.random.deal(owed, 2);
  const subject = instance(at, type, depth, first);
  if (type.constructors || at.random.chance(0.2))
    return `(match ${subject} with${arms(at, cases(at, type), depth, rest)})`;
  if (at.random.chance(0.6))
    return projection(at, `(${subject})`, type, at.random.pick(type.fields), depth, rest);
  const [{ text, bound }] = cases(at, type);
  return `(let ${text} = ${subject} in${gap(at)}${expression(binding(at, bound), depth, [...rest, ...bound])})`;
}

export function wrappedInspection(at, depth, owed) {
  const [type, other] = [someType(at), someType(at)];
  if (!type) return;
  const [first, second, rest] = at.random.deal(owed, 3);
  const subject = instance(at, type, depth, first);
  if (at.random.chance(0.5))
    return `(match ${subject}, ${instance(at, other, depth, second)} with${arms(at, pairCases(at, type, other), 0, rest)})`;
  const option = `if ${expression(at, 0, second)} > 20 then Some ${subject} else None`;
  return `(match ${option} with${arms(at, optionCases(at, type), depth, rest)})`;
}

export function consumption(at, depth, owed) {
  const entry = find(at, shaped('consumer'));
  if (!entry) return;
  const { type } = entry.member;
  if (type.sealed && !find(at, giving('maker', type))) return;
  return `(${referToValue(at, entry)} ${instance(at, type, depth, owed)})`;
}

export function assignment(at, depth, owed) {
  const type = someType(at, ({ fields }) => fields?.some(({ mutable }) => mutable));
  if (!type) return;
  const [record, [first, rest]] = [local(at), at.random.deal(owed, 2)];
  const field = at.random.pick(type.fields.filter(({ mutable }) => mutable));
  const store = `${mention(at, record)}.${qualifier(at, type)}${field.name} <- ${initialiser(at, field.node, depth, first)}`;
  const statement = at.random.chance(0.7) ? store : `if ${expression(at, 0)} > 9 then ${store}`;
  const result = projection(at, record.name, type, at.random.pick(type.fields), depth, rest);
  return `(let ${record.name} = ${instance(at, type, depth, [])} in${gap(at)}${statement};${gap(at)}${result})`;
}

function everyMember(type) {
  const members = type.constructors ?? type.fields ?? [];
  return members.flatMap((member) => [member.node, ...everyMember(member.payload ?? member)]);
}

export function comparison(at, depth, owed) {
  const type = someType(at);
  if (!type) return;
  at.graph.keeps(at.guard, ...everyMember(type));
  const [a, b] = at.random.deal(owed, 2).map((hand) => instance(at, type, depth, hand));
  const own = find(at, shaped('comparer'));
  return at.random.attempt([
    [1, () => `(compare ${a} ${b})`],
    [1, () => `(Bool.to_int (${a} ${at.random.pick(['=', '<', '<>'])} ${b}))`],
    [1, () => `(Hashtbl.hash ${a} + Hashtbl.hash [ ${b} ])`],
    [1, () => `(Bool.to_int (List.mem ${a} [ ${b} ]))`],
    [1, () => `(String.length (Marshal.to_string (${a}, ${b}) [ Marshal.No_sharing ]))`],
    [
      1,
      () =>
        `(let table = Hashtbl.create 1 in Hashtbl.replace table ${a} 1; Hashtbl.replace table ${b} 2; Hashtbl.length table)`,
    ],
    [1, () => `(List.length (List.sort_uniq Stdlib.compare [ ${a}; ${b} ]))`],
    [1, () => `(let same a b = Some a = Some b in Bool.to_int (same ${a} ${b}))`],
    [
      1,
      () =>
        `(let module Keys = Set.Make (struct type t = ${homePath(at, type)} let compare = compare end) in Keys.cardinal (Keys.of_list [ ${a}; ${b} ]))`,
    ],
    [4, () => own && `(${refer(at, own)} ${a} ${b})`],
  ]);
}
