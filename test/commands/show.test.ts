import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseSexps } from '../../lib/dune/sexp.ts';
import { Project, succeeds } from '../project.ts';
import { actions, sample, sourceTree, tiny } from './sample.ts';

const project = new Project(sample);
const ALL = ['remove Lib.A.inner', 'unexport Lib.A.helper', 'remove Lib.A.dead', 'advise Lib.A.tested'];
const show = (flags) => project.ok(`dune-prune show --no-build ${flags}`);
const removals = (flags) =>
  actions(project, `--no-build ${flags}`).filter((row) => /^(remove|unexport)/.test(row));

test('text is in the form of the compiler, ends with a table, and nothing is left outside _build', () => {
  const before = sourceTree(project);
  const { stdout, stderr } = project.ok('dune-prune show');
  assert.match(stdout, 'File "lib/a.mli", line 3, characters 4-8:\nUnused value Lib.A.dead.\n');
  assert.match(stdout, /Used only by tests \(1\)\n\n.*\n.*Lib\.A\.tested/);
  assert.match(stdout, /^lib +2 +1 +0 +1 +4\n[^]*^Total +2 +1 +0 +1 +4\n$/m);
  assert.not.ok(stdout.includes('\x1b'));
  assert.is(stderr, '');
  assert.equal(sourceTree(project), before);
});

test('paths narrow the findings, from any folder', () => {
  assert.equal(actions(project, '--no-build lib/'), ALL);
  assert.equal(actions(project, '--no-build bin test/unit.ml'), []);
  const below = project.ok('cd lib && dune-prune show --format json a.mli');
  assert.equal(
    JSON.parse(below.stdout).findings.map(({ file, line }) => `${file}:${line}`),
    ['lib/a.mli:1', 'lib/a.mli:3', 'lib/a.mli:4'],
  );
  assert.match(project.ok('cd .. && dune-prune show --root project').stdout, 'Dead code (3)');
});

test('json', () => {
  const { version, findings } = JSON.parse(show('--format json').stdout);
  assert.is(version, 1);
  assert.equal(findings.slice(2), [
    { kind: 'value', name: 'Lib.A.dead', file: 'lib/a.mli', line: 3, action: 'remove', reason: null },
    {
      kind: 'value',
      name: 'Lib.A.tested',
      file: 'lib/a.mli',
      line: 4,
      action: 'advise',
      reason: 'used only by tests',
    },
  ]);
});

test('sexp', () => {
  const { stdout } = show('--format sexp');
  const heads = parseSexps(stdout, 'report').map(({ items }) => `${items[0].text} ${items.length - 1}`);
  assert.equal(heads, ['version 1', 'analysed 4', 'read_as_text 0', 'findings 4']);
});

test('sarif', () => {
  const { version, runs } = JSON.parse(show('--format sarif').stdout);
  assert.equal([version, runs[0].tool.driver.name], ['2.1.0', 'dune-prune']);
  assert.equal(
    runs[0].results.map(({ level }) => level),
    ['warning', 'warning', 'warning', 'note'],
  );
  assert.equal(runs[0].results[0].locations[0].physicalLocation, {
    artifactLocation: { uri: 'lib/a.ml', uriBaseId: 'SRCROOT' },
    region: { startLine: 3, startColumn: 5, endColumn: 10 },
  });
});

test('github', () => {
  assert.is(
    show('--format github').stdout.split('\n')[0],
    '::warning file=lib/a.ml,line=3,col=5,endColumn=10,title=dune-prune::Unused value Lib.A.inner.',
  );
});

