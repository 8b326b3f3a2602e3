import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';

const values = ['direct', 'aliased', 'flagged', 'spare'];

function shop(client) {
  return new Project({
    'dune-project': '(package (name shop))\n',
    'lib/dune': '(library (name lib) (public_name shop))\n',
    'lib/calc.ml': `type t = Calm | Cross | Idle\nlet make () = Calm\n${values.map((name) => `let ${name} = 1\n`).join('')}`,
    ...Object.fromEntries(Object.entries(client).map(([name, text]) => [`../client/${name}`, text])),
  });
}

const going = (project, flags) =>
  JSON.parse(project.ok(`dune-prune show --format json ${flags}`).stdout)
    .findings.filter(({ action }) => action === 'remove')
    .map(({ name }) => name.replace(/.*\./, ''));

const client = {
  'src/dune': '(library (name client) (libraries shop) (flags -open Lib))\n',
  'src/import.ml': 'module C = Lib.Calc\nlet item = C.make ()\n',
  'src/a.ml': 'let n = Lib.Calc.direct + Calc.flagged\n',
  'bin/b.ml': 'open Client.Import\nlet n = C.aliased\n',
  'bin/c.ml': 'let n = Client.Import.item <> Cross\n',
};

test('what a checkout names stays, through its aliases and flags, and its use closes the library', () => {
  const project = shop(client);
  assert.equal(going(project, '--closed-world --users ../client'), ['Idle', 'spare']);
  assert.match(
    project.ok('dune-prune why aliased --closed-world --users ../client').stdout,
    /is used only outside the workspace[^]*\.\.\/client\/bin\/b\.ml/,
  );
});

test('a checkout that does not depend on the library keeps nothing, nor does its copy of that library', () => {
  const project = shop({
    dune: '(executable (name main) (libraries str))\n',
    'main.ml': 'let n = Lib.Calc.direct\n',
    'vendor/dune': '(library (name lib) (public_name shop))\n',
    'vendor/more.ml': 'let n = Lib.Calc.spare\n',
  });
  assert.equal(going(project, '--closed-world=shop --users ../client'), ['Calc']);
});

test('a library that is not known may lead to ours', () => {
  const project = shop({
    dune: '(executable (name main) (libraries some_wrapper))\n',
    'main.ml': 'let n = Lib.Calc.direct\n',
  });
  assert.not.ok(
    going(project, '--closed-world=shop --users ../client').some((name) => /direct|Calc/.test(name)),
  );
});

test('@prune follows an edit to a user, and refuses when one is missing', () => {
  const project = shop(client);
  project.ok('dune-prune init');
  project.write({ 'prune/config.sexp': '(closed_world)\n(users ../client)\n' });
  assert.match(project.run('dune build @prune').output, '-let spare = 1');
  project.write({ '../client/src/new.ml': 'let n = Calc.spare\n' });
  assert.not.match(project.run('dune build @prune').output, '-let spare = 1');
  project.ok('mv ../client ../moved');
  assert.match(project.run('dune build @prune').output, '(users ../client): there is no such folder');
});

test.run();
