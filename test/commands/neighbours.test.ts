// What the rules and the commands do to the work around them.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { dune, Project, succeeds } from '../project.ts';
import { assertHolds, assertRefuses, pruned, sample, tiny } from './sample.ts';

const WITHOUT_TOOL = {
  PATH: process.env.PATH.split(':')
    .filter((folder) => !succeeds(`test -e '${folder}/dune-prune'`))
    .join(':'),
};

function installed(files) {
  const project = new Project(files);
  project.ok('dune-prune init');
  return project;
}

for (const language of new Set(['2.9', dune.text])) {
  test(`in language ${language}, only our aliases miss the tool`, () => {
    const project = installed({
      'dune-project': `(lang dune ${language})\n`,
      dune: '(include_subdirs unqualified)\n\n(executable\n (name main))\n',
      'main.ml': 'let () = print_int Part.one\n',
      'parts/part.ml': 'let one = 1\n',
    });
    for (const command of ['build', 'describe', 'rules ./main.exe'])
      project.ok(`dune ${command}`, WITHOUT_TOOL);
    const { status, output } = project.run('dune build @prune', WITHOUT_TOOL);
    assert.is(status, 1);
    assert.match(output, /[Ii]nstall dune-prune, with opam/);
  });
}

test('a question does not lose a pending promotion', () => {
  const project = installed(sample);
  project.ok('! dune build @prune && dune-prune why Lib.A.dead && dune-prune show && dune promote');
  assertHolds(project, pruned);
});

test('clean finishes a plan of which half was promoted', () => {
  const project = installed(sample);
  project.ok('! dune build @prune && dune promote lib/a.ml');
  assert.is(project.run('dune build @check').status, 1);
  project.ok('dune-prune clean -f');
  assertHolds(project, pruned);
});

test('a project inside the workspace is edited by its own rules alone', () => {
  const project = installed({
    ...tiny,
    'inner/dune-project': `(lang dune ${dune.text})\n`,
    'inner/dune': '(executable (name tool) (flags (:standard -w -32)))\n',
    'inner/tool.ml': 'let pinned = 1\nlet spare = 2\n',
  });
  project.ok('dune-prune init --root inner');
  project.write({ 'inner/prune/config.sexp': '(keep Tool.pinned)\n' });
  project.ok('! dune build @@prune/prune && dune promote');
  assertHolds(project, { 'lib/a.ml': 'let used = 1\n', 'inner/tool.ml': 'let pinned = 1\nlet spare = 2\n' });
  project.ok('! dune build @prune && dune promote');
  assert.is(project.read('inner/tool.ml'), 'let pinned = 1\n');
});

test('a stanza that fails on its own dead code does not pass as text', () => {
  const project = installed({
    dune: '(env (_ (flags (:standard -w @32))))',
    ...sample,
    'test/unit.mli': '',
    'test/unit.ml': 'let spare = 1\n',
  });
  for (const { status, output } of [1, 2].map(() => project.run('dune build @prune')))
    assert.equal([status, /unused value spare/.test(output), /read as text/.test(output)], [1, true, false]);
});

test('a lock folder in a test supplies no library', () => {
  const project = installed({
    ...tiny,
    'bench/dune': '(executable (name speed) (libraries absent_library))\n',
    'bench/speed.ml': 'let () = Absent_library.run ()\n',
    'test/solve.t/run.t': '',
    'test/solve.t/dune.lock/lock.dune': '(lang package 0.1)\n',
  });
  assert.match(project.run('dune build @prune').output, 'speed lacks the library absent_library');
  project.ok('dune promote');
  assert.is(project.read('lib/a.ml'), 'let used = 1\n');
});

test('a path with no source does not pass for clean', () => {
  const project = new Project({ ...tiny, 'notes/todo.txt': 'nothing\n' });
  assertRefuses(project.run('dune-prune show notes'), 'notes holds no OCaml source');
});

test('annotations start at the root of the repository', () => {
  const project = new Project(tiny, 'repository/app');
  project.ok('git init -q ..');
  assert.match(project.ok('dune-prune show --format github').stdout, 'file=app/lib/a.ml,line=2');
});

test('a member is kept by the path that code uses', () => {
  const project = new Project({
    ...tiny,
    'lib/a.ml': 'type t = On | Off | Unknown\nlet used = match On with On -> 1 | _ -> 0\n',
  });
  project.ok('dune-prune clean -f --keep Lib.A.Off');
  assert.match(project.read('lib/a.ml'), 'type t = On | Off\n');
});

test('an error about a variable named lock is not taken for a running dune', () => {
  const project = new Project({ ...tiny, 'lib/a.ml': 'let used = lock\n' });
  const result = project.run('dune-prune show -v');
  assert.match(result.stderr, /does not build.*Unbound value "?lock/);
  assert.not.match(result.stderr, 'apart');
});

test.run();
