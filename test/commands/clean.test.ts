import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project, succeeds } from '../project.ts';
import { assertHolds, assertRefuses, pruned, sample, sourceTree, tiny } from './sample.ts';
import { traced } from './traced.ts';

test('only --force changes anything without a terminal, and the plan is verified once', () => {
  const project = new Project(sample);
  const before = sourceTree(project);
  const asked = traced(project, 'echo y | dune-prune clean');
  assert.equal([asked.status, asked.work], [0, ['lib.facts', 'main.facts', 'scratch build', 'unit.facts']]);
  assert.match(
    asked.stdout,
    /^--- a\/lib\/a\.ml\n[^]*^-let inner = 2\n[^]*Nothing was changed\. Pass --force/m,
  );
  assert.match(project.ok('dune-prune clean --dry-run -f').stdout, 'Leave out --dry-run');
  assert.equal(sourceTree(project), before);

  const forced = traced(project, 'cd bin && dune-prune clean -f');
  assert.equal([forced.status, forced.work], [0, []]);
  assert.match(forced.stdout, 'Changed 2 files.');
  assert.equal(sourceTree(project), { ...before, ...pruned });
  const second = traced(project, 'dune-prune clean -f');
  assert.match(second.stdout, /^No dead code to remove\./);
  assert.not.ok(second.work.includes('scratch build'));
});

test('--step-wise edits interfaces only, and a plain clean then mends the failing build', () => {
  const project = new Project({ ...sample, dune: '(env (_ (flags (:standard -w @32))))' });
  project.ok('dune-prune clean -f -s');
  assertHolds(project, { 'lib/a.ml': sample['lib/a.ml'], 'lib/a.mli': pruned['lib/a.mli'] });
  assert.match(project.run('dune build').stderr, /unused.value.declaration|warning 32/);
  project.ok('dune-prune clean -f');
  assertHolds(project, pruned);
  assert.is(project.ok('dune exec bin/main.exe').stdout, '2');
});

test('a build that fails only on unused code is mended', () => {
  const project = new Project({
    'bin/main.ml': 'open List\n\nlet () =\n  let unused = 1 in\n  print_int 2\n',
  });
  assert.is(project.run('dune build').status, 1);
  project.ok('dune-prune clean -f');
  assert.is(project.read('bin/main.ml'), 'let () =\n  print_int 2\n');
  assert.is(project.ok('dune build').output, '');
});

test('that also holds in a workspace that lists its contexts', () => {
  const project = new Project({
    'dune-workspace': '(lang dune 2.9)\n(context (default (name only)))\n',
    'bin/main.ml': 'open List\nlet () = print_int 2\n',
  });
  assertRefuses(project.run('dune-prune clean -f'), 'Add (merlin) to the context only');
  project.write({ 'dune-workspace': '(lang dune 2.9)\n(context (default (name only) (merlin)))\n' });
  project.ok('dune-prune clean -f');
  assert.is(project.read('bin/main.ml'), 'let () = print_int 2\n');
});

test('a build of which nothing is left is refused', () => {
  const broken = `${tiny['lib/a.ml']}let () = print_string used\n`;
  const project = new Project({ ...tiny, 'lib/a.ml': broken });
  assertRefuses(project.run('dune-prune clean -f'), /The project does not build\..*lib\/a\.ml/);
  assert.is(project.read('lib/a.ml'), broken);
});

test('a stanza that does not compile keeps what it names, and the rest is cleaned', () => {
  const project = new Project({ ...tiny, 'bin/main.ml': 'let () = print_string Lib.A.used\n' });
  assert.match(
    project.ok('dune-prune clean -f').stderr,
    /main does not compile.*bin\/main\.ml, line 1: Error/,
  );
  assert.is(project.read('lib/a.ml'), 'let used = 1\n');
});

const twoLibraries = {
  'lib/a.ml': 'let used = 1\nlet for_other = 2\nlet dead = 3\n',
  'other/dune': '(library (name other) (libraries lib))\n',
  'other/b.ml': 'let dead = Lib.A.for_other\n',
  'bin/main.ml': tiny['bin/main.ml'],
};

