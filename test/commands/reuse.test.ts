// What one run keeps for the next. It must save work, and never change an answer.
import fs from 'node:fs';
import fastGlob from 'fast-glob';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';
import { actions, assertHolds, pruned, sample, tiny } from './sample.ts';
import { traced } from './traced.ts';

const STATE = '_build/.dune-prune';
const OUT = '_build/default/prune/out';

function damage(project, pattern) {
  const files = fastGlob.sync(pattern, { cwd: project.root, absolute: true, dot: true });
  assert.ok(files.length > 0, `nothing matches ${pattern}`);
  for (const file of files) {
    const bytes = fs.readFileSync(file);
    bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 4);
    fs.rmSync(file);
    fs.writeFileSync(file, bytes);
  }
}

test('`show` analyses again only when something has changed', () => {
  const project = new Project({ ...tiny, 'lib/a.mli': 'val used : int\nval dead : int\n' });
  const show = (flags = '') => project.ok(`dune-prune show -v ${flags}`);
  const [first, second] = [show('--format html'), show('--format html')];
  assert.equal(
    [first, second].map(({ stderr }) => stderr.includes('Analysing')),
    [true, false],
  );
  assert.is(second.stdout, first.stdout);
  assert.equal(actions(project, 'lib/a.ml'), ['remove Lib.A.dead']);
  assert.equal(actions(project, '--no-build --exclude-dirs lib'), []);
  assert.equal(actions(project, '--no-build'), ['remove Lib.A.dead']);
  project.write({ 'scripts/run.ml': 'let () = print_int Lib.A.dead\n' });
  assert.equal(actions(project, '--no-build'), ['keep Lib.A.dead']);
  project.ok('rm -r scripts');
  project.write({ 'bin/main.ml': 'let () = print_int (Lib.A.used + Lib.A.dead)\n' });
  assert.equal(actions(project), []);
});

test('whatever is damaged is made again', () => {
  const project = new Project({
    ...sample,
    'lib/a.ml': `${sample['lib/a.ml']}let _ = Buffer.length (Buffer.create (Fun.id 1))\n`,
  });
  const answers = () => [project.ok('dune-prune show').stdout, project.ok('dune-prune clean').stdout];
  const expected = answers();
  damage(
    project,
    `${STATE}/{shown,facts/**,summaries/*,verdicts/*,scratch/_build/**/*.cm[it],scratch/lib/a.ml}`,
  );
  assert.equal(answers(), expected);
  damage(project, `${STATE}/{verdicts/*,scratch/_build/.{db,digest-db}}`);
  assert.equal(answers(), expected);
  damage(project, `${STATE}/{verdicts/*,scratch/.dune-prune-ledger}`);
  assert.equal(answers(), expected);
});

test('so are facts that dune takes for whole', () => {
  const project = new Project({ ...sample, 'dune-project': '(lang dune 2.9)\n' });
  project.ok('dune-prune init && dune build @prune-report');
  const expected = project.read(`${OUT}/lib.sexp`);
  damage(project, `${OUT}/*.facts`);
  project.ok(`cd ${OUT} && rm *.sexp report.txt && dune-prune rule 1 report ../.. dev`, {
    DUNE_SOURCEROOT: project.root,
  });
  assert.is(project.read(`${OUT}/lib.sexp`), expected);
});

test("the rule for the reports takes the plan's analysis", () => {
  const [project, alone] = [new Project(sample), new Project(sample)];
  alone.ok('dune-prune init && dune build @prune-report');
  project.ok(`dune-prune init && dune build ${OUT}/all.patch`);
  const preload = project.path('../refuse.cjs');
  fs.writeFileSync(
    preload,
    `const fs = require('fs'), read = fs.readFileSync;
     fs.readFileSync = (file, ...rest) => /\\.facts$/.test(file) ? process.exit(3) : read(file, ...rest);`,
  );
  project.ok('dune build @prune-report', { NODE_OPTIONS: `--require ${preload}` });
  for (const name of ['lib.sexp', 'main.sexp', 'report.txt'])
    assert.is(project.read(`${OUT}/${name}`), alone.read(`${OUT}/${name}`));
});

test('the scratch build compiles only what has changed, and follows the sources', () => {
  const project = new Project({ ...sample, 'lib/old.ml': '', '_assets/logo.txt': 'mine\n' });
  const compiledAt = () =>
    fs.statSync(project.path(`${STATE}/scratch/_build/default/lib/.lib.objs/byte/lib__A.cmt`)).ctimeMs;
  project.ok('dune-prune clean -f');
  project.write({ 'test/unit.ml': `${sample['test/unit.ml']}let _ = ()\n`, 'lib/b.ml': 'let dead = 0\n' });
  // The copy has a link to this folder, which must be replaced and not emptied.
  project.ok('rm lib/old.ml && mv _assets ../assets && ln -s ../assets _assets && dune-prune clean -f');
  assert.is(project.read('_assets/logo.txt'), 'mine\n');
  assert.not.ok(fs.existsSync(project.path(`${STATE}/scratch/lib/old.ml`)));
  const before = compiledAt();
  project.write({ 'lib/b.ml': 'let again = 0\n' });
  project.ok('dune-prune clean -f');
  assertHolds(project, { ...pruned, 'lib/b.ml': '' });
  assert.is(compiledAt(), before);
});

