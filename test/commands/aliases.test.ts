// @prune and @prune-report, under each form of the rules.
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { dune, Project, succeeds } from '../project.ts';
import { assertHolds, pruned, sample, sourceTree, tiny } from './sample.ts';
import { traced } from './traced.ts';

const OUT = '_build/default/prune/out';

function installed(files, language) {
  const project = new Project({ ...files, 'dune-project': `(lang dune ${language})\n` });
  project.ok('dune-prune init');
  return project;
}

/** Builds and promotes until nothing is offered. Returns what each failing round printed. */
function settle(project) {
  const rounds = [];
  for (let result; (result = project.run('dune build @prune')).status !== 0; project.ok('dune promote'))
    assert.ok(rounds.push(result.output) < 4, result.output);
  return rounds;
}

for (const [form, language] of [
  ['checked-in', '2.9'],
  ['dynamic', dune.text],
]) {
  const inForm = form === 'checked-in' || dune.number >= 314 ? test : test.skip;

  inForm(`${form}: ordinary aliases never start the tool`, () => {
    const files = { ...tiny, 'p.opam': '', 'lib/dune': '(library (name lib) (public_name p))\n' };
    const project = installed(files, language);
    for (const targets of ['', '@all @check @runtest @install', '-p p @install @runtest']) {
      const { status, output, work } = traced(project, `dune build ${targets}`, { PATH: process.env.PATH });
      assert.equal({ status, output, work }, { status: 0, output: '', work: [] });
    }
    assert.equal(traced(project, 'dune build @default @all @check @runtest @install').work, []);
  });

  inForm(`${form}: reports, patches and promotion, each doing no more work than it must`, () => {
    const project = installed(sample, language);
    const before = sourceTree(project);
    const reporting = traced(project, 'dune build @prune-report');
    assert.is(reporting.status, 0, reporting.output);
    assert.equal(reporting.work, ['facts', 'lib.facts', 'main.facts', 'report', 'survey', 'unit.facts']);
    assert.is(
      project.read(`${OUT}/lib.sexp`),
      `(version 1)
(stanza (kind library) (name lib) (folder lib))
(analysed
 lib/a.ml
 lib/a.mli)
(read_as_text)
(findings
 ((kind value) (name Lib.A.inner) (file lib/a.ml) (line 3) (action remove))
 ((kind value) (name Lib.A.helper) (file lib/a.mli) (line 1) (action unexport))
 ((kind value) (name Lib.A.dead) (file lib/a.mli) (line 3) (action remove))
 ((kind value) (name Lib.A.tested) (file lib/a.mli) (line 4) (action advise) (reason "used only by tests")))
`,
    );
    assert.match(project.read(`${OUT}/main.sexp`), /bin\/main\.ml\)\n\(read_as_text\)\n\(findings\)\n$/);

    const first = traced(project, 'dune build @prune');
    assert.equal([first.status, first.work], [1, ['plan', 'scratch build', 'survey']]);
    const again = traced(project, 'dune build @prune');
    assert.equal([again.status, again.work], [1, ['survey']]);
    for (const { output } of [first, again])
      assert.match(output, /To remove: 2 values, 1 export; 4 lines in 2 files\.[^]*Run `dune promote`/);
    assert.equal(sourceTree(project), before);
    assert.is(project.read(`${OUT}/lib.patch`), project.read(`${OUT}/all.patch`));
    assert.is(project.read(`${OUT}/main.patch`), '');

    const checking = traced(project, 'dune-prune check');
    assert.equal([checking.status, checking.work], [1, []], 'the same plan is verified once');

    const other = installed(sample, language);
    other.run('dune build @prune');
    for (const name of ['lib.facts', 'main.facts', 'lib.sexp', 'all.patch', 'all.verified.sexp'])
      assert.is(other.read(`${OUT}/${name}`), project.read(`${OUT}/${name}`), `${name} differs by checkout`);

    project.ok('dune build @prune; dune promote');
    assertHolds(project, pruned);
    const clean = traced(project, 'dune build @prune');
    assert.match(clean.output, 'No dead code to remove.');
    assert.equal([clean.status, clean.work.includes('scratch build')], [0, false]);

    project.write({ 'lib/a.ml': pruned['lib/a.ml'].replace('x + 1', 'x + 2') });
    assert.equal(traced(project, 'dune build @prune').work, [
      'facts',
      'lib.facts',
      'plan',
      'report',
      'survey',
    ]);
  });

  inForm(`${form}: files and stanzas that come and go after init`, () => {
    const project = installed(
      { ...tiny, 'lib/a.ml': 'let used = 1\nlet by_file = 2\nlet by_tool = 3\n' },
      language,
    );
    project.write({
      'lib/b.ml': 'let wanted = A.by_file\nlet dead = 0\n',
      'extra/dune': '(library (name extra) (libraries lib))\n',
      'extra/e.ml': 'let sum = Lib.A.by_tool + Lib.B.wanted\nlet dead = 0\n',
      'tool/dune': '(executable (name tool) (libraries extra))\n',
      'tool/tool.ml': 'let () = print_int Extra.E.sum\n',
    });
    const rounds = settle(project);
    assert.is(/the rules are out of date, as \w+ is new/.test(rounds[0]), form === 'checked-in', rounds[0]);
    assertHolds(project, {
      'lib/a.ml': 'let used = 1\nlet by_file = 2\nlet by_tool = 3\n',
      'lib/b.ml': 'let wanted = A.by_file\n',
      'extra/e.ml': 'let sum = Lib.A.by_tool + Lib.B.wanted\n',
    });

    project.write({ 'lib/c.ml': 'let () = ()\nlet dead = 0\n' });
    assert.is(settle(project)[0].includes('The rules do not cover lib/c.ml.'), form === 'checked-in');
    assert.not.match(project.read('lib/c.ml'), 'dead');

    project.ok('rm -r extra tool lib/b.ml lib/c.ml');
    project.ok('dune build');
    settle(project);
    assert.is(project.read('lib/a.ml'), 'let used = 1\n');
    assert.not.ok(fs.existsSync(project.path('lib/b.ml')));
  });

  const draft = {
    'old/dune': '(executable (name old) (libraries lib))\n',
    'old/old.ml': 'let () = print_int (Lib.A.for_old + Lib.A.renamed)\n',
  };
  const withDraft = { ...tiny, 'lib/a.ml': 'let used = 1\nlet for_old = 2\nlet dead = 3\n' };
  const warning = /old does not compile, so it is read as text: old\/old\.ml, line 1: Error: Unbound value/;

  inForm(
    `${form}: a stanza that does not compile is text in a fresh checkout, and analysed once mended`,
    () => {
      const project = installed({ ...withDraft, ...draft }, language);
      assert.not.ok(fs.existsSync(project.path('_build')));
      assert.equal(
        settle(project).map((output) => warning.test(output)),
        [true],
      );
      assert.is(project.read('lib/a.ml'), 'let used = 1\nlet for_old = 2\n');
      assert.match(project.ok('dune-prune doctor').stdout, warning);
      project.write({ 'old/old.ml': '(* No longer Lib.A.for_old. *)\n\nlet () = print_int 0\n' });
      settle(project);
      assert.is(project.read('lib/a.ml'), 'let used = 1\n');
      assert.not.match(project.ok('dune build @prune').output, 'as text');
    },
  );

  inForm(`${form}: so is one that comes after init`, () => {
    const project = installed(withDraft, language);
    project.write(draft);
    project.ok('dune build ./bin/main.exe');
    assert.match(settle(project).at(-1), warning);
    assert.is(project.read('lib/a.ml'), 'let used = 1\nlet for_old = 2\n');
  });

  inForm(`${form}: several contexts and another build folder give one plan`, () => {
    const workspace = '(lang dune 2.9)\n(context (default (name other)))\n(context default)\n';
    const project = installed({ ...tiny, 'dune-workspace': workspace }, language);
    const { status, output, work } = traced(project, 'dune build --build-dir _out @prune');
    assert.equal([status, work.filter((each) => each === 'scratch build').length], [1, 1], output);
    assert.is(output.match(/To remove/g).length, 1);
    assert.is(project.findings('--build-dir _out').length, 1);
    project.run('dune build --build-dir _out @prune --auto-promote');
    assert.is(project.read('lib/a.ml'), 'let used = 1\n');
    assert.not.ok(fs.existsSync(project.path('_build')));
  });
}

