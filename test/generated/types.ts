// The `type` and `exception` items.
import { projection, someType } from './data.ts';
import { alternatives, fields, group } from './layout.ts';
import { declare, define, find, homePath, refer } from './scope.ts';
import { consumer, maker, value, valueItem } from './values.ts';

function part(at, prefix, whole, payload = undefined) {
  const name = at.graph.name(prefix);
  const node = at.graph.node(name);
  at.graph.keeps(node, whole, ...(payload ? [payload.node] : []));
  return { name, node, payload };
}

function someFields(at, whole, isPlain) {
  return at.random.several(1, 4, () => {
    const payload = !isPlain && at.random.chance(0.15) ? someType(at) : undefined;
    const field = part(at, 'f', whole, payload);
    at.graph.risks(field.node, 'last');
    return { ...field, mutable: !isPlain && !payload && at.random.chance(0.3) };
  });
}

function someConstructor(at, whole) {
  const payload = at.random.chance(0.25) ? someType(at) : undefined;
  const constructor = part(at, 'C', whole, payload);
  if (payload) return constructor;
  if (at.random.chance(0.12)) return { ...constructor, fields: someFields(at, at.graph.node(), true) };
  return { ...constructor, ints: at.random.pick([0, 0, 1, 1, 2]) };
}

function representation(at, type) {
  const held = ({ payload }) => (payload ? homePath(at, payload) : 'int');
  const field = (one) => `${one.mutable ? 'mutable ' : ''}${one.name} : ${held(one)}`;
  if (type.fields) return ` { ${fields(at, type.fields.map(field))} }`;
  const constructor = (one) => {
    if (one.fields) return `${one.name} of${representation(at, one)}`;
    return one.ints === 0 ? one.name : `${one.name} of ${one.ints === 2 ? 'int * int' : held(one)}`;
  };
  return alternatives(at, type.constructors.map(constructor));
}

function definition(at) {
  const type = declare(at, 'type', at.graph.name('t'));
  if (at.random.chance(0.5)) type.fields = someFields(at, type.node, false);
  else type.constructors = at.random.several(2, 5, () => someConstructor(at, type.node));
  define(at, { ...type, type });
  return type;
}

function concrete(at) {
  const types = at.random.several(1, at.random.pick([1, 1, 3]), () => definition(at));
  const text = () =>
    `type ${group(
      at,
      types.map((type) => `${type.name} =${representation(at, type)}`),
    )}`;
  return { ml: text(), mli: () => [text()] };
}

function reader(at, type, field) {
  const [member, body] = value(at, 'consumer', `${type.name} -> int`);
  return valueItem(
    at,
    [{ ...member, type }],
    `let ${member.name} r = ${projection(body, 'r', type, field, 0, [])}`,
  );
}

/** A type that is abstract in signatures. The compiler then wants each constructor built and each field read. */
function sealed(at) {
  const type = { ...declare(at, 'type', at.graph.name('t')), sealed: true };
  if (at.random.chance(0.5)) type.fields = someFields(at, type.node, true);
  else type.constructors = at.random.several(2, 3, () => ({ ...part(at, 'C', type.node), ints: 1 }));
  for (const { node } of type.fields ?? type.constructors) at.graph.risks(node, 'warning');
  // It is exported without being in scope, so that no other code looks inside it.
  at.exported.set(type.name, { ...type, kind: 'abstract' });
  const operations = type.fields
    ? [maker(at, type), ...type.fields.map((field) => reader(at, type, field))]
    : [...type.constructors.map((constructor) => maker(at, type, constructor)), consumer(at, type)];
  return [
    { ml: `type ${type.name} =${representation(at, type)}`, mli: () => [`type ${type.name}`] },
    ...operations,
  ];
}

function equation(at) {
  const type = someType(at);
  if (!type) return;
  const member = declare(at, 'type', at.graph.name('t'));
  // Which of the two a bare constructor belongs to is for the compiler to say, so they stay together.
  at.graph.keeps(member.node, type.node);
  at.graph.keeps(type.node, member.node);
  define(at, { ...member, type });
  const text = () => `type ${member.name} = ${homePath(at, type)} =${representation(at, type)}`;
  return { ml: text(), mli: () => [text()] };
}

function exception(at) {
  const member = declare(at, 'exception', at.graph.name('E'));
  const original = at.random.chance(0.4) ? find(at, ({ kind }) => kind === 'exception') : undefined;
  const declaration = `exception ${member.name} of int`;
  const ml = original
    ? `exception ${member.name} = ${refer({ ...at, guard: member.node }, original)}`
    : declaration;
  define(at, { ...member, identity: original?.member.identity ?? member.node });
  return { ml, mli: () => [declaration] };
}

export const typeForms = [
  [5, concrete],
  [1, sealed],
  [1, equation],
  [1, exception],
];
