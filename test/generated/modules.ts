// Structures, and the items that nest, rename, open and include them.
import { shaped } from './expressions.ts';
import { items } from './layout.ts';
import { declare, define, find, homePath, inside, refer } from './scope.ts';
import { shapeItems } from './shapes.ts';
import { signatureForms } from './signatures.ts';
import { typeForms } from './types.ts';
import { plainFunction, value, valueForms, valueItem } from './values.ts';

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

export function moduleItem(at, member, ml, mli) {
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

/** A module seen through a signature that lists some of its functions, or that is its own. */
function restriction(at) {
  const target = someModule(at)?.member;
  const offered = target?.members.filter(shaped('function')) ?? [];
  if (offered.length === 0) return;
  const member = declare(at, 'module', at.graph.name('R'));
  at.graph.keeps(member.node, target.node);
  const members = at.random
    .shuffled(offered)
    .slice(0, at.random.between(1, 3))
    .map((original) => {
      const [copy] = value(inside(at, member), 'function', 'int -> int', original.name);
      at.graph.keeps(copy.node, original.node, ...(original.via ?? []));
      return copy;
    });
  const listed = `sig${items(
    at,
    members.map(({ name }) => `val ${name} : int -> int`),
  )}end`;
  const path = homePath(at, target);
  const ml = at.random.attempt([
    [2, () => `: ${listed} = ${path}`],
    [1, () => `= (${path} : ${listed})`],
    [
      1,
      () =>
        offered.length === target.members.length && members.length === offered.length
          ? `: module type of ${path} = ${path}`
          : undefined,
    ],
  ]);
  return moduleItem(at, { ...member, members }, ml, `: ${listed}`);
}

function anonymousInclusion(at) {
  const all = at.random.several(1, 3, () => at.random.attempt(valueForms(at), at));
  return {
    ml: `include struct${items(
      at,
      all.map(({ ml }) => ml),
    )}end`,
    mli: () => all.flatMap(({ mli }) => mli()),
  };
}

/** The members that an `open` or an `include` brings, which keep it when they are used. */
function brought(at, members, node) {
  at.graph.keeps(node, at.owner);
  // A bare constructor may resolve to this copy of its type, whichever copy was meant.
  for (const { kind, type } of members) if (kind === 'type') at.graph.keeps(type.node, node);
  for (const member of members) if (member.kind === 'box') at.graph.keeps(member.node, node);
  return members.map((member) => ({ ...member, via: [...(member.via ?? []), node] }));
}

/** Within its own file, a module also has the items that its interface leaves out. */
const wouldHide = (at, { unlisted = [] }) => unlisted.some((name) => at.scope.has(name));

function opening(at) {
  const entry = someModule(at);
  if (!entry?.member.members.some(shaped('function')) || wouldHide(at, entry.member)) return;
  const node = at.graph.node();
  const ml = `open ${refer({ ...at, guard: node }, entry)}`;
  const members = brought(at, entry.member.members, node);
  for (const member of members) at.scope.set(member.name, member);
  const member = at.random.pick(members.filter(shaped('function')));
  return [{ ml, mli: () => [] }, plainFunction(at, { member, prefix: '', via: member.via })];
}

function inclusion(at) {
  const target = someModule(at)?.member;
  if (
    !target ||
    wouldHide(at, target) ||
    target.members.some(({ name }) => at.exported.has(name) || at.included.has(name))
  )
    return;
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

function itemForms(at) {
  return [
    ...valueForms(at),
    ...typeForms,
    ...shapeItems(),
    [3, submodule],
    [2, alias],
    [2, opening],
    [2, inclusion],
    [2, restriction],
    [1, anonymousInclusion],
    ...signatureForms,
  ];
}
