// What macOS and Windows do differently, as far as Linux can show it.
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { actions, assertHolds, pruned, sample, sourceTree, tiny } from '../commands/sample.ts';
import { dune, environment, Project } from '../project.ts';
import { sabotaged } from './sabotaged.ts';

const GIT = 'git -c user.name=t -c user.email=t@example.org';
const crlf = (text) => text.replaceAll('\n', '\r\n');

/** A project with our folder, as git checks it out on Windows. */
function checkedOut(files, setUp = 'dune-prune init') {
  const project = new Project({ ...files, '.gitignore': '_build\n' });
  project.ok(`${setUp} && git init -q && git add -A && ${GIT} commit -qm first`);
  project.ok(
    'git config core.autocrlf true && git config core.safecrlf true && git rm -qrf . && git reset -q --hard',
  );
  assert.match(project.read('prune/dune'), '\r\n');
  return project;
}

for (const language of new Set(['2.9', dune.text])) {
  test(`CRLF from git, with (lang dune ${language}): the rules work, and keep their line ends`, () => {
    const project = checkedOut({ ...sample, 'dune-project': `(lang dune ${language})\n` });
    assert.match(project.ok('dune-prune init').stdout, 'is up to date');
    project.write({ 'more/dune': crlf('(executable (name more))\n'), 'more/more.ml': '' });
    project.ok('for round in 1 2; do dune build @prune; dune promote; done; dune build @prune');
    assertHolds(project, { 'lib/a.ml': crlf(pruned['lib/a.ml']), 'lib/a.mli': crlf(pruned['lib/a.mli']) });
    for (const [name, text] of Object.entries(sourceTree(project, 'prune')))
      assert.not.match(text, /(?<!\r)\n/, name);
  });
}

test('CRLF from git: the patch applies, the baseline holds, and --since takes a file with other line ends', () => {
  const project = checkedOut(tiny, 'dune-prune init && dune-prune check --update-baseline');
  project.ok('dune-prune check && dune-prune check --update-baseline');
  assert.match(project.read('prune/baseline.sexp'), '(version 1)\r\n');
  project.write({ 'lib/b.ml': 'let fresh = 1\n' });
  assert.equal(actions(project, '--since HEAD'), ['remove Lib.B']);
  project.ok(
    'rm lib/b.ml prune/baseline.sexp; dune build @prune; git apply _build/default/prune/out/all.patch',
  );
  assert.is(project.read('lib/a.ml'), 'let used = 1\r\n');
});

test('a file that is formatted but for its line ends is formatted again', () => {
  const project = new Project({
    ...tiny,
    '.ocamlformat': '',
    'lib/a.ml': crlf('let used = 1\n\nlet dead = 2\n\nlet _end = 3\n'),
  });
  // It writes LF, and to it the last line of a formatted file is a count of the definitions.
  project.write({
    '../tools/ocamlformat': `#!/bin/sh\ntr -d '\\r' | awk '/^let/ { n++ } /^let _end/ { $4 = n } 1'\n`,
  });
  fs.chmodSync(project.path('../tools/ocamlformat'), 0o755);
  project.ok('dune-prune clean -f', { PATH: `${project.path('../tools')}:${environment.PATH}` });
  assert.is(project.read('lib/a.ml'), crlf('let used = 1\n\nlet _end = 2\n'));
});

test('a file that is open elsewhere for a moment is replaced all the same', () => {
  for (const on of ['^rename.*a\\.ml$', '^rename.*\\.facts']) {
    const project = new Project(tiny);
    const { status, struck, output } = sabotaged(project, 'dune-prune clean -f', { strike: 'EPERM', on });
    assert.equal([status, new RegExp(on).test(struck)], [0, true], output);
    assert.is(project.read('lib/a.ml'), 'let used = 1\n');
  }
});

test("on Windows, doctor does not take npm's script for a command that dune can start", () => {
  const project = new Project({
    ...tiny,
    '../windows.cjs':
      "require('child_process'); Object.defineProperty(process, 'platform', { value: 'win32' });",
  });
  project.ok('dune-prune init');
  const doctor = () =>
    project.run('PATH=$PWD/../tools:$PATH dune-prune doctor', { NODE_OPTIONS: '--require ../windows.cjs' })
      .stdout;
  project.write({ '../tools/dune-prune.cmd': '' });
  assert.match(doctor(), /problem +The rules run dune-prune\.exe/);
  project.write({ '../tools/dune-prune.exe': '' });
  assert.not.match(doctor(), 'problem');
});

test('an upgrade behind a wrapper script is noticed', () => {
  const project = new Project({ ...tiny, 'dune-project': '(lang dune 2.9)\n' });
  const real = fs.realpathSync(project.ok('command -v dune-prune').stdout.trim());
  fs.cpSync(path.dirname(real), project.path('../copy'), {
    recursive: true,
    filter: (file) => !file.endsWith('.bytecode'),
  });
  project.write({
    '../tools/dune-prune': `#!/bin/sh\nexec node '${project.path('../copy/dune-prune.js')}' "$@"\n`,
  });
  fs.chmodSync(project.path('../tools/dune-prune'), 0o755);
  const report = () =>
    project.ok('dune build @prune-report', { PATH: `${project.path('../tools')}:${environment.PATH}` })
      .output;
  project.ok('dune-prune init');
  assert.match(report(), 'No build has verified');
  const upgraded = project.read('../copy/main.js').replace(/DIGEST="\w+"/, 'DIGEST="later"');
  project.write({ '../copy/main.js': upgraded.replace('No build has verified', 'Nothing has verified') });
  assert.match(report(), /To remove: 1 value[^]*Nothing has verified/);
});

test.run();
