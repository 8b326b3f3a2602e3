// A seed to a program: a few libraries and an executable, in a folder of their own.
import { file, items } from './layout.ts';
import { Liveness } from './liveness.ts';
import { structure } from './modules.ts';
import { Random } from './random.ts';
import { inside } from './scope.ts';
import { statement } from './values.ts';

/** Adds a unit to the scope, and returns it. */
function unit(at, files, folder) {
  // dune links in the order of dependency and then of name, so the two must not agree.
  const name = at.graph.name(`U${at.random.pick([...'abcdef'])}`);
  const member = { kind: 'module', name, node: at.graph.node(), home: [...at.path, name] };
  const [isDescribed, isLoud] = [at.random.chance(0.5), at.random.chance(at.loudness)];
  const size = at.random.pick([2, 6, 10, 14]);
  const within = { ...inside(at, member), isDescribed, isLoud, unit: at.graph.all([at.graph.root], name) };
  const { members, ml, mli } = structure(within, size, isDescribed);
  files[`${folder}/${name.toLowerCase()}.ml`] = file(at, ml);
  if (isDescribed) files[`${folder}/${name.toLowerCase()}.mli`] = file(at, mli);
  at.scope.set(name, { ...member, members });
  return at.scope.get(name);
}

function library(at, files, folder, name, earlier) {
  const isWrapped = at.random.chance(0.75);
  const wrapper = { kind: 'module', name: name[0].toUpperCase() + name.slice(1), node: at.graph.root };
  const within = isWrapped ? inside(at, { ...wrapper, home: [wrapper.name] }) : at;
  const members = at.random.several(1, 4, () => unit(within, files, folder));
  if (isWrapped) at.scope.set(wrapper.name, { ...wrapper, members, isLibrary: true });
  const wrapping = isWrapped ? '' : ' (wrapped false)';
  files[`${folder}/dune`] = `(library (name ${name})${wrapping} (libraries ${earlier.join(' ')}))\n`;
}

export function generate(seed) {
  const [random, graph, folder, files] = [new Random(seed), new Liveness(), `seed${seed}`, {}];
  const at = {
    random,
    graph,
    scope: new Map(),
    path: [],
    owner: graph.root,
    guard: graph.root,
    loaded: graph.root,
    unit: graph.root,
    locals: [],
    effects: [],
    depth: 0,
    loudness: random.pick([0, 0.25, 0.6]),
    compares: random.chance(0.4),
    watches: random.chance(0.3),
  };
  const libraries = random.several(2, 3, (i) => `${folder}_lib${i}`);
  libraries.forEach((name, i) => library(at, files, `${folder}/lib${i}`, name, libraries.slice(0, i)));
  random.several(0, 1, () => unit(at, files, `${folder}/bin`));
  const statements = random.several(2, random.pick([6, 14, 30]), () => statement(at).ml);
  files[`${folder}/bin/main.ml`] = file(at, items(at, [...statements, 'let () = Gc.full_major ()']));
  // Bytecode builds in half the time.
  files[`${folder}/bin/dune`] = `(executable (name main) (modes byte) (libraries ${libraries.join(' ')}))\n`;
  return { seed, folder, files, graph };
}