test('html is one page with the source of each finding', () => {
  const { stdout } = show('--format html');
  assert.match(stdout, '<h1>4 lines of dead code</h1>');
  assert.match(stdout, 'val dead : unit -&#62; int');
  assert.is(stdout.match(/<article/g).length, 4);
  assert.not.match(stdout, /\b(src|href)=|url\(|@import/);
});

test('a reader that stops early is no error', () => {
  const dead = Array.from({ length: 2000 }, (_, i) => `let dead_${i} = ${i}\n`).join('');
  const large = new Project({
    'bin/main.ml': `${dead}let () = print_int 1\n`,
    dune: '(env (_ (flags (-w -a))))',
  });
  assert.ok(
    large.ok('dune-prune show --format html').stdout.length > 2 ** 18,
    'it is more than a pipe holds',
  );
  const { stdout, stderr } = large.ok(`bash -o pipefail -c 'dune-prune show --format html | head -n 1'`);
  assert.equal([stdout, stderr], ['<!doctype html>\n', '']);
});

test('settings come from flags and from the file, and add up', () => {
  assert.equal(removals('--keep Lib.A.dead'), ['unexport Lib.A.helper']);
  assert.equal(removals('--keep "Lib.A.*"'), []);
  assert.equal(removals('--read-only "lib/**"'), []);
  project.write({ 'prune/config.sexp': '(keep Lib.A.helper)\n' });
  assert.equal(removals(''), ['remove Lib.A.inner', 'remove Lib.A.dead']);
  assert.equal(removals('--keep Lib.A.dead'), []);
  fs.rmSync(project.path('prune'), { recursive: true });
});

test('--skip reads a folder as text, which still keeps what it names', () => {
  const { stdout } = show('--skip test --format sexp');
  assert.match(stdout, '(read_as_text\n test/unit.ml)');
  assert.not.match(stdout, /Lib\.A\.tested.*action remove/);
});

test('a pattern that matches nothing is a warning', () => {
  const { stderr } = show('--keep Lib.Nowhere.f --skip nowhere');
  assert.match(stderr, /^Warning: .*Lib\.Nowhere\.f.*/m);
  assert.match(stderr, 'Warning: (skip nowhere) matches no file.');
});

test('--kinds keeps the other kinds, with the reason', () => {
  const [first] = project.findings('--no-build --kinds types,open');
  assert.equal([first.action, first.reason], ['keep', 'the kinds setting does not list value']);
  assert.is(removals('--kinds value').length, 3);
});

test('--advice', () => {
  const advice = project
    .findings('--no-build --advice used_at_most=1')
    .find(({ name }) => name === 'Lib.A.used');
  assert.equal([advice.action, advice.reason], ['advise', 'it is used once: bin/main.ml:1']);
});

test('facts are reused until their typed trees change, unless --no-cache', () => {
  assert.not.match(show('-v --keep Lib.A.dead').stderr, 'typed tree');
  assert.match(show('-v --no-cache').stderr, /Reading [5-9] typed trees/);
  project.write({ 'lib/a.ml': sample['lib/a.ml'].replace('x + 1', 'x + 2') });
  assert.match(show('').stderr, 'Warning: lib/a.ml is newer than the build');
  assert.match(project.ok('dune-prune show -v').stderr, /Reading 1 typed tree\b/);
});

const hasInterfaces = succeeds('test -f "$(ocamlc -where)/compiler-libs/typedtree.mli"');
(hasInterfaces ? test : test.skip)('without a table, the layout is derived, with a notice', () => {
  const { stdout, stderr } = project.ok('dune-prune show --no-cache', { DUNE_PRUNE_DERIVE_LAYOUT: '1' });
  assert.match(stderr, /Warning: There is no table for this compiler .* derived from its interfaces/);
  assert.is(stdout, show('').stdout);
});

test('a public library keeps its exports until the world is closed', () => {
  const open = new Project({ ...tiny, 'p.opam': '', 'lib/dune': '(library (name lib) (public_name p))\n' });
  assert.match(
    open.ok('dune-prune show').stdout,
    /No dead code.*\nPublic libraries keep 1 export.*closed_world/,
  );
  for (const flags of ['--closed-world lib/', '--closed-world=p', '--closed-world=lib'])
    assert.equal(actions(open, `--no-build ${flags}`), ['remove Lib.A.dead'], flags);
});

test('documentation that cites what goes is reported', () => {
  const documented = new Project({
    ...tiny,
    'lib/a.ml': '(** Unlike {!dead}. *)\nlet used = 1\n\n(** See {!dead} and {!used}. *)\nlet dead = 2\n',
    'doc/index.mld': '{0 Manual}\n\nCall {{!Lib.A.val-dead}this} or {!Lib.A.used}.\n',
  });
  const references = documented.findings().filter(({ kind }) => kind === 'reference');
  assert.equal(
    references.map(({ file, line, reason }) => `${file}:${line} ${reason}`),
    ['doc/index.mld:3', 'lib/a.ml:1'].map((place) => `${place} a comment cites Lib.A.dead, which goes`),
  );
});

test.run();
