// Help, and bad input: one clear line, the exit code 2, and no stack trace.
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkout, Project } from '../project.ts';
import { assertRefuses, tiny } from './sample.ts';

const project = new Project(tiny);

test('every command has help with an example, and there is a version', () => {
  const { version } = JSON.parse(fs.readFileSync(path.join(checkout, 'package.json'), 'utf8'));
  assert.is(project.ok('dune-prune --version').stdout, `${version}\n`);
  for (const command of ['', 'init', 'show', 'clean', 'why', 'check', 'doctor']) {
    const { stdout } = project.ok(`dune-prune ${command} --help`);
    assert.match(stdout, new RegExp(`^Usage: dune-prune ${command}[^]*Examples?:\n  dune-prune ${command}`));
  }
  const bare = project.run('dune-prune');
  assert.equal([bare.status, bare.stderr.startsWith('Usage:')], [2, true]);
});

for (const [words, message] of [
  ['shwo', "unknown command 'shwo' (Did you mean show?)"],
  ['show --frmat json', "unknown option '--frmat' (Did you mean --format?)"],
  ['show --format xml', 'Allowed choices are text, sexp, json'],
  ['why', "missing required argument 'name'"],
  ['show nowhere', 'nowhere: there is no such file or folder.'],
  ["show 'two\nlines'", 'there is no such file or folder.'],
  ['clean ..', '.. is outside the workspace'],
  ['clean --exclude-dirs nowhere', 'nowhere: there is no such file or folder.'],
  ['show --root lib', '--root lib has no dune-project file.'],
  ['show --kinds valeu', '--kinds: unknown kind valeu. Did you mean value?'],
  ['show --advice used_at_most=few', '--advice: used_at_most takes one whole number.'],
  ['show --skip /etc', '--skip: /etc is not a path from the root'],
  ['show --closed-world=', '--closed-world= needs the names of libraries'],
  ['show --no-build', /Nothing was analysed.*dune build @check/],
  ['rule 2 facts', 'written by a later dune-prune'],
  ['rule 1 plan', 'Run `dune build @prune`'],
]) {
  test(`dune-prune ${JSON.stringify(words)}`, () =>
    assertRefuses(project.run(`dune-prune ${words}`), message));
}

test('outside a project', () => {
  for (const command of ['init', 'check'])
    assertRefuses(project.run(`cd .. && dune-prune ${command}`), 'There is no dune-project file');
});

for (const [file, text, message] of [
  [
    'lib/dune',
    '(library\n (name lib)',
    'File "lib/dune", line 1, character 0: this parenthesis is never closed.',
  ],
  [
    'lib/dune',
    '(library (name lib))\n  )',
    'File "lib/dune", line 2, character 2: this parenthesis closes nothing.',
  ],
  ['lib/dune', '(library (name lib) (flgs -g))', /lib\/dune.*Unknown field/],
  ['prune/config.sexp', '; mine\n (read_onyl x)', /line 2, character 1: .* Did you mean read_only\?/],
  ['prune/config.sexp', 'closed_world', 'a setting is a list, such as (closed_world).'],
  ['prune/config.sexp', '(keep "Lib.A.f)', 'this string is never closed.'],
  ['prune/config.sexp', '(kinds)', 'kinds takes at least one kind'],
  ['prune/config.sexp', '(advice (given_at_least 180%))', 'one share, such as 0.8 or 80%'],
]) {
  test(`${file} with ${JSON.stringify(text)}`, () =>
    assertRefuses(new Project({ ...tiny, [file]: text }).run('dune-prune check'), message));
}

test('a project with nothing to analyse is not a clean one', () => {
  assertRefuses(new Project({}).run('dune-prune check'), 'Nothing was analysed');
});

test('a damaged typed tree, and one from an unknown compiler', () => {
  project.ok('dune build @check');
  const file = project.path('_build/default/lib/.lib.objs/byte/lib__A.cmt');
  const whole = fs.readFileSync(file, 'latin1');
  const readingOf = (text) => {
    fs.rmSync(file);
    fs.writeFileSync(file, text, 'latin1');
    return project.run('dune-prune show --no-build');
  };
  assertRefuses(readingOf(whole.slice(0, -200)), /lib__A\.cmt is damaged: it is cut short.*dune clean/);
  assertRefuses(readingOf(''), /lib__A\.cmt is damaged: its magic number is missing/);
  assertRefuses(
    readingOf(whole.replace(/(Caml1999[IT])\d{3}/g, '$1099')),
    /lib__A\.cmt.*unknown compiler \(Caml1999T099\).*supported versions of OCaml are 4\.13/,
  );
});

test.run();
