// Odd names, odd encodings and very deep code.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { atoms, parseSexps } from '../../lib/dune/sexp.ts';
import { actions, assertHolds, assertRefuses, tiny } from '../commands/sample.ts';
import { dune, Project } from '../project.ts';
import { deepProject } from './deep.ts';

const folders = ['with space', `it's "quoted"`, '%{profile}', '-dash', 'библиотека 库', '<b>&$(id);,'];
const inEach = (name, text) => Object.fromEntries(folders.map((folder, i) => [`${folder}/${name}`, text(i)]));
const oddly = (language) =>
  new Project(
    {
      'dune-project': `(lang dune ${language})\n`,
      ...inEach('dune', (i) => `(library (name l${i}))\n`),
      ...inEach('a.ml', () => 'let used = 1\nlet ( <*> ) = "</pre><script>"\n'),
      'bin/dune': `(executable (name main) (libraries ${folders.map((_, i) => `l${i}`).join(' ')}))\n`,
      'bin/main.ml': `let () = print_int (${folders.map((_, i) => `L${i}.A.used`).join(' + ')})\n`,
    },
    "-my project's %{root} é",
  );
const pruned = inEach('a.ml', () => 'let used = 1\n');

test('odd names stay text in reports, baselines and commands', () => {
  const project = oddly(dune.text);
  const files = Object.keys(pruned).sort();
  assert.equal(
    project
      .findings()
      .map(({ file }) => file)
      .sort(),
    files,
  );
  const show = (format) => project.ok(`dune-prune show --no-build --format ${format}`).stdout;
  const words = atoms(parseSexps(show('sexp'), 'report'));
  assert.equal(
    files.filter((file) => words.includes(file)),
    files,
  );
  assert.not.match(show('html'), /<b>&|<\/pre><script>|"quoted"/);
  assert.match(show('github'), 'file=%25{profile}/a.ml,');
  assert.match(show('sarif'), '"uri": "with%20space/a.ml"');
  assert.equal(actions(project, '--no-build -- -dash'), ['remove L3.A.( <*> )']);
  project.ok('dune-prune check --no-build --update-baseline && dune-prune check --no-build');
  project.ok('dune-prune clean -f');
  assertHolds(project, pruned);
});

for (const language of new Set(['2.9', dune.text])) {
  test(`odd names stay text in the rules for (lang dune ${language})`, () => {
    const project = oddly(language);
    const { output } = project.ok('dune-prune init && dune build @prune; dune promote');
    assert.match(output, 'To remove: 6 values', output);
    assertHolds(project, pruned);
  });
}

test('settings and baselines read the same however they were saved', () => {
  const project = new Project({ ...tiny, 'lib/a.ml': `${tiny['lib/a.ml']}let kept = 3\n` });
  project.ok('dune build @check');
  const crlf = (text) => text.replaceAll('\n', '\r\n');
  const forms = {
    'a byte-order mark': (text) => `\uFEFF${text}`,
    CRLF: crlf,
    'CR alone': (text) => text.replaceAll('\n', '\r'),
    'UTF-16 LE': (text) => Buffer.from(`\uFEFF${crlf(text)}`, 'utf16le'),
    'UTF-16 BE without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  };
  for (const [form, save] of Object.entries(forms)) {
    project.write({
      'prune/config.sexp': save('; réglages\n(keep Lib.A.kept)\n'),
      'prune/baseline.sexp': save('; accepted\n(version 1)\n(value Lib.A.dead lib/a.ml)\n'),
    });
    const { output } = project.run('dune-prune check --no-build');
    assert.is(output, 'No dead code to remove.\nKept: 1 in the baseline.\n', `${form}: ${output}`);
  }
  project.write({ 'prune/config.sexp': '('.repeat(100_000) });
  assertRefuses(project.run('dune-prune check --no-build'), 'nested over 1000 deep');
});

test('a very long list and a very deep expression do not overflow the stack', () => {
  const project = deepProject();
  assert.equal(actions(project, '--no-build'), ['remove Lib.A.dead']);
});

test.run();