for (const flags of ['lib', '--exclude-dirs other,bin']) {
  test(`with \`${flags}\`, other code is not edited and keeps what it uses`, () => {
    const project = new Project(twoLibraries);
    project.ok(`dune-prune clean -f ${flags}`);
    assertHolds(project, { ...twoLibraries, 'lib/a.ml': 'let used = 1\nlet for_other = 2\n' });
  });
}

test('--delete-files deletes dead files and mends the lists of modules', () => {
  const project = new Project({
    ...tiny,
    'lib/dune':
      '; é\n(library\n (name lib)\n (modules a gone Hidden\n  sigs)\n (private_modules hidden)\n (modules_without_implementation sigs))\n',
    'lib/gone.ml': 'let f = Hidden.g\n',
    'lib/gone.mli': 'val f : Sigs.t\n',
    'lib/hidden.ml': 'let g = 1\n',
    'lib/sigs.mli': 'type t = int\n',
  });
  const { stdout } = project.ok('dune-prune clean -f --delete-files');
  assert.match(stdout, '--- a/lib/gone.ml\n+++ /dev/null\n');
  assert.not.match(stdout, 'Ready to delete');
  assert.equal(fs.readdirSync(project.path('lib')).sort(), ['a.ml', 'dune']);
  assert.is(project.read('lib/dune'), '; é\n(library\n (name lib)\n (modules a))\n');
  assert.is(project.ok('dune exec bin/main.exe').stdout, '1');
});

test('--delete-files also deletes a file that an earlier clean emptied', () => {
  const project = new Project({
    ...tiny,
    'lib/dune':
      '(library (name lib) (modules (:standard \\ extra)))\n(library (name extra) (modules extra))\n',
    'lib/extra.ml': 'let gone = 1\n',
  });
  assert.match(project.ok('dune-prune clean -f').stdout, 'Ready to delete: lib/extra.ml.');
  assert.is(project.read('lib/extra.ml'), '');
  assert.match(project.ok('dune-prune clean -f --delete-files').stdout, 'Changed 2 files.');
  assert.not.ok(fs.existsSync(project.path('lib/extra.ml')));
  assert.is(
    project.read('lib/dune'),
    '(library (name lib) (modules (:standard)))\n(library (name extra) (modules))\n',
  );
  project.ok('dune build');
});

test('--delete-files removes the stanza and the sources of a library that nothing needs', () => {
  const project = new Project({
    ...tiny,
    'lib/dune':
      '(library\n (name lib)\n (modules a)\n (libraries old))\n\n(library\n (name older)\n (modules b))\n',
    'lib/b.ml': 'let b = 1\n',
    'old/dune': '(library (name old) (libraries older))\n',
    'old/old.ml': 'let () = print_int Older.B.b\n',
    'old/old.mli': '',
  });
  project.ok('dune-prune clean -f --delete-files --kinds all');
  assert.is(project.read('lib/dune'), '(library\n (name lib)\n (modules a))\n');
  assert.equal(fs.readdirSync(project.path('lib')).sort(), ['a.ml', 'dune']);
  assert.equal(fs.existsSync(project.path('old')) ? fs.readdirSync(project.path('old')) : [], []);
  assert.is(project.ok('dune exec bin/main.exe').stdout, '1');
  project.ok('dune-prune check --kinds all');
});

(succeeds('ocamlformat --version') ? test : test.skip)(
  'formatted files stay formatted, and others are not',
  () => {
    const project = new Project({
      '.ocamlformat': '',
      'lib/a.ml':
        'type t = A_rather_long_constructor_name | Another_rather_long_constructor_name | Short\nlet used = [ Short ]\nlet dead = 1\n',
      'lib/b.ml': 'let used   =   1\nlet dead = 2\n',
      'bin/main.ml': 'let () = print_int (List.length Lib.A.used + Lib.B.used)\n',
    });
    const untidy = project.read('lib/b.ml');
    project.run('dune build @fmt --auto-promote');
    project.write({ 'lib/b.ml': untidy });
    project.ok('dune-prune clean -f');
    assert.not.match(project.read('lib/a.ml'), 'dead');
    assert.is(project.read('lib/b.ml'), 'let used   =   1\n');
    project.write({ 'lib/b.ml': 'let used = 1\n' });
    project.ok('dune build @fmt');
  },
);

test.run();
