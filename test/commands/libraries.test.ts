// The entries of dune files, where a scenario cannot show it.
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readArchive, readLinkedUnits } from '../../lib/cmt/index.ts';
import { Project } from '../project.ts';

const files = {
  'lib/dune': '(library (name lib) (wrapped false))\n',
  'lib/early.ml': 'let one = 1\n',
  'lib/idle.ml': 'let _two = 2\n',
  'bin/dune': '(executable\n (name main)\n (modes byte exe)\n (libraries lib str))\n',
  'bin/main.ml': 'let () = print_int Early.one\n',
};

test('the units of archives and of programs are read, in the order of linking', () => {
  const project = new Project({ ...files, 'all/dune': '(library (name all) (library_flags -linkall))\n' });
  project.ok('dune build');
  const built = (name) => fs.readFileSync(project.path(`_build/default/${name}`));
  const { units, ...flags } = readArchive(built('lib/lib.cma'));
  assert.equal([[...units].sort(), flags], [['Early', 'Idle'], { isForced: false, isForeign: false }]);
  assert.ok(readArchive(built('all/all.cma')).isForced);
  for (const program of ['bin/main.bc', 'bin/main.exe'])
    assert.equal(
      readLinkedUnits(built(program)).filter((unit) => /^(Early|Idle|Dune__exe__Main|Std_exit)$/.test(unit)),
      ['Early', 'Dune__exe__Main', 'Std_exit'],
    );
  assert.is(readArchive(built('lib/lib.cma').subarray(0, 40)), undefined);
  assert.is(readLinkedUnits(built('lib/lib.cma')), undefined);
});

test('why tells of an entry, by its name or its line', () => {
  const project = new Project(files);
  assert.is(
    project.ok('dune-prune why --kinds all bin/dune:4').stdout,
    'File "bin/dune", line 4: lib in main is used by bin/main.ml.\nFile "bin/dune", line 4: str in main is unused.\n',
  );
  assert.match(project.ok('dune-prune why str').stdout, /str in main is unused, but .*kinds/);
});

test('an entry stays if the program does not link without it', () => {
  // Only the linker knows of this use.
  const project = new Project({
    'bin/dune': `(executable (name main) (libraries str) (link_flags bin/helper.cmx) (link_deps helper.cmx helper.o))
(rule (targets helper.cmx helper.o) (action (run ocamlfind ocamlopt -package str -c -impl %{dep:helper.txt})))
`,
    'bin/helper.txt': 'let () = print_string (Str.quote "a")\n',
    'bin/main.ml': 'let () = print_int 1\n',
  });
  const { stdout } = project.ok('dune-prune check --kinds all');
  assert.match(stdout, 'Retracted, since verification objected: str in main.');
});

test('rules that have no diff for a dune file say what mends them', () => {
  const project = new Project({ ...files, 'dune-project': '(lang dune 2.7)\n' });
  project.ok('dune-prune init');
  const older = project.read('prune/out/dune').replace(/^.*bin-dune\.corrected.*\n/gm, '');
  project.write({ 'prune/out/dune': older });
  assert.match(project.run('dune build @prune').output, /do not cover bin\/dune[^]*dune-prune init/);
});

test.run();
