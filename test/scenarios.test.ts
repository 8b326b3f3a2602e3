// Runs each file in scenarios/ through `init`, `@prune` and `promote`. docs/testing.md has their format.
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkout, dune, ocaml, Project, succeeds } from './project.ts';
import { readTxtar } from './txtar.ts';

const folder = path.join(checkout, 'test/scenarios');

function readScenario(name) {
  const { header, files } = readTxtar(path.join(folder, name));
  const settings = (key) => [...header.matchAll(new RegExp(`^${key}: (.+)$`, 'gm'))].map((found) => found[1]);
  const saved = (text) =>
    settings('saved').includes('crlf') ? text.trimEnd().replaceAll('\n', '\r\n') : text;
  const side = (text, dropped) =>
    saved(text.replace(new RegExp(`^\\${dropped}\\|.*\n`, 'gm'), '').replace(/^[-+]\|/gm, ''));
  const [before, after] = [{}, {}];
  for (const [file, text] of Object.entries(files))
    [before[file], after[file]] = [side(text, '+'), side(text, '-')];
  return { settings, before, after };
}

function isMet(need) {
  const [, tool, major, minor] = /^(ocaml|dune) (\d+)\.(\d+)$/.exec(need) ?? [];
  if (tool) return { ocaml, dune }[tool].number >= 100 * major + Number(minor);
  return succeeds(`command -v ${need} || ocamlfind query ${need}`);
}

function check({ settings, before, after }) {
  // Dead code often comes with a warning, which must not stop the build that is to be pruned.
  // Later versions of dune's language leave those warnings off.
  const project = new Project(
    { dune: '(env (_ (flags (:standard -w +32..39 -warn-error -a))))', ...before },
    settings('folder')[0],
  );
  const sources = Object.keys(before).filter((name) => name !== 'dune-project');
  for (const command of settings('setup')) project.ok(command);
  const [targets = '@check'] = settings('build');
  const behaviour = () =>
    project.ok(`dune build ${targets} ./bin/main.exe && _build/default/bin/main.exe`).stdout;
  const printed = behaviour();
  project.ok('dune-prune init');
  const offer = project.run('dune build @prune');
  assert.match(offer.output, /dune-prune: (To remove|To deprecate|No dead code)/, offer.output);
  const report = `${offer.output}\n${project.read('_build/default/prune/out/all.verified.sexp')}`;
  const changes = Object.keys(before).some((name) => before[name] !== after[name]);
  assert.is(offer.status, changes ? 1 : 0, offer.output);
  for (const name of sources)
    assert.fixture(project.read(name), before[name], `${name} changed before promote`);
  project.ok('dune promote');
  for (const name of sources)
    assert.fixture(project.read(name), after[name], `${name} is not as expected\n${report}`);
  for (const pattern of settings('reports'))
    assert.match(report, new RegExp(pattern), `no match for ${pattern} in\n${report}`);
  if (settings('builds').length === 0) assert.not.match(report, /Retracted|Verified in [2-9]/, report);
  else assert.match(report, `Verified in ${settings('builds')[0]} scratch`, report);
  project.ok('dune build @prune');
  assert.is(behaviour(), printed, 'the program prints something else');
}

const [part, parts] = (process.env.TEST_PART ?? '0/1').split('/').map(Number);
fs.readdirSync(folder)
  .filter((name) => name.includes(process.env.SCENARIO ?? ''))
  .sort()
  .filter((_, i) => i % parts === part)
  .forEach((name) => {
    const scenario = readScenario(name);
    (scenario.settings('needs').every(isMet) ? test : test.skip)(name, () => check(scenario));
  });

test.run();
