// Code that builds, takes apart and compares variants and records.
//
// A type has `constructors` or `fields`. A constructor carries `ints` integers, or a value of the type
// `payload`, or an inline record of `fields`. A field holds an integer, or a value of the type `payload`.
import { expression, initialiser, marked, mention, shaped } from './expressions.ts';
import { alternatives, fields, gap } from './layout.ts';
import { binding, find, local, qualifier, refer, referToValue, under } from './scope.ts';

export const someType = (at, fits = () => true) =>
  find(at, (member) => member.kind === 'type' && fits(member.type))?.member.type;

// A pun binds the field's name, and must not capture a variable that is owed further in.
const canPun = (at, field) => at.random.chance(0.35) && !at.locals.some(({ name }) => name === field.name);

function recordOf(at, prefix, given, depth, owed, base = '') {
  const hands = at.random.deal(owed, given.length);
  let bindings = '';
  const parts = at.random.shuffled(given).map((field, i) => {
    const label = (i === 0 || at.random.chance(0.2) ? prefix : '') + field.name;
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
    return owed.length === 0 ? name : `(ignore ${expression(at, 0, owed)}; ${name})`;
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

/** A field is read only while the variable that its pattern binds is used. */
function recordPattern(at, prefix, all, chosen) {
  const bound = [];
  const parts = chosen.map((field, i) => {
    const label = (i === 0 ? prefix : '') + field.name;
    if (field.payload || at.random.chance(0.15)) return `${label} = _`;
    const variable = canPun(at, field) ? local(at, field.name) : local(at);
    at.graph.keeps(variable.node, field.node);
    bound.push(variable);
    return variable.name === field.name ? label : `${label} = ${variable.name}`;
  });
  const rest = chosen.length < all.length || at.random.chance(0.1) ? ['_'] : [];
  return { text: `{ ${fields(at, [...parts, ...rest])} }`, bound };
}

const someOf = (at, all) => at.random.shuffled(all).slice(0, at.random.between(1, all.length));
const isConstant = (constructor) => constructor.ints === 0;
const anyOf = (at, constructors) => at.graph.any(constructors.map(({ node }) => node));

/** The cases that together cover one constructor, each with the nodes without which it cannot match. */
function casesOf(at, prefix, constructor) {
  const { payload, node } = constructor;
  const applied = ({ text, bound, needs = [] }) => ({
    text: `${prefix}${constructor.name} ${text}`.trim(),
    bound,
    needs: [node, ...needs],
  });
  if (constructor.fields)
    return [applied(recordPattern(at, '', constructor.fields, someOf(at, constructor.fields)))];
  if (payload)
    return cases(under(at, node), payload).map((inner) => applied({ ...inner, text: `(${inner.text})` }));
  const bound = Array.from({ length: constructor.ints }, () => local(at));
  const names = bound.map(({ name }) => name).join(', ');
  return [applied({ text: bound.length > 1 ? `(${names})` : names, bound })];
}

/** Patterns that cover the type, with none to spare. */
function cases(at, type) {
  const prefix = qualifier(at, type);
  if (type.fields) return [{ needs: [], ...recordPattern(at, prefix, type.fields, someOf(at, type.fields)) }];
  const [rest, found] = [at.random.shuffled(type.constructors), []];
  while (rest.length > 0) {
    if (found.length > 0 && at.random.chance(0.25))
      return [...found, { text: '_', bound: [], needs: [anyOf(at, rest)] }];
    if (rest.length === 1 || at.random.chance(0.7)) {
      found.push(...casesOf(at, prefix, rest.pop()));
      continue;
    }
    const joined = rest.splice(0, at.random.between(2, 3));
    const bound = joined.every(({ ints }) => ints === 1) ? [local(at)] : [];
    const texts = joined.map(
      (one) => `${prefix}${one.name}${isConstant(one) ? '' : ` ${bound[0]?.name ?? '_'}`}`,
    );
    found.push({ text: texts.join(`${gap(at)}| `), bound, needs: [anyOf(at, joined)] });
  }
  return found;
}

export function arms(at, type, depth, owed) {
  const all = cases(at, type);
  const hands = at.random.deal(owed, all.length);
  const texts = all.flatMap(({ text, bound, needs }, i) => {
    const arm = binding(under(at, ...needs), bound);
    const plain = `${text} -> ${marked(arm, depth, [...hands[i], ...bound])}`;
    if (at.random.chance(0.92)) return [plain];
    return [`${text} when ${expression(arm, 0, bound)} land 1 = 0 -> ${marked(arm, 0, [])}`, plain];
  });
  return alternatives(at, texts);
}

/** An integer read from the value in `subject`, through the field. */
export function projection(at, subject, type, field, depth, owed) {
  at.graph.keeps(at.guard, field.node);
  const read = `${subject}.${qualifier(at, type)}${field.name}`;
  if (field.payload) return `(match ${read} with${arms(at, field.payload, depth - 1, owed)})`;
  return `(${read} + ${expression(at, depth, owed)})`;
}

export function inspection(at, depth, owed) {
  const type = someType(at);
  if (!type) return;
  const [first, rest] = at.random.deal(owed, 2);
  const subject = instance(at, type, depth, first);
  if (type.constructors || at.random.chance(0.2))
    return `(match ${subject} with${arms(at, type, depth, rest)})`;
  if (at.random.chance(0.6))
    return projection(at, `(${subject})`, type, at.random.pick(type.fields), depth, rest);
  const [{ text, bound }] = cases(at, type);
  return `(let ${text} = ${subject} in${gap(at)}${expression(binding(at, bound), depth, [...rest, ...bound])})`;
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
    [4, () => own && `(${refer(at, own)} ${a} ${b})`],
  ]);
}
