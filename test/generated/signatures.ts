// Named signatures, and all that is matched against them: modules, packed modules and functors' arguments.
import { shaped } from './expressions.ts';
import { group, items } from './layout.ts';
import { moduleItem, structure } from './modules.ts';
import { declare, define, find, homePath, inside, refer } from './scope.ts';
import { functionBinding, plainFunction, value, valueForms, valueItem } from './values.ts';

const someSignature = (at) => find(at, ({ kind }) => kind === 'signature')?.member;

/** Each `val` of a named signature is a slot: using it through one module keeps it in all that match. */
function namedSignature(at) {
  const member = declare(at, 'signature', at.graph.name('S'));
  const base = at.random.chance(0.25) ? someSignature(at) : undefined;
  const own = at.random.several(
    1,
    3,
    () => value({ ...at, owner: at.graph.node() }, 'function', 'int -> int')[0],
  );
  if (base) at.graph.keeps(member.node, base.node);
  const lines = [
    ...(base ? [`include ${homePath(at, base)}`] : []),
    ...own.map(({ name }) => `val ${name} : int -> int`),
  ];
  define(at, { ...member, slots: [...(base?.slots ?? []), ...own] });
  const text = () => `module type ${member.name} = sig${items(at, lines)}end`;
  return { ml: text(), mli: () => [text()] };
}

/** A structure that matches the signature, for as long as `owner` stays. */
function implementation(at, signature, owner) {
  const within = inside(at, { home: at.path, node: owner });
  at.graph.keeps(owner, signature.node);
  const texts = at.random.shuffled(signature.slots).map((slot) => {
    const { member, text } = functionBinding(within, slot.name);
    at.graph.keeps(at.graph.all([owner, slot.node]), member.node);
    define(within, member);
    return `let ${text}`;
  });
  return `struct${items(at, texts)}end`;
}

function implementing(at) {
  const signature = someSignature(at);
  if (!signature) return;
  const member = { ...declare(at, 'module', at.graph.name('M')), members: signature.slots, signature };
  const constraint = `: ${homePath(at, signature)}`;
  return moduleItem(at, member, `${constraint} = ${implementation(at, signature, member.node)}`, constraint);
}

/** Two modules of one signature, which may call each other. An argument that shrinks ends the calls. */
function recursiveModules(at) {
  const signature = someSignature(at);
  if (!signature) return;
  const members = [0, 1].map(() => ({
    ...declare(at, 'module', at.graph.name('M')),
    members: signature.slots,
    signature,
  }));
  const head = ({ name }) => `${name} : ${homePath(at, signature)}`;
  const bindings = members.map((member, i) => {
    at.graph.keeps(member.node, signature.node);
    const texts = signature.slots.map((slot) => {
      const [other, next, marker] = [members[1 - i], at.random.pick(signature.slots), at.graph.marker()];
      at.graph.keeps(at.graph.all([member.node, slot.node], marker), other.node, next.node);
      return `let ${slot.name} n = if n land 3 = 0 then ${marker} else ${other.name}.${next.name} (n - 1)`;
    });
    return `${head(member)} = struct${items(at, texts)}end`;
  });
  for (const member of members) define(at, member);
  return {
    ml: `module rec ${group(at, bindings)}`,
    mli: () => members.map((member) => `module ${head(member)}`),
  };
}

function unpacked(at) {
  const entry = find(at, shaped('packed'));
  if (!entry) return;
  const { signature } = entry.member;
  const member = { ...declare(at, 'module', at.graph.name('M')), members: signature.slots, signature };
  return moduleItem(
    at,
    member,
    `= (val ${refer({ ...at, guard: member.node }, entry)})`,
    `: ${homePath(at, signature)}`,
  );
}

function argument(at, signature, guard) {
  const entry =
    at.random.chance(0.6) && find(at, (member) => member.kind === 'module' && member.signature === signature);
  return entry ? refer({ ...at, guard }, entry) : implementation(at, signature, guard);
}

function packing(at) {
  const signature = someSignature(at);
  if (!signature) return;
  const path = homePath(at, signature);
  const [member] = value(at, 'packed', `(module ${path})`);
  const ml = `let ${member.name} = (module ${argument(at, signature, member.node)} : ${path})`;
  return valueItem(at, [{ ...member, signature }], ml);
}

function functor(at) {
  const signature = someSignature(at);
  if (!signature) return;
  const [member, name] = [declare(at, 'functor', at.graph.name('F')), at.graph.name('X')];
  const within = { ...inside(at, member), loaded: member.node, effects: [], isLoud: at.random.chance(0.25) };
  within.scope.set(name, { kind: 'module', name, node: member.node, members: signature.slots });
  at.graph.keeps(member.node, signature.node);
  const usesParameter = () =>
    plainFunction(within, { member: at.random.pick(signature.slots), prefix: `${name}.`, via: [] });
  const { members, ml, mli } = structure(within, 4, false, [[20, usesParameter], ...valueForms(within)]);
  const path = homePath(at, signature);
  const head = at.random.pick([`(${name} : ${path}) =`, `= functor (${name} : ${path}) ->`]);
  const made = { ...member, parameter: signature, result: members, hasEffects: within.effects.length > 0 };
  return moduleItem(at, made, `${head} struct${ml}end`, `(_ : ${path}) : sig${mli}end`);
}

function application(at) {
  const entry = find(at, ({ kind, hasEffects }) => kind === 'functor' && (at.isLoud || !hasEffects));
  if (!entry) return;
  const { parameter, result, hasEffects } = entry.member;
  const member = declare(at, 'module', at.graph.name('M'));
  if (hasEffects) {
    at.graph.keeps(at.loaded, member.node);
    at.graph.risks(at.unit, 'loading');
  }
  const ml = `= ${refer({ ...at, guard: member.node }, entry)} (${argument(at, parameter, member.node)})`;
  const members = at.isDescribed ? result.filter(shaped('function')) : result;
  const mli = items(
    at,
    members.map(({ name, annotation }) => `val ${name} : ${annotation}`),
  );
  const unlisted = result.filter((each) => !members.includes(each)).map(({ name }) => name);
  return moduleItem(at, { ...member, members, unlisted }, ml, `: sig${mli}end`);
}

export const signatureForms = [
  [2, namedSignature],
  [2, implementing],
  [1, recursiveModules],
  [2, packing],
  [2, unpacked],
  [3, functor],
  [5, application],
];
