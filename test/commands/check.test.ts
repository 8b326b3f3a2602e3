import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';
import { assertRefuses, tiny } from './sample.ts';

// The tests follow one project through the life of a baseline.
const project = new Project(tiny);

test('check exits with 1 on findings, in any format', () => {
  const { status, stdout } = project.run('dune-prune check');
  assert.is(status, 1);
  assert.match(
    stdout,
    'File "lib/a.ml", line 2, characters 4-8:\nUnused value Lib.A.dead.\nTo remove: 1 value',
  );
  const json = project.run('dune-prune check --format json');
  assert.equal([json.status, JSON.parse(json.stdout).findings.map(({ name }) => name)], [1, ['Lib.A.dead']]);
  project.ok('dune-prune check --no-build --keep Lib.A.dead');
});

test('a baseline accepts the findings of today, by name', () => {
  assert.match(project.ok('dune-prune check --update-baseline').stdout, 'Recorded 1 finding');
  assert.match(project.read('prune/baseline.sexp'), /\n\(version 1\)\n\(value Lib\.A\.dead lib\/a\.ml\)\n$/);
  project.write({ 'lib/a.ml': `(* moved *)\n${tiny['lib/a.ml']}` });
  assert.is(project.ok('dune-prune check').stdout, 'No dead code to remove.\nKept: 1 in the baseline.\n');
  project.ok('dune-prune init && dune build @prune');
});

test('check and @prune act on new findings only', () => {
  project.write({ 'lib/a.ml': `${tiny['lib/a.ml']}let fresh = dead\n` });
  const { status, stdout } = project.run('dune-prune check');
  assert.equal([status, stdout.match(/Unused .*/g)], [1, ['Unused value Lib.A.fresh.']]);
  assert.is(project.run('dune build @prune').status, 1);
  project.ok('dune promote');
  assert.is(project.read('lib/a.ml'), tiny['lib/a.ml']);
});

test('an entry that no longer applies is pointed out, and does not fail', () => {
  project.write({ 'lib/a.ml': 'let used = 1\n' });
  for (const command of ['dune-prune check', 'dune build @prune'])
    assert.match(project.ok(command).output, 'The baseline no longer applies to Lib.A.dead.');
  assert.match(project.ok('dune-prune check --update-baseline').stdout, 'Recorded 0 findings');
  assert.is(project.ok('dune-prune check').stdout, 'No dead code to remove.\n');
});

test('a damaged baseline is an error that --update-baseline mends', () => {
  project.write({ 'prune/baseline.sexp': '(version 1)\n(value Lib.A.dead)\n' });
  assertRefuses(project.run('dune-prune check'), /baseline\.sexp", line 2.*\(KIND NAME FILE\)/);
  project.write({ 'prune/baseline.sexp': '(version 2)\n' });
  assertRefuses(project.run('dune-prune check'), 'needs a later dune-prune');
  project.ok('dune-prune check --update-baseline && dune-prune check --no-build');
});

test.run();
