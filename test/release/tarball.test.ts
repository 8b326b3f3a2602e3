// The tarball, as a package of npm and of opam.
import fs from 'node:fs';
import path from 'node:path';
import fastGlob from 'fast-glob';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';
import { assertPrunes, newUser, release } from './released.ts';

const [tarball] = fastGlob.sync('*.tgz', { cwd: release, absolute: true });

test('every file has a checksum that fits', () => {
  const { stdout } = new Project({}).ok(`cd "${release}" && sha256sum --check SHA256SUMS`);
  const others = fs.readdirSync(release).filter((name) => name !== 'SHA256SUMS');
  assert.equal(stdout.trim().split('\n').sort(), others.map((name) => `${name}: OK`).sort());
});

test("the README's line for npm", () => {
  const { env, install } = newUser();
  install('npm install');
  assertPrunes(env);
});

test('in node_modules, its opam file is no package to dune', () => {
  const project = new Project({ 'package.json': '{}', 'bin/main.ml': '' });
  project.ok(`npm install --offline "${tarball}" && dune build @default @install`);
  assert.ok(fs.existsSync(project.path('node_modules/dune-prune/dune-prune.opam')));
  assert.equal(fastGlob.sync('_build/**/*.install', { cwd: project.root }), []);
});

test("the README's line for opam, in an empty switch, and its removal", () => {
  const user = newUser();
  const { machine } = user;
  const env = {
    ...user.env,
    OPAMROOT: machine.path('opam'),
    OPAMYES: '1',
    OPAMROOTISOK: '1',
    OPAMNODEPEXTS: '1',
  };
  machine.write({
    'repository/repo': 'opam-version: "2.0"\n',
    'repository/packages/conf-npm/conf-npm.1/opam':
      'opam-version: "2.0"\nbuild: ["npm" "--version"]\nflags: conf\n',
    // A local switch is inside a project, which may be a JavaScript one too.
    'app/package.json': '{ "type": "module" }\n',
  });
  // The project has no address, so these are all that opam may miss.
  const linted = machine.ok(
    `tar xzf "${tarball}" && opam lint --warnings=-35-36 package/dune-prune.opam`,
    env,
  );
  assert.match(linted.output, 'Passed');
  machine.ok(
    'opam init --bare --no-setup --disable-sandboxing stand-in ./repository && opam switch create ./app --empty',
    env,
  );
  env.OPAMSWITCH = machine.path('app');
  const prefix = machine.path('app/_opam');
  const installed = () => fastGlob.sync('{bin,lib,man,share,doc}/**', { cwd: prefix });
  user.install('opam pin', env);
  for (const file of [
    'man/man1/dune-prune.1',
    'share/bash-completion/completions/dune-prune',
    'share/zsh/site-functions/_dune-prune',
    'share/fish/vendor_completions.d/dune-prune.fish',
  ])
    assert.match(fs.readFileSync(path.join(prefix, file), 'utf8'), /update\\?-baseline/);
  assert.is(installed().filter((file) => file.endsWith('.bytecode')).length, 1);
  const lastLine = (file) => fs.readFileSync(path.join(prefix, file), 'utf8').trimEnd().split('\n').at(-1);
  assert.match(lastLine('bin/dune-prune'), /^\/\/ \w{32}$/);
  assertPrunes(env, 'opam exec --');
  machine.ok('opam pin remove dune-prune', env);
  assert.equal(installed(), []);
});

test.run();
