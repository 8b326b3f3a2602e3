// Patterns and match arms. A case is a pattern's `text`, the variables `bound` by it, and the nodes that it
// `needs`, without which it cannot match.
import { expression, marked } from './expressions.ts';
import { alternatives, fields, gap } from './layout.ts';
import { binding, local, qualifier, under } from './scope.ts';

// A pun binds the field's name, and must not capture a variable that is owed further in.
export const canPun = (at, field) =>
  at.random.chance(0.35) && !at.locals.some(({ name }) => name === field.name);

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

/** The cases that together cover one constructor. */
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
export function cases(at, type) {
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

export function pairCases(at, type, other) {
  return cases(at, type).flatMap((left) => {
    const within = binding(under(at, ...left.needs), left.bound);
    const rights = at.random.chance(0.5) ? cases(within, other) : [{ text: '_', bound: [], needs: [] }];
    return rights.map((right) => ({
      text: `(${left.text}), (${right.text})`,
      bound: [...left.bound, ...right.bound],
      needs: [...left.needs, ...right.needs],
    }));
  });
}

export function optionCases(at, type) {
  const some = cases(at, type).map((inner) => ({ ...inner, text: `Some (${inner.text})` }));
  const last = some.at(-1);
  // `None` joins the last case, or makes a wildcard of it.
  if (last.bound.length === 0 && at.random.chance(0.5))
    return [
      ...some.slice(0, -1),
      { text: at.random.pick([`None | ${last.text}`, '_']), bound: [], needs: [] },
    ];
  return [...some, { text: 'None', bound: [], needs: [] }];
}

export function arms(at, all, depth, owed) {
  const hands = at.random.deal(owed, all.length);
  const texts = all.flatMap(({ text, bound, needs }, i) => {
    const arm = binding(under(at, ...needs), bound);
    const plain = `${text} -> ${marked(arm, depth, [...hands[i], ...bound])}`;
    if (at.random.chance(0.92)) return [plain];
    return [`${text} when ${expression(arm, 0, bound)} land 1 = 0 -> ${marked(arm, 0, [])}`, plain];
  });
  return alternatives(at, texts);
}
