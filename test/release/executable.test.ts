// The executable for this machine, with no Node.js on PATH.
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { tiny } from '../commands/sample.ts';
import { deepProject } from '../faults/deep.ts';
import { Project } from '../project.ts';
import { assertPrunes, newUser } from './released.ts';

const tools = new Project({}).path('tools');
fs.mkdirSync(tools);
for (const folder of process.env.PATH.split(':')
  .filter((each) => fs.existsSync(each))
  .reverse())
  for (const name of fs
    .readdirSync(folder)
    .filter((each) => !/^(node|nodejs|npm|npx|dune-prune)$/.test(each))) {
    fs.rmSync(path.join(tools, name), { force: true });
    fs.symlinkSync(path.resolve(folder, name), path.join(tools, name));
  }
const { env, install, machine } = newUser(tools);
install('mkdir -p');
const command = path.join(env.HOME, '.local/bin/dune-prune');

test("it prunes, and takes no settings from the project's files for Bun", () => {
  machine.ok('! command -v node', env);
  const project = assertPrunes(env, '', {
    '.env': 'DUNE_BUILD_DIR=elsewhere\n',
    'bunfig.toml': 'preload = ["./stop.js"]\n',
    'stop.js': 'process.exit(9);\n',
  });
  assert.match(project.ok('dune-prune doctor', env).stdout, 'needs no Node.js');
  assert.not.ok(fs.existsSync(project.path('elsewhere')));
});

test('dune runs the rules again for another executable', () => {
  const project = new Project({ ...tiny, 'dune-project': '(lang dune 2.9)\n' });
  const madeAt = () => {
    project.ok('dune build @prune-report', env);
    return fs.statSync(project.path('_build/default/prune/out/lib.facts')).ctimeMs;
  };
  project.ok('dune-prune init', env);
  const first = madeAt();
  assert.is(madeAt(), first);
  fs.appendFileSync(command, '\0');
  assert.is.not(madeAt(), first);
});

test('very deep code is read and compared', () => {
  const project = deepProject();
  assert.match(project.ok('dune-prune show --no-build', env).stdout, 'Lib.A.dead');
  // Our own builds need the compiler's large stack, which our process for deep code must not rely on.
  const dune = path.join(tools, 'dune');
  project.write({
    '../large/dune': `#!/bin/sh\nulimit -s "$(ulimit -H -s)"; OCAMLRUNPARAM=l=1G exec ${dune} "$@"\n`,
  });
  fs.chmodSync(project.path('../large/dune'), 0o755);
  const { stdout } = project.ok('dune-prune clean', {
    ...env,
    PATH: `${project.path('../large')}:${env.PATH}`,
  });
  assert.match(stdout, '-let dead = 2');
});

test('with its decoding thread, it gives the report that Node.js gives', () => {
  const text = Array.from(
    { length: 1500 },
    (_, i) => `let f${i} x = if x > ${i} then [ x; x ] else []\n`,
  ).join('');
  const project = new Project({
    ...tiny,
    ...Object.fromEntries([...'bcdefghi'].map((name) => [`lib/${name}.ml`, text])),
  });
  const expected = project.ok('dune-prune show --format sexp').stdout;
  const { stdout, stderr } = project.ok('dune-prune show --format sexp --no-cache', {
    ...env,
    DUNE_PRUNE_DEBUG: '1',
  });
  assert.is(stdout, expected);
  assert.match(stderr, /second thread decoded [1-9]/);
});

test.run();