for (const [tool, command] of [
  ['git', 'git apply'],
  ['patch', 'patch -p1 -i'],
]) {
  (succeeds(`${tool} --version`) ? test : test.skip)(`\`${command}\` accepts the patches`, () => {
    const project = installed(
      {
        'my "lib" é/dune': '(library (name lib))\n',
        'my "lib" é/a.ml': 'let dead = 2\r\nlet used = "é"\r\nlet last = 3',
        'my "lib" é/b.ml': 'let gone = 1\n',
        'bin/dune': '(executable (name main) (libraries lib))\n',
        'bin/main.ml': 'let () = print_string Lib.A.used\n',
      },
      '2.9',
    );
    project.ok(`dune build ${OUT}/all.patch && ${command} ${OUT}/all.patch`);
    assert.match(project.read('my "lib" é/a.ml'), /^let used = "é"(\r\n)?$/);
    assert.is(project.read('my "lib" é/b.ml'), '');
  });
}

test('checked-in rules are updated when a source becomes generated', () => {
  const project = installed({ ...tiny, 'lib/a.ml': 'let used = 1\n' }, '2.9');
  fs.rmSync(project.path('lib/a.ml'));
  project.write({
    'lib/a.mll': '{ let used = 1 }\nrule _token = parse eof { () }\n',
    'lib/dune': '(library (name lib))\n(ocamllex a)\n',
  });
  assert.match(settle(project)[0], 'as lib/a.ml is now generated');
  assert.equal(fs.readdirSync(project.path('lib')).sort(), ['a.mll', 'dune']);
});

