// What a place in the program can name, and what naming it keeps alive.
//
// A place, `at`, has:
//   random, graph  the program's choices and its liveness
//   scope          the members in scope, by name
//   path, owner    the enclosing module: its full path, and its node
//   guard          the node that stays exactly when the code written here does
//   item           the node of the enclosing value, if there is one
//   locals         the integer variables in scope
//
// A member has a `kind`, a `name` and a `node`. One that an `open` or an `include` brought has their nodes in
// `via`. A module has `members`. Whatever a signature may mention has its full path in `home`.

function* entries(members, prefix, via) {
  for (const member of members) {
    const entry = { member, prefix, via: [...via, ...(member.via ?? [])] };
    yield entry;
    if (member.kind === 'module')
      yield* entries(member.members, `${prefix}${member.name}.`, [...entry.via, member.node]);
  }
}

/** One of the ways to name a member that fits, if there is any. */
export function find(at, fits) {
  const found = [...entries(at.scope.values(), '', [])].filter(({ member }) => fits(member));
  // Without a bias to the nearest, few values would be used in their own module, and few could be hidden.
  return at.random.pick(at.random.chance(0.35) ? found.slice(-4) : found);
}

/** The path of an entry, for code that uses it. */
export function refer(at, { member, prefix, via }) {
  at.graph.keeps(at.guard, member.node, ...via);
  member.canHide = true;
  return prefix + member.name;
}

/** The same for a value, sometimes through a local open. */
export function referToValue(at, entry) {
  const path = refer(at, entry);
  const [module, { name }] = [entry.prefix.slice(0, -1), entry.member];
  if (!module || at.random.chance(0.85)) return path;
  return at.random.pick([`${module}.(${name})`, `(let open ${module} in ${name})`]);
}

/** The path to a member's definition. It holds in an interface too, where the opens are not in force. */
export function homePath(at, { home }) {
  return home.slice(home.findIndex((name, i) => name !== at.path[i])).join('.');
}

/** What to write before a constructor or a field of the type: any module that has it will do. */
export function qualifier(at, type) {
  at.graph.keeps(at.guard, type.node);
  const entry = find(at, (member) => member.kind === 'type' && member.type === type);
  if (!entry) return homePath(at, type).replace(/\w+$/, '');
  refer(at, entry);
  return entry.prefix;
}

/** A member of the enclosing module, which is not in scope until it is defined. */
export function declare(at, kind, name) {
  const node = at.graph.node(name);
  at.graph.keeps(node, at.owner);
  at.owner.declared.push(node);
  return { kind, name, node, home: [...at.path, name] };
}

export function define(at, member) {
  at.scope.set(member.name, member);
  at.exported.set(member.name, member);
}

/** The place inside a module. */
export function inside(at, { home, node }) {
  return {
    ...at,
    scope: new Map(at.scope),
    exported: new Map(),
    included: new Set(),
    path: home,
    owner: node,
  };
}

/** The place for code that stays only if these nodes do too. */
export function under(at, ...nodes) {
  return { ...at, guard: at.graph.all([at.guard, ...nodes]) };
}

export function local(at, name = at.graph.name('x')) {
  return { name, node: at.graph.node(name) };
}

export function binding(at, locals) {
  return { ...at, locals: [...at.locals, ...locals] };
}
