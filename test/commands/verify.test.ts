// The aliases that a user names for verification.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';
import { assertRefuses } from './sample.ts';

const values = (names) => names.map((name) => `let ${name} = 1\n`).join('');
const all = ['used', 'one', 'two', 'audited', 'three', 'four'];

// The test reaches the source by a way that no dune file shows.
const audited = {
  'lib/a.ml': values(all),
  'lib/b.ml': values(['five']),
  'bin/main.ml': 'let () = print_int Lib.A.used\n',
  'audit/dune': '(rule (alias runtest) (deps run.sh (universe)) (action (run sh run.sh)))\n',
  'audit/run.sh':
    'grep -q "aud.ted" "$DUNE_SOURCEROOT/lib/a.ml" || { echo "the audit mark is gone"; exit 1; }\n',
};

test('a new failure is narrowed to the removal behind it, and the rest is offered', () => {
  const project = new Project(audited);
  project.ok('dune-prune init');
  project.write({ 'prune/config.sexp': '(verify @runtest)\n' });
  project.ok('! dune build @prune && dune promote');
  assert.equal([project.read('lib/a.ml'), project.read('lib/b.ml')], [values(['used', 'audited']), '']);
  assert.match(
    project.read('_build/default/prune/out/all.verified.sexp'),
    /Lib\.A\.audited.*keep.*@runtest.*the audit mark is gone/,
  );
  project.ok('dune build @prune @runtest');
});

test('without the setting no action runs', () => {
  const project = new Project(audited);
  project.ok('dune-prune clean -f');
  assert.is(project.read('lib/a.ml'), values(['used']));
});

test('what failed before the edits is ignored, and does not hide a new failure', () => {
  const project = new Project({
    ...audited,
    'red/dune': '(rule (alias runtest) (action (system "echo always red; exit 1")))\n',
  });
  project.ok('dune-prune clean -f --verify @runtest');
  assert.is(project.read('lib/a.ml'), values(['used', 'audited']));
});

test('an alias that does not exist is an error', () => {
  const project = new Project(audited);
  assertRefuses(
    project.run('dune-prune clean -f --verify @rnutest'),
    /\(verify @rnutest\) cannot be checked/,
  );
  assert.is(project.read('lib/a.ml'), values(all));
});

test.run();
