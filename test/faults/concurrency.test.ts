import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { tiny } from '../commands/sample.ts';
import { dune, environment, Project, succeeds } from '../project.ts';

/** Starts a program. `until` waits for its output to match, or for its end. */
function start(project, program, ...words) {
  const child = spawn(program, words, {
    cwd: project.root,
    env: environment,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const ended = once(child, 'close').then(([status]) => ({ status, output }));
  const until = (pattern) =>
    new Promise((resolve) => {
      child.stderr.on('data', () => pattern.test(output) && resolve(output));
      ended.then(() => resolve(output));
    });
  return { child, ended, until };
}

test('of two cleans at once, one does the job and the other works or says why not', async () => {
  const project = new Project(tiny);
  const results = await Promise.all([1, 2].map(() => start(project, 'dune-prune', 'clean', '-f').ended));
  assert.is(
    results.filter(({ output }) => output.includes('Changed 1 file.')).length,
    1,
    JSON.stringify(results),
  );
  for (const { status, output } of results)
    assert.ok(status === 0 || (status === 2 && /^dune-prune: .*changed.*again/m.test(output)), output);
  assert.is(project.read('lib/a.ml'), 'let used = 1\n');
});

test('a run waits for the holder of a lock, and says so', async () => {
  const project = new Project({ ...tiny, '_build/.dune-prune/build.lock': String(process.pid) });
  const run = start(project, 'dune-prune', 'show');
  assert.match(await run.until(/Waiting/), `Waiting for another dune-prune (process ${process.pid})`);
  fs.rmSync(project.path('_build/.dune-prune/build.lock'));
  assert.match((await run.ended).output, 'Unused value Lib.A.dead.');
});

// Before version 3, dune needs one of these programs to watch.
const canWatch = dune.number >= 300 || succeeds('command -v inotifywait || command -v fswatch');

(canWatch ? test : test.skip)('clean works beside `dune build --watch`', async () => {
  const project = new Project(tiny);
  const watch = start(project, 'dune', 'build', '--watch', '@check');
  try {
    assert.match(await watch.until(/waiting for filesystem changes/), 'waiting for filesystem changes');
    const { status, output } = await start(project, 'dune-prune', 'clean', '-f').ended;
    assert.is(status, 0, output);
    assert.is(project.read('lib/a.ml'), 'let used = 1\n');
    assert.is(watch.child.exitCode, null, 'dune stopped watching');
  } finally {
    watch.child.kill('SIGINT');
    await watch.ended;
  }
});

test.run();
