// Libraries outside the workspace, which each test builds and installs in a folder of its own.
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';

/** Each folder of `files` is a package. */
function install(files, site = new Project({}).path('site')) {
  const names = [...new Set(Object.keys(files).map((file) => file.split('/')[0]))];
  const stanzas = names.map((name) => [`${name}/dune`, `(library (name ${name}) (public_name ${name}))`]);
  const packages = names.map((name) => `(package (name ${name}))`).join('\n');
  const source = new Project({ ...Object.fromEntries(stanzas), ...files, 'dune-project': packages });
  source.ok('dune build @install');
  fs.rmSync(site, { recursive: true, force: true });
  fs.cpSync(source.path('_build/install/default/lib'), site, { recursive: true, dereference: true });
  return site;
}

function user(main, site, files = {}) {
  const project = new Project({
    'bin/dune': '(executable (name main) (libraries kit) (flags (:standard -w -32-69)))',
    'bin/main.ml': main,
    'bin/main.mli': '',
    ...files,
  });
  const env = { OCAMLPATH: site };
  const stanza = project.read('bin/dune');
  project.ok('dune-prune init', env);
  /** The source as a promotion would leave it. */
  return () => {
    const { output } = project.run('dune build @prune', env);
    assert.match(output, /dune-prune: (To remove|No dead code)/, output);
    project.ok('dune promote', env);
    const pruned = project.read('bin/main.ml');
    project.write({ 'bin/main.ml': main, 'bin/dune': stanza });
    return pruned;
  };
}

const kit = (text) => ({ 'kit/kit.ml': text, 'kit/kit.mli': 'val twice : int -> int' });
const doubling = 'let four = Kit.twice 2\nlet () = print_newline ()\n';

test('a call is judged by the code that is installed, and anew when only that changes', () => {
  const site = install(kit('let twice n = 2 * n'));
  const prune = user(doubling, site);
  assert.is(prune(), 'let () = print_newline ()\n');
  install(kit('let twice n = print_int n; 2 * n'), site);
  assert.is(prune(), doubling.replace('four', '_'));
});

test('with no typed tree, the worst is assumed', () => {
  const site = install(kit('let twice n = 2 * n'));
  fs.rmSync(`${site}/kit/kit.cmt`);
  assert.is(user(doubling, site)(), doubling.replace('four', '_'));
});

test('a damaged typed tree is as good as none', () => {
  const site = install(kit('let twice n = 2 * n'));
  fs.chmodSync(`${site}/kit/kit.cmt`, 0o644);
  fs.truncateSync(`${site}/kit/kit.cmt`, fs.statSync(`${site}/kit/kit.cmt`).size - 40);
  assert.is(user(doubling, site)(), doubling.replace('four', '_'));
});

test('the libraries that a library needs are read, although the compiler is not told of them', () => {
  const site = install({
    'deep/deep.ml': 'let twice n = 2 * n',
    ...kit('let twice n = Deep.twice n'),
    'kit/dune': '(library (name kit) (public_name kit) (libraries deep))',
  });
  const prune = user(doubling, site, { 'dune-project': '(implicit_transitive_deps false)' });
  assert.is(prune(), 'let () = print_newline ()\n');
});

test('a field stays if a library compares its type, under whatever name, and goes if it only hands it on', () => {
  const site = install({
    'kit/kit.ml': `let alike a b = Some a = Some b
let hash_of_list _ = 0
type 'a box = { held : 'a }
type 'a sealed
let seal (box : 'a box) : 'a sealed = Obj.magic box
let wrap held = seal { held }`,
  });
  const main = (note, value) => `type point = { x : int; y : int }
type label = { text : string${note} }
let point = { x = 1; y = 2 }
let label = { text = "a"${value} }
let () = Printf.printf "%d %b %s %d" point.x (Kit.alike point point) label.text (Kit.hash_of_list [ label ])
let () = print_int (List.length [ Kit.wrap label ])
`;
  assert.is(user(main('; note : int', '; note = 0'), site)(), main('', ''));
});

test('the last link stays to a module that changes something when it is loaded, or links one that does', () => {
  const site = install({
    'kit/loud.ml': 'let () = print_string "loaded"\nlet level () = 1',
    'kit/front.ml': 'let level () = Loud.level ()',
    'kit/quiet.ml':
      'let table : (int, int) Hashtbl.t = Hashtbl.create 1\nlet level () = Hashtbl.length table',
  });
  const staying = 'let front () = Kit.Front.level ()\nlet () = print_newline ()\n';
  assert.is(user(`let quiet () = Kit.Quiet.level ()\n${staying}`, site)(), staying);
});

test('what implements an installed virtual library stays', () => {
  const site = install({
    'kit/dune': '(library (name kit) (public_name kit) (virtual_modules clock))',
    'kit/clock.mli': 'val now : unit -> int\nval zone : string',
  });
  const project = new Project({
    'lib/dune': '(library (name lib) (implements kit) (flags (:standard -w -32)))',
    'lib/clock.ml': 'let now () = 1\nlet zone = "UTC"\nlet spare = 0\n',
    'bin/main.ml': 'let () = print_int (Kit.Clock.now ())',
  });
  project.ok('dune-prune clean --force', { OCAMLPATH: site });
  assert.is(project.read('lib/clock.ml'), 'let now () = 1\nlet zone = "UTC"\n');
});

test.run();
