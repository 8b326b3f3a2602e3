import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';

const commit = (project) =>
  project.ok('git add -A && git -c user.name=test -c user.email=test@example.org commit -qm change');

function repository(files) {
  const project = new Project({ '.gitignore': '_build\n*.local\n', ...files });
  project.ok('git init -q .');
  commit(project);
  return project;
}

const since = (project, revision = 'HEAD') =>
  JSON.parse(project.ok(`dune-prune show --since ${revision} --format json`).stdout).findings.map(
    ({ action, name }) => `${action} ${name}`,
  );

const calc = {
  'lib/calc.ml': 'let inner = 1\nlet used = 2\nlet called = inner\nlet spare = 3\n',
  'lib/calc.mli': 'val inner : int\nval used : int\nval called : int\nval spare : int\n',
  'bin/main.ml': 'let () = print_int (Lib.Calc.used + Lib.Calc.called)\n',
};
const withoutCall = { 'bin/main.ml': 'let () = print_int Lib.Calc.used\n' };

test('a dropped call is reported with all that it killed, also what was only an unused export before', () => {
  const project = repository(calc);
  const state = () => project.ok('find .git -type f | sort | xargs cksum').stdout;
  assert.equal(since(project), []);
  project.write(withoutCall);
  const before = state();
  assert.equal(since(project), ['remove Lib.Calc.inner', 'remove Lib.Calc.called']);
  const { status, stdout } = project.run('dune-prune check --since HEAD');
  assert.is(status, 1);
  assert.match(stdout, /4 lines in 2 files\.\nRun `dune-prune clean --since HEAD` to remove it\.\n$/);
  assert.is(state(), before, 'the repository has changed');
  project.ok('dune-prune clean -f --since HEAD');
  assert.is(project.read('lib/calc.ml'), 'let used = 2\nlet spare = 3\n');
});

test('a revision is analysed once, and anew under other settings', () => {
  const project = repository(calc);
  const analyses = (flags = '') =>
    /Analysing HEAD/.test(project.ok(`dune-prune show -v --since HEAD ${flags}`).output);
  assert.equal([analyses(), analyses(), analyses('--keep Lib.Calc.spare')], [true, false, true]);
});

test('a file that was moved and renamed, and not yet staged, brings no new finding', () => {
  const project = repository({ ...calc, 'other/dune': '(library (name other))\n' });
  project.ok('mv lib/calc.ml other/sums.ml && mv lib/calc.mli other/sums.mli');
  project.write({
    'bin/dune': '(executable (name main) (libraries other))\n',
    'bin/main.ml': 'let () = print_int (Other.Sums.used + Other.Sums.called)\n',
  });
  assert.equal(since(project), []);
});

test('the rest of a dead module is not new when one of its items comes into use', () => {
  const project = repository({ ...calc, 'lib/idle.ml': 'let a = 1\nlet b = 2\n' });
  project.write({ 'bin/main.ml': `${calc['bin/main.ml']}let () = print_int Lib.Idle.a\n` });
  assert.equal(since(project), []);
});

test('old dead code that stays brings no finding of its own, since a revision or a baseline', () => {
  const project = repository({
    ...calc,
    'lib/idle.ml': 'let used = 1\nlet pad ?(width = 1) n = n + width\nlet padded = pad 1\n',
    'bin/main.ml': `${calc['bin/main.ml']}let () = print_int Lib.Idle.used\n`,
  });
  project.ok('dune-prune check --kinds all --since HEAD');
  project.ok('dune-prune check --kinds all --update-baseline');
  assert.not.match(project.ok('dune-prune check --kinds all').stdout, 'no longer applies');
});

test('the revision is built with the files that git ignores, in a project below the root of the repository', () => {
  const project = new Project({
    ...calc,
    'lib/dune': '(library (name lib) (flags (:include flags.local)))\n',
    'lib/flags.local': '(-w -32)\n',
  });
  fs.writeFileSync(project.path('../.gitignore'), '_build\n*.local\n');
  project.ok('git init -q ..');
  commit(project);
  project.write(withoutCall);
  assert.equal(since(project), ['remove Lib.Calc.inner', 'remove Lib.Calc.called']);
});

test('a shallow clone is told what to fetch, and a folder outside git is refused', () => {
  const project = repository(calc);
  project.write(withoutCall);
  commit(project);
  project.ok('git clone -q --depth 1 "file://$PWD" ../shallow');
  const shallow = project.run('cd ../shallow && dune-prune check --since HEAD~1');
  assert.equal([shallow.status, /shallow.*git fetch --unshallow/.test(shallow.output)], [2, true]);
  const plain = new Project(calc).run('dune-prune check --since HEAD');
  assert.equal([plain.status, /not a git repository/.test(plain.output)], [2, true]);
});

test('with a baseline, check recommends the clean that leaves it', () => {
  const project = new Project(calc);
  project.ok('dune-prune check --update-baseline');
  project.write({ 'lib/fresh.ml': 'let fresh = 1\n' });
  assert.match(project.run('dune-prune check').stdout, 'Run `dune-prune clean --new` to');
  project.ok('dune-prune clean --new -f');
  assert.equal([project.read('lib/fresh.ml'), project.read('lib/calc.ml')], ['', calc['lib/calc.ml']]);
});

test('--strict minds a stanza that lacks a library, and not one that is left out or needs such a one', () => {
  const project = new Project({
    'bin/main.ml': 'let () = print_int 1\n',
    'off/dune': '(library (name off) (enabled_if (= 1 2)))\n',
    'user/dune': '(library (name user) (optional) (libraries off))\n',
    'extra/dune': '(executable (name extra) (libraries absent_library))\n',
    'extra/extra.ml': 'let () = ()\n',
  });
  const { status, output } = project.run('dune-prune check --strict');
  assert.equal([status, /but extra lacks the library absent_library\. /.test(output)], [2, true], output);
  project.ok('dune-prune check --strict --skip extra');
});

test.run();
