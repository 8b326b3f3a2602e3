import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { dune, Project } from '../project.ts';
import { assertHolds, assertRefuses, sourceTree, tiny } from './sample.ts';

const old = { ...tiny, 'dune-project': '(lang dune 2.0)\n' };
const withDynamicRules = dune.number >= 314 ? test : test.skip;

function assertPrunes(project) {
  const { status, output } = project.run('dune build @prune');
  assert.is(status, 1, output);
  project.ok('dune promote');
  assert.is(project.read('lib/a.ml'), 'let used = 1\n');
}

test('init adds one folder, and a second run changes nothing, not even edited settings', () => {
  const project = new Project(old);
  const before = sourceTree(project);
  const { stdout } = project.ok('cd lib && dune-prune init');
  assert.match(stdout, 'Wrote prune/dune, prune/out/dune, prune/config.sexp.\n2 stanzas will be analysed.');
  assert.match(stdout, /dune build @prune .*\n {2}dune promote/);
  assert.match(project.read('prune/config.sexp'), /^(;.*\n|\n)+\(kinds all\)\n(;.*\n|\n)+$/);
  project.write({ 'prune/config.sexp': '(closed_world)\n' });
  const after = sourceTree(project);
  assert.equal(Object.fromEntries(Object.entries(after).filter(([name]) => !/^prune\//.test(name))), before);
  assert.match(project.ok('dune-prune init').stdout, 'prune/ is up to date.');
  assert.equal(sourceTree(project), after);
  assertPrunes(project);
});

test('each example in the settings file is valid', () => {
  const project = new Project(old);
  project.ok('dune-prune init');
  project.write({ 'prune/config.sexp': project.read('prune/config.sexp').replace(/^;\(/gm, '(') });
  project.write({ '../client/main.ml': '', '../plugin/main.ml': '' });
  assert.match(project.ok('dune-prune init').stdout, 'is up to date');
});

test('a language version of 3.14 or later gets rules that never go stale', () => {
  const project = new Project({ ...tiny, 'dune-project': '(lang dune 3.14)\n' });
  assert.match(project.ok('dune-prune init').stdout, 'Wrote prune/dune, prune/config.sexp.');
  assert.match(project.read('prune/dune'), 'dynamic_include');
  assert.match(project.ok('dune-prune init').stdout, 'prune/ is up to date.');
});

test('a taken folder is left alone, and --dir picks another that later commands find', () => {
  const project = new Project({ ...old, 'prune/notes.txt': 'mine\n' });
  assertRefuses(project.run('dune-prune init'), /prune is taken.*--dir/);
  project.ok('dune-prune init --dir dead-code');
  assert.equal(fs.readdirSync(project.path('prune')), ['notes.txt']);
  assert.match(project.ok('dune-prune init').stdout, 'dead-code/ is up to date.');
  assertPrunes(project);
});

test('--dir may be nested, and later commands still find its settings', () => {
  const project = new Project(old);
  project.ok('dune-prune init --dir tools/dead');
  assert.match(project.ok('dune-prune init').stdout, 'tools/dead/ is up to date.');
  project.write({ 'tools/dead/config.sexp': '(keep Lib.A.dead)\n' });
  assert.equal(project.findings(), []);
  project.write({ 'tools/dead/config.sexp': '' });
  assertPrunes(project);
});

test('the settings of a project still count under a dune-workspace above it', () => {
  const project = new Project(old);
  project.ok('dune-prune init');
  project.write({ '../dune-workspace': '(lang dune 2.0)\n', 'prune/config.sexp': '(kinds type)\n' });
  assert.equal(
    project.findings().map(({ file, reason }) => [file, reason]),
    [['project/lib/a.ml', 'the kinds setting does not list value']],
  );
});

test('--dir stays inside the workspace, and cannot be a file', () => {
  const project = new Project(old);
  assertRefuses(project.run('dune-prune init --dir ../elsewhere'), 'not a folder inside the workspace');
  assertRefuses(project.run('dune-prune init --dir .'), 'not a folder inside the workspace');
  assertRefuses(project.run('dune-prune init --dir lib/a.ml'), 'lib/a.ml is taken');
});

test('init says when dune would not see the folder', () => {
  const project = new Project({ ...old, dune: '\n(dirs lib bin)\n' });
  assert.match(
    project.ok('dune-prune init').stderr,
    'the (dirs ...) stanza in dune, line 2, leaves out prune',
  );
  assert.match(project.ok('dune-prune init --dir _prune').stderr, 'dune will not see _prune/');
});

test('in a language that is too old for the rules, the folder is a project of its own', () => {
  const project = new Project({ ...tiny, 'dune-project': '(lang dune 1.11)\n' });
  project.ok('dune-prune init');
  assertHolds(project, { 'dune-project': '(lang dune 1.11)\n', 'prune/dune-project': '(lang dune 2.0)\n' });
  assertPrunes(project);
});

test('--dynamic replaces checked-in rules where dune is new enough, and is refused elsewhere', () => {
  const project = new Project(old);
  project.ok('dune-prune init');
  const result = project.run('dune-prune init --dynamic');
  if (dune.number < 314) return assertRefuses(result, '--dynamic needs dune 3.14');
  assert.equal(fs.readdirSync(project.path('prune')).sort(), ['config.sexp', 'dune', 'dune-project']);
  assert.is(project.read('dune-project'), '(lang dune 2.0)\n');
  assert.match(project.ok('dune-prune init').stdout, 'prune/ is up to date.');
  assertPrunes(project);
});

withDynamicRules('after the language is raised, init drops the checked-in rules', () => {
  const project = new Project(old);
  project.ok('dune-prune init');
  project.write({ 'dune-project': '(lang dune 3.14)\n' });
  project.ok('dune-prune init');
  assert.equal(fs.readdirSync(project.path('prune')).sort(), ['config.sexp', 'dune']);
});

test.run();
