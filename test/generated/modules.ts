// Structures, and the items of the module language.
import { shaped } from './expressions.ts';
import { items } from './layout.ts';
import { declare, define, find, homePath, inside, refer } from './scope.ts';
import { typeForms } from './types.ts';
import { functionBinding, plainFunction, value, valueForms, valueItem } from './values.ts';

/** Fills a module. If it has a signature of its own, that hides some of the values. */
export function structure(at, size, hides, forms = itemForms(at)) {
  const all = at.random.several(Math.ceil(size / 2), size, () => at.random.attempt(forms, at)).flat();
  for (const member of hides ? [...at.exported.values()] : [])
    if (member.kind === 'value' && member.canHide && !member.via && at.random.chance(0.5))
      at.exported.delete(member.name);
  const [ml, mli] = [all.map((item) => item.ml), all.flatMap((item) => item.mli())];
  return { members: [...at.exported.values()], ml: items(at, ml), mli: items(at, mli) };
}

const someModule = (at) => find(at, (member) => member.kind === 'module' && !member.isLibrary);
const someSignature = (at) => find(at, ({ kind }) => kind === 'signature')?.member;

function moduleItem(at, member, ml, mli) {
  define(at, member);
  return { ml: `module ${member.name} ${ml}`, mli: () => [`module ${member.name} ${mli}`] };
}

function submodule(at) {
  if (at.depth >= 2) return;
  const [member, hides] = [declare(at, 'module', at.graph.name('M')), at.random.chance(0.4)];
  const within = { ...inside(at, member), depth: at.depth + 1, isDescribed: at.isDescribed || hides };
  const { members, ml, mli } = structure(within, 5, hides);
  const constraint = `: sig${mli}end`;
  return moduleItem(
    at,
    { ...member, members },
    `${hides ? `${constraint} ` : ''}= struct${ml}end`,
    constraint,
  );
}

function alias(at) {
  const target = someModule(at)?.member;
  if (!target) return;
  const member = declare(at, 'module', at.graph.name('A'));
  at.graph.keeps(member.node, target.node);
  const text = `= ${homePath(at, target)}`;
  return moduleItem(at, { ...member, members: target.members, signature: target.signature }, text, text);
}

/** The members that an `open` or an `include` brings, which keep it when they are used. */
function brought(at, members, node) {
  at.graph.keeps(node, at.owner);
  // A bare constructor may resolve to this copy of its type, whichever copy was meant.
  for (const { kind, type } of members) if (kind === 'type') at.graph.keeps(type.node, node);
  return members.map((member) => ({ ...member, via: [...(member.via ?? []), node] }));
}

function opening(at) {
  const entry = someModule(at);
  if (!entry?.member.members.some(shaped('function'))) return;
  const node = at.graph.node();
  const ml = `open ${refer({ ...at, guard: node }, entry)}`;
  const members = brought(at, entry.member.members, node);
  for (const member of members) at.scope.set(member.name, member);
  const member = at.random.pick(members.filter(shaped('function')));
  return [{ ml, mli: () => [] }, plainFunction(at, { member, prefix: '', via: member.via })];
}

function inclusion(at) {
  const target = someModule(at)?.member;
  if (!target || target.members.some(({ name }) => at.exported.has(name) || at.included.has(name))) return;
  const [node, path] = [at.graph.node(), homePath(at, target)];
  at.graph.keeps(node, target.node);
  const members = brought(at, target.members, node);
  for (const member of members) at.included.add(member.name);
  if (at.isDescribed && at.random.chance(0.5)) {
    const listed = members.filter((member) => shaped('function')(member) && at.random.chance(0.7));
    for (const member of members) at.scope.set(member.name, member);
    return valueItem(at, listed, `include ${path}`);
  }
  for (const member of members) define(at, member);
  return { ml: `include ${path}`, mli: () => [`include module type of struct include ${path} end`] };
}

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
  if (hasEffects) at.graph.keeps(at.loaded, member.node);
  const ml = `= ${refer({ ...at, guard: member.node }, entry)} (${argument(at, parameter, member.node)})`;
  const members = at.isDescribed ? result.filter(shaped('function')) : result;
  const mli = items(
    at,
    members.map(({ name, annotation }) => `val ${name} : ${annotation}`),
  );
  return moduleItem(at, { ...member, members }, ml, `: sig${mli}end`);
}

function itemForms(at) {
  return [
    ...valueForms(at),
    ...typeForms,
    [3, submodule],
    [2, alias],
    [2, opening],
    [2, inclusion],
    [2, namedSignature],
    [2, implementing],
    [2, packing],
    [3, functor],
    [5, application],
  ];
}