for (const [where, files] of [
  ['a source', { 'lib/w.ml': 'let f = function Some n -> n\n' }],
  ['a lexer', { 'lib/w.mll': '{ let f = function Some n -> n }\nrule _t = parse eof { () }\n' }],
]) {
  test(`an old warning in ${where} that is not compiled again is still known, and retracts nothing`, () => {
    const project = new Project({
      ...tiny,
      ...files,
      'lib/dune': `(library (name lib) (flags (:standard -warn-error -a)))\n${'lib/w.mll' in files ? '(ocamllex w)\n' : ''}`,
      'bin/main.ml': 'let () = print_int (Lib.W.f (Some Lib.A.used))\n',
    });
    project.ok('dune-prune init');
    for (const name of ['dead', 'later']) {
      project.write({ 'lib/a.ml': `let used = 1\nlet ${name} = 2\n` });
      assert.match(
        project.run('dune build @prune').output,
        /To remove: 1 value[^]*Verified in 2 scratch builds/,
      );
    }
  });
}

test('a warning that a kept build holds is mended by a later `clean`', () => {
  const project = new Project({
    ...tiny,
    dune: '(env (_ (flags (:standard -w +33 -warn-error +33))))\n',
    'bin/main.ml': 'let () = print_int (let open List in Lib.A.used)\n',
  });
  const cold = project.ok('dune-prune clean').stdout;
  project.ok(`rm -r ${STATE}/verdicts`);
  assert.is(project.ok('dune-prune clean').stdout, cold);
  assert.match(cold, '-let () = print_int (let open List in Lib.A.used)');
});

test('the release build is kept too, and made again if it fails', () => {
  const project = new Project({
    ...tiny,
    'bin/dune': `(executable (name main) (libraries lib))
(rule (enabled_if (= %{profile} release)) (action (write-file mode.ml "let n = 1")))
(rule (enabled_if (<> %{profile} release)) (action (write-file mode.ml "let n = 2")))`,
    'bin/main.ml': 'let () = print_int (Lib.A.used + Mode.n)\n',
  });
  const objects = `${STATE}/scratch/_build-release/default/lib/.lib.objs/byte`;
  const compiledAt = (name) => {
    project.write({ 'lib/a.ml': `let used = 1\nlet ${name} = 2\n` });
    project.ok('dune-prune clean -f');
    assert.is(project.read('lib/a.ml'), 'let used = 1\n');
    return fs.statSync(project.path(`${objects}/lib__A.cmi`)).ctimeMs;
  };
  const first = compiledAt('dead');
  assert.is(compiledAt('later'), first);
  fs.chmodSync(project.path(`${objects}/lib__A.cmi`), 0o644);
  fs.truncateSync(project.path(`${objects}/lib__A.cmi`), 5);
  project.write({ 'bin/main.ml': 'let () = print_int (Lib.A.used - Mode.n)\n' });
  compiledAt('last');
  assert.ok(fs.statSync(project.path(`${objects}/lib__A.cmi`)).size > 5);
});

test('a program that an earlier run linked still counts as linked', () => {
  const stanza = (libraries) => ({ 'bin/dune': `(executable (name main) (libraries ${libraries}))\n` });
  const idle = ['one', 'two'].flatMap((name) => [
    [`${name}/dune`, `(library (name ${name}))\n`],
    [`${name}/${name}.ml`, 'let _kept = ()\n'],
  ]);
  const project = new Project({ ...tiny, ...Object.fromEntries(idle), ...stanza('lib one') });
  project.ok('dune-prune clean --kinds all');
  project.write(stanza('lib one two'));
  project.ok('dune-prune clean -f --kinds all --keep one');
  assertHolds(project, stanza('lib one'));
});

test('no second dune tries a stanza that compiles', () => {
  const files = {
    'dune-project': '(lang dune 2.9)\n',
    'src/dune':
      '(library (name lib) (modules :standard \\ main))\n(executable (name main) (modules main) (libraries lib))\n',
    'src/main.ml': 'let () = print_int Lib.A.used\n',
    'src/a.ml': 'let used = 1\n',
    'extra/dune': '(executable (name extra) (libraries lib))\n',
    'extra/extra.ml': 'let () = print_int Lib.A.used\n',
  };
  const project = new Project(files);
  project.ok('dune-prune init');
  for (const before of ['true', 'true', 'dune clean && dune build src/main.exe']) {
    project.ok(before);
    const { status, work, output } = traced(project, 'dune build -j 2 @prune');
    assert.equal([status, work.includes('probe build')], [0, false], `after ${before}: ${output}`);
  }
});

test.run();
