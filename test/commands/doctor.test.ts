import fs from 'node:fs';
import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { dune, environment, ocaml, Project } from '../project.ts';
import { assertRefuses, tiny } from './sample.ts';

const project = new Project({
  ...tiny,
  'dune-project': '(lang dune 2.9)\n',
  'gui/dune': '(executable (name gui) (libraries lib not-installed))\n',
  'gui/gui.ml': 'let () = print_int Lib.A.dead\n',
});

test('doctor lists the tools, what is analysed and what is read as text', () => {
  const { stdout } = project.ok('dune-prune doctor');
  for (const line of [`dune ${dune.text}`, `OCaml ${ocaml.text}`, 'Analysed: lib in lib (1 file)'])
    assert.match(stdout, `ok       ${line}`);
  assert.match(stdout, /^note +There are no rules.*dune-prune init/m);
  assert.match(stdout, /^note +Read as text: gui lacks .*not-installed.*Install that/m);
});

test('stale and hidden rules are problems, each with its fix', () => {
  assert.match(project.ok('dune-prune init && dune-prune doctor').stdout, 'cover every stanza');
  project.write({ 'tool/dune': '(executable (name tool))\n', 'tool/tool.ml': '' });
  const stale = project.run('dune-prune doctor');
  assert.is(stale.status, 1);
  assert.match(stale.stdout, /^problem +The rules are out of date, as tool is new\. Run `dune-prune init`/m);
  project.write({ dune: '(dirs lib bin)\n' });
  assert.match(project.run('dune-prune doctor').stdout, /^problem +dune does not see prune\/.*Add it there/m);
});

test('a bad setting is a problem', () => {
  project.write({ 'prune/config.sexp': '(closed_word)\n' });
  const { status, stdout } = project.run('dune-prune doctor');
  assert.is(status, 2);
  assert.match(stdout, /^problem +File "prune\/config.sexp", line 1.*Did you mean closed_world\?/m);
});

test('missing tools are named', () => {
  const bare = new Project(tiny);
  const folder = bare.path('../tools');
  fs.mkdirSync(folder);
  fs.symlinkSync(process.execPath, path.join(folder, 'node'));
  const env = { PATH: [environment.PATH.split(path.delimiter)[0], folder].join(path.delimiter) };
  const { status, stdout } = bare.run('dune-prune doctor', env);
  assert.is(status, 1);
  assert.match(stdout, /^problem +dune is not on PATH.*\nproblem +ocamlc is not on PATH/m);
  assertRefuses(bare.run('dune-prune show', env), 'dune is not on PATH');
});

test('a dune file in OCaml syntax is read as text, and keeps what its folder names', () => {
  const scripted = new Project({
    ...tiny,
    'tool/dune':
      '(* -*- tuareg -*- *)\nlet () = Jbuild_plugin.V1.send "(executable (name tool) (libraries lib))"\n',
    'tool/tool.ml': 'let () = print_int Lib.A.dead\n',
  });
  assert.match(scripted.ok('dune-prune doctor').stdout, 'Read as text: tool/dune is in OCaml syntax');
  assert.match(scripted.ok('dune-prune check').stdout, 'No dead code to remove.');
});

(dune.number >= 308 ? test : test.skip)('(bin_annot false) is never a silent blind spot', () => {
  const off = '(env (_ (bin_annot false)))\n';
  const blind = new Project({
    ...tiny,
    'tool/dune': `${off}(executable (name tool) (libraries lib))\n`,
    'tool/tool.ml': 'let () = print_int Lib.A.dead\n',
  });
  const fix = /has no \.cmt files; remove \(bin_annot false\)/;
  assert.match(blind.ok('dune-prune check').stdout, fix);
  assert.match(blind.ok('dune-prune init && dune build @prune').output, fix);
  blind.write({ dune: off });
  assertRefuses(blind.run('dune-prune check'), /Nothing was analysed.*bin_annot false/);
});

test.run();
