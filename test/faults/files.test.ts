// What may be written, and what writing preserves.
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertHolds, assertRefuses, tiny } from '../commands/sample.ts';
import { Project } from '../project.ts';
import { sabotaged } from './sabotaged.ts';

const PRUNED = 'let used = 1\n';

test('a read-only source stops clean before any write, and modes survive', () => {
  const files = { ...tiny, 'lib/b.ml': 'let gone = 1\n' };
  const project = new Project(files);
  fs.chmodSync(project.path('lib/a.ml'), 0o750);
  fs.chmodSync(project.path('lib/b.ml'), 0o444);
  const { status, stderr } = project.run('dune-prune clean -f');
  assert.is(status, 2);
  assert.match(stderr, /^dune-prune: lib\/b\.ml is read-only, so nothing was written\..*\n$/);
  assertHolds(project, files);
  project.ok('dune-prune clean -f --read-only lib/b.ml');
  assertHolds(project, { ...files, 'lib/a.ml': PRUNED });
  assert.is(fs.statSync(project.path('lib/a.ml')).mode & 0o777, 0o750);
});

for (const command of ['dune-prune clean -f', 'dune-prune init && dune build @prune; dune promote']) {
  test(`links survive, and those that lead outside are not written through: ${command}`, () => {
    const outside = { '../b.ml': tiny['lib/a.ml'], '../far/c.ml': tiny['lib/a.ml'] };
    const project = new Project({
      ...outside,
      '../far/dune': '(library (name far))\n',
      'shared/a.ml': tiny['lib/a.ml'],
      'lib/dune': '(library (name lib) (libraries far))\n',
      'bin/main.ml': 'let () = print_int (Lib.A.used + Lib.B.used + Far.C.used)\n',
    });
    const links = { 'lib/a.ml': '../shared/a.ml', 'lib/b.ml': '../../b.ml', far: '../far' };
    for (const [link, target] of Object.entries(links)) fs.symlinkSync(target, project.path(link));
    const { output } = project.ok(command);
    assert.is(project.read('shared/a.ml'), PRUNED, output);
    assertHolds(project, outside);
    for (const [link, target] of Object.entries(links))
      assert.is(fs.readlinkSync(project.path(link)), target);
  });
}

test('a line directive that names a file outside does not lead there', () => {
  const project = new Project({ ...tiny, '../a.ml': tiny['lib/a.ml'] });
  project.write({ 'lib/a.ml': `# 1 "${project.path('../a.ml')}"\n${tiny['lib/a.ml']}` });
  project.ok('dune-prune clean -f && dune build');
  assert.is(project.read('../a.ml'), tiny['lib/a.ml']);
});

test('our folder is not written through a link that leads outside', () => {
  const project = new Project(tiny);
  fs.mkdirSync(project.path('../elsewhere'));
  fs.symlinkSync('../elsewhere', project.path('prune'));
  for (const words of ['init', 'check --update-baseline'])
    assertRefuses(project.run(`dune-prune ${words}`), 'leads outside the workspace');
  assert.equal(fs.readdirSync(project.path('../elsewhere')), []);
});

test('a baseline that is a link stays one', () => {
  const project = new Project({ ...tiny, 'ci/accepted.sexp': '', 'prune/config.sexp': '' });
  fs.symlinkSync('../ci/accepted.sexp', project.path('prune/baseline.sexp'));
  project.ok('dune-prune check --update-baseline');
  assert.match(project.read('ci/accepted.sexp'), '(value Lib.A.dead lib/a.ml)');
});

test('a file that changes after the analysis is not overwritten', () => {
  const project = new Project(tiny);
  const edit = { strike: `!echo '(* mine *)' >> '${project.path('lib/a.ml')}'`, on: '^spawn.*scratch' };
  const { status, stderr } = sabotaged(project, 'dune-prune clean -f', edit);
  assert.is(status, 2);
  assert.match(stderr, 'lib/a.ml has changed since it was analysed, so nothing was written.');
  assert.is(project.read('lib/a.ml'), `${tiny['lib/a.ml']}(* mine *)\n`);

  const { output } = sabotaged(project, 'dune-prune init && dune build @prune; dune promote', edit);
  assert.match(output, 'lib/a.ml changed while the plan was being verified');
  assert.is(project.read('lib/a.ml'), `${tiny['lib/a.ml']}(* mine *)\n(* mine *)\n`);
});

test('a use that is added after the analysis, in a file that is not edited, stops clean too', () => {
  const project = new Project(tiny);
  const edit = { strike: "!echo 'let () = print_int Lib.A.dead' >> bin/main.ml", on: 'write.*verdicts' };
  const { status, stderr } = sabotaged(project, 'dune-prune clean -f', edit);
  assert.is(status, 2);
  assert.match(stderr, 'bin/main.ml has changed since it was analysed');
  assert.is(project.read('lib/a.ml'), tiny['lib/a.ml']);
});

test.run();
