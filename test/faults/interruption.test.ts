// Runs that are killed or run out of room. Each source stays whole, and the next run finishes the job.
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertHolds, assertRefuses, sourceTree } from '../commands/sample.ts';
import { Project } from '../project.ts';
import { sabotaged } from './sabotaged.ts';

// Two files change, so a run can stop between them.
const old = { 'bin/a.ml': 'let used = 1\nlet dead = 2\n', 'bin/a.mli': 'val used : int\nval dead : int\n' };
const pruned = { 'bin/a.ml': 'let used = 1\n', 'bin/a.mli': 'val used : int\n' };
const project = new Project({ ...old, 'bin/main.ml': 'let () = print_int A.used\n' });
const start = sourceTree(project);
const STATE = project.path('_build/.dune-prune');
const CLEAN = 'dune-prune clean -f';
const SECOND_FILE = '^rename.*journal/1 ';

function assertWhole(step) {
  for (const name of Object.keys(old))
    assert.ok([old[name], pruned[name]].includes(project.read(name)), `${name} is torn after ${step}`);
}

function assertNoLitter(step) {
  const litter = fs
    .readdirSync(STATE, { recursive: true })
    .filter((name) => !/^(facts(\/default(\/\w+\.facts)?)?|verdicts(\/\w+)?|offered|reported)$/.test(name))
    // A scratch folder stays only if its run ended well.
    .filter((name) => !name.startsWith('scratch') || !fs.existsSync(`${STATE}/scratch/.dune-prune-ledger`));
  assert.equal(litter, [], `left behind after ${step}`);
}

function assertRecovers(step, env = {}) {
  assertWhole(step);
  const { status, output } = sabotaged(project, CLEAN, {}, env);
  assert.is(status, 0, `after ${step}:\n${output}`);
  assert.equal(sourceTree(project), { ...start, ...pruned }, `not finished after ${step}`);
  assertNoLitter(step);
}

/** Strikes at the first matching step, then at the second, and so on until a run gets through. */
function atEachStep(strike, on, env, check) {
  for (let at = 1; ; at++) {
    project.write(old);
    const result = sabotaged(project, CLEAN, { strike, on, at }, env);
    if (!result.struck) return at - 1;
    check(result);
    assertRecovers(result.struck, env);
  }
}

test('clean is killed at each stage before it writes', () => {
  const stages = ['^spawn', 'write.*\\.facts', '^copyFile', '^spawn.*scratch', 'write.*verdicts'];
  for (const on of stages) {
    project.write(old);
    fs.rmSync(STATE, { recursive: true, force: true });
    assert.match(sabotaged(project, CLEAN, { strike: 'SIGKILL', on }).struck, new RegExp(on));
    assertHolds(project, old);
    assertRecovers(on);
  }
});

test('clean is killed at each step of its journal', () => {
  const steps = atEachStep('SIGKILL', '^(write|rename).*journal|^rm.*steps\\.json$', {}, ({ status }) =>
    assert.is.not(status, 0),
  );
  assert.ok(steps >= 7, `only ${steps} steps`);
});

test('the same with the build folder on another disk', () => {
  const steps = atEachStep('SIGKILL', '^(write|rename).*bin/\\.a\\.ml', { OTHER_DISK: '1' }, () => {});
  assert.is(steps, 4);
});

test('a full disk changes no source', () => {
  const steps = atEachStep('ENOSPC', '^write.*journal', {}, ({ status, stderr }) => {
    assert.equal([status, /^dune-prune: The disk is full.*\n$/.test(stderr)], [2, true], stderr);
    assertHolds(project, old);
    assertNoLitter('a full disk');
  });
  assert.is(steps, 3);
});

test('a failure between two files says how to finish, and so do the other commands', () => {
  project.write(old);
  const { status, stderr } = sabotaged(project, CLEAN, { strike: 'EIO', on: SECOND_FILE });
  assert.is(status, 2);
  assert.match(stderr, /EIO.*`dune-prune clean` again/);
  assertRefuses(project.run('dune-prune check'), /cut short.*`dune-prune clean`/);
  assertRecovers('a failed rename');
});

test('a journal is dropped once the user has restored the sources', () => {
  project.write(old);
  sabotaged(project, CLEAN, { strike: 'SIGKILL', on: SECOND_FILE });
  project.write(old);
  assert.match(project.ok('dune-prune clean').stdout, 'Nothing was changed.');
  assertHolds(project, old);
  assertNoLitter('restoring');
});

test('finishing a journal leaves alone a file that was edited since', () => {
  project.write({ ...old, 'bin/main.ml': `${start['bin/main.ml']}type gone = int\n` });
  sabotaged(project, CLEAN, { strike: 'SIGKILL', on: SECOND_FILE });
  project.write({ 'bin/main.ml': `(* mine *)\n${start['bin/main.ml']}` });
  assert.match(project.ok(CLEAN).stderr, 'bin/main.ml changed in the meantime and was left alone');
  assertHolds(project, { ...pruned, 'bin/main.ml': `(* mine *)\n${start['bin/main.ml']}` });
  project.write(start);
});

test('an interrupt or a full disk during verification removes the scratch folder and the locks', () => {
  project.write(old);
  for (const [strike, on, status] of [
    ['SIGINT', '^spawn.*scratch', 130],
    ['SIGTERM', '^spawn.*scratch', 143],
    ['ENOSPC', '^copyFile.*main\\.ml', 2],
  ]) {
    fs.rmSync(STATE, { recursive: true });
    assert.is(sabotaged(project, CLEAN, { strike, on }).status, status);
    assertHolds(project, old);
    assertNoLitter(strike);
  }
});

test('@prune is killed at each stage: nothing is offered, and the next build offers all', () => {
  project.write(old);
  project.ok('dune-prune init');
  for (const on of ['^write.*\\.facts', '^write.*survey', '^spawn.*scratch', '^write.*a\\.mli\\.corrected']) {
    const { status, struck } = sabotaged(project, 'dune build @prune', { strike: 'SIGKILL', on });
    assert.equal([status, new RegExp(on).test(struck)], [1, true], on);
    project.ok('dune promote');
    assertHolds(project, old);
  }
  project.ok('dune build @prune; dune promote');
  assertHolds(project, pruned);
  assertNoLitter('@prune');
});

test.run();
