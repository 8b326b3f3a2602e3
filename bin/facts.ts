// `dune-prune rule 1 facts OBJECTS TARGET`, which dune runs for each stanza.
import fs from 'node:fs';
import { readAll } from '../lib/facts/batch.ts';
import { combine, typedTreesIn } from '../lib/facts/stanza.ts';
import { runCommand, tuneForShortRun } from './process.ts';
import { checkRule } from './rule-version.ts';

runCommand(async ([, version, command = '', objects = '', target = '']) => {
  checkRule(version, command);
  tuneForShortRun();
  const trees = typedTreesIn(objects);
  const results = await readAll(trees);
  fs.writeFileSync(target, JSON.stringify(combine(trees.map((tree) => results.get(tree)))));
});
