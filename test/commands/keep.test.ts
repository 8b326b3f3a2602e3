// Saying no to one removal.
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';

const files = {
  'lib/a.ml': 'let used = 1\nlet step = 2\nlet debug () = step\nlet ( +! ) a b = a + b\n',
  'lib/b.ml': 'let used = 1\nlet first = 2\nlet second = 3\n',
  'bin/main.ml': 'let () = print_int (Lib.A.used + Lib.B.used)\n',
};

test('keep adds the full name and the reason, and leaves the rest of the settings as they are', () => {
  const before = '; Ours.\r\n(kinds all) ; no line end';
  const project = new Project({ ...files, 'prune/config.sexp': Buffer.from(`\uFEFF${before}`, 'utf16le') });
  project.ok(`dune-prune keep debug --reason 'for the toplevel\n(closed_world)'`);
  project.ok(`dune-prune keep 'A.( +! )'`);
  assert.match(project.ok('dune-prune keep lib/a.ml:3').stdout, 'keep Lib.A.debug already');
  assert.is(
    fs.readFileSync(project.path('prune/config.sexp'), 'utf16le'),
    `\uFEFF${before}\r\n\r\n; for the toplevel\r\n; (closed_world)\r\n(keep Lib.A.debug)\r\n\r\n(keep "Lib.A.( +! )")\r\n`,
  );
  project.ok('dune-prune clean -f');
  assert.is(project.read('lib/a.ml'), files['lib/a.ml']);
});

test('keep takes a pattern, and refuses one that matches nothing or a name that is ambiguous', () => {
  const project = new Project(files);
  for (const name of ['Lib.C.*', 'used']) assert.is(project.run(`dune-prune keep '${name}'`).status, 2);
  assert.not.ok(fs.existsSync(project.path('prune')));
  project.ok(`dune-prune keep 'Lib.B.*'`);
  assert.is(project.read('prune/config.sexp'), '(keep Lib.B.*)\n');
});

const answering = (project, answers, flags = '') =>
  project.ok(`printf '%s\\n' ${answers} | dune-prune clean --interactive ${flags}`).stdout;

test('what is skipped keeps what it needs, although that was approved, and the rest goes', () => {
  const project = new Project(files);
  const output = answering(project, 'y w what n y a');
  assert.match(
    output,
    /Lib\.A\.debug is dead[^]*k - keep it for good[^]*It needs Lib\.A\.step, which will stay/,
  );
  assert.is(project.read('lib/a.ml'), 'let used = 1\nlet step = 2\nlet debug () = step\n');
  assert.is(project.read('lib/b.ml'), 'let used = 1\n');
  assert.not.ok(fs.existsSync(project.path('prune')));
});

test('keeping for good writes the settings, and the end of the input skips the rest', () => {
  const project = new Project(files);
  answering(project, 'y k y', '--dry-run');
  assert.not.ok(fs.existsSync(project.path('prune')));
  answering(project, 'y k y');
  assert.is(project.read('prune/config.sexp'), '(keep Lib.A.debug)\n');
  assert.is(project.read('lib/a.ml'), 'let used = 1\nlet step = 2\nlet debug () = step\n');
  assert.is(project.read('lib/b.ml'), files['lib/b.ml']);
});

test('an approved constructor that a kept function could be given is said to stay', () => {
  const cart = 'type t = Pen | Ghost\nlet price = function Pen -> 2 | Ghost -> 0\nlet dump t = price t\n';
  const project = new Project({ 'lib/a.ml': cart, 'bin/main.ml': 'let () = print_int Lib.A.(price Pen)\n' });
  assert.match(
    answering(project, 'w y k'),
    /line 2: an arm in Lib\.A\.price\n[^]*What stays also needs Lib\.A\.t\.Ghost\./,
  );
  assert.is(project.read('lib/a.ml'), cart);
});

test('check, clean and @prune count a plan alike, also one that only shortens a line', () => {
  const project = new Project({
    'bin/main.ml': 'type t = A | B\nlet () = ignore A\n',
    'bin/main.mli': '',
    dune: '(env (_ (flags -w -a)))',
  });
  project.ok('dune-prune init');
  for (const command of ['dune build @prune', 'dune-prune check', 'dune-prune clean --dry-run'])
    assert.match(
      project.run(command).output,
      'To remove: 1 constructor; it changes 1 line in 1 file.',
      command,
    );
});

test('show FILE says nothing of other files', () => {
  const project = new Project({ ...files, 'lib/gone.ml': 'let x = 1\n', 'lib/clock.win.ml': 'let y = 1\n' });
  for (const format of ['text', 'sexp'])
    assert.not.match(project.ok(`dune-prune show lib/b.ml --format ${format}`).stdout, /a\.ml|gone|clock/);
});

test.run();
