// The rules, settings and baselines that earlier releases wrote must work as they are.
import path from 'node:path';
import fastGlob from 'fast-glob';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { actions, assertHolds } from '../commands/sample.ts';
import { checkout, dune, Project } from '../project.ts';
import { readTxtar } from '../txtar.ts';

for (const file of fastGlob.sync('test/stored/*.txtar', { cwd: checkout, absolute: true }).sort()) {
  const { files } = readTxtar(file);
  const isSupported = 'prune/out/dune' in files || dune.number >= 314;

  (isSupported ? test : test.skip)(path.basename(file), () => {
    const project = new Project(files);
    assert.match(project.ok('dune build @prune').output, 'No dead code to remove');
    project.ok('dune build @prune-report && dune-prune check --strict && dune-prune doctor');
    assert.match(
      project.read('_build/default/prune/out/shop.sexp'),
      /^\(version 1\)\n[^]*\(name Shop\.Till\.spare\) \(file lib\/till\.ml\) \(line 6\) \(action keep\)/,
    );
    // Each setting shows here: `debug` and `published` by their absence.
    assert.equal(actions(project), [
      'advise Shop.Till.price',
      'keep Shop.Till.for_bench',
      'remove Shop.Till.( +! )',
      'remove Shop.Till.spare',
      'keep Shop.Till.Idle',
    ]);

    project.write({ 'lib/till.ml': `${files['lib/till.ml']}\nlet fresh = 5\n` });
    assert.match(project.run('dune build @prune').output, 'To remove: 1 value');
    project.ok('dune promote && dune build @prune');
    assertHolds(project, files);

    project.ok('dune-prune init && dune build @prune');
    for (const name of ['prune/config.sexp', 'prune/baseline.sexp'])
      assert.is(project.read(name), files[name]);
  });
}

test.run();