test('the rules work in a sandbox, which later versions of dune insist on', () => {
  const project = installed(tiny, dune.text);
  const { output } = project.ok('dune build --sandbox symlink @prune; dune promote');
  assert.match(output, `The reports are in ${OUT}.`);
  assert.is(project.read('lib/a.ml'), 'let used = 1\n');
  assert.is(fs.readdirSync(project.path('_build/.dune-prune/verdicts')).length, 1);
});

test('stanzas share facts rules, and an edit recomputes the facts of its own stanza alone', () => {
  const names = Array.from({ length: 55 }, (_, i) => `l${i}`);
  const files = names.flatMap((name) => [
    [`${name}/dune`, `(library (name ${name}))\n`],
    [`${name}/${name}.ml`, 'let dead x = x + 1\n'],
  ]);
  const project = installed(Object.fromEntries(files), '2.9');
  const work = () => traced(project, 'dune build @prune-report').work;
  assert.equal(work(), [
    'facts',
    'facts',
    ...names.map((name) => `${name}.facts`).sort(),
    'report',
    'survey',
  ]);
  for (const name of names)
    assert.match(project.read(`${OUT}/${name}.sexp`), `(name ${name}) (file ${name}/dune)`);
  project.write({ 'l7/l7.ml': 'let dead x = x + 2\n' });
  assert.equal(work(), ['facts', 'l7.facts', 'report', 'survey']);
});

(dune.number >= 300 ? test : test.skip)(
  "a second checkout restores facts and reports from dune's cache",
  () => {
    const [first, second] = [installed(sample, dune.text), installed(sample, dune.text)];
    const cache = { DUNE_CACHE: 'enabled', DUNE_CACHE_ROOT: first.path('../cache') };
    assert.ok(traced(first, 'dune build @prune-report', cache).work.includes('lib.facts'));
    assert.equal(traced(second, 'dune build @prune-report', cache).work, ['survey']);
    for (const name of ['lib.facts', 'lib.sexp'])
      assert.is(second.read(`${OUT}/${name}`), first.read(`${OUT}/${name}`));
  },
);

test('a bad setting fails @prune with its position, and nothing is offered', () => {
  const project = installed(tiny, dune.text);
  project.write({ 'prune/config.sexp': '\n(kep Lib.A.dead)\n' });
  const { status, output } = project.run('dune build @prune');
  assert.is(status, 1);
  assert.match(
    output,
    'File "prune/config.sexp", line 2, character 0: unknown setting kep. Did you mean keep?',
  );
  project.ok('dune promote');
  assertHolds(project, tiny);
});

test.run();
