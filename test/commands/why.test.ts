import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';
import { assertRefuses, sample } from './sample.ts';

const project = new Project({
  ...sample,
  'lib/b.ml': 'let gone = 1\n',
  'lib/c.ml': `type colour = Red | Blue
let ( +! ) a b = a + b
let used =
  Red
let[@live] pinned = 1
let far () = 1 +! 2
let middle () = far ()
let stale = B.gone
`,
  'bin/main.ml': `let () = print_int (Lib.A.used 1)
let () = print_int (Lib.C.middle ())
let () = ignore (Lib.C.far, Lib.C.used)
`,
  'test/unit.ml': 'let () = assert (Lib.A.tested = Lib.A.used Lib.C.(1 +! 1))\n',
});
project.ok('dune build @check');
const ask = (name) => project.run(`dune-prune why --no-build '${name}'`);
const why = (name) => project.ok(`dune-prune why --no-build '${name}'`).stdout;

test('a live value has a chain from a root outside the tests, with positions', () => {
  assert.is(
    why('helper'),
    `Lib.A.helper is alive.
  File "bin/main.ml", line 1: top-level code of Main runs when its module is loaded
  File "lib/a.ml", line 2: which uses Lib.A.used
  File "lib/a.ml", line 1: which uses Lib.A.helper
Nothing outside its module uses it, so it can leave the interface.
`,
  );
});

test('the chain is the shortest', () => {
  assert.match(
    why('Lib.C.far'),
    /^Lib\.C\.far is alive\.\n.*main\.ml", line 3.*\n.*which uses Lib\.C\.far\n$/,
  );
});

test('a dead value names the dead code that mentions it', () => {
  assert.match(why('A.inner'), /is dead\.\n[^]*Only dead code mentions it:\n.*line 4: Lib\.A\.dead\n$/);
  assert.match(why('dead'), /is dead\.\n[^]*Nothing mentions it\.\n$/);
});

test('what only tests use, and what is kept, say so', () => {
  assert.match(why('tested'), /^Lib\.A\.tested is used only by tests\.\n.*test\/unit\.ml/);
  assert.match(why('pinned'), 'Lib.C.pinned is kept on purpose');
  const { stdout } = project.ok('dune-prune why --no-build --kinds type dead');
  assert.match(stdout, /^Lib\.A\.dead is dead, but kept\.\n.*the kinds setting does not list value/);
});

test('modules, operators and constructors have names too', () => {
  assert.match(why('B'), /^Lib\.B is dead\.\n.*lib\/b\.ml.*\nOnly dead code mentions it:\n.*Lib\.C\.stale/);
  assert.match(why('Lib.A'), /^Lib\.A is alive\.\n.*bin\/main\.ml/);
  assert.match(why('(+!)'), /is alive\.\n.*bin\/main\.ml/);
  assert.match(why('C.Red'), /^Lib\.C\.colour\.Red is alive\./);
});

test('FILE:LINE names the declaration around that line', () => {
  assert.match(why('lib/c.ml:4'), /^Lib\.C\.used is alive/);
  assert.match(project.ok('cd lib && dune-prune why a.mli:3').stdout, /^Lib\.A\.dead is dead/);
  assertRefuses(ask('lib/c.ml:99'), 'lib/c.ml:99 is in no declaration');
  assertRefuses(ask('lib/none.ml:1'), 'there is no such file');
});

test('a near miss or an ambiguous name gets suggestions', () => {
  assertRefuses(ask('helpr'), 'Nothing is named helpr. Did you mean Lib.A.helper?');
  assertRefuses(ask('used'), 'could be Lib.A.used, Lib.C.used');
  assertRefuses(ask(''), 'Nothing is named');
});

test.run();
