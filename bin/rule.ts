// The commands that our dune rules run. Users keep those rules, so each command names the version of its form.
import fs from 'node:fs';
import { PruneError } from '../lib/error.ts';

async function facts(objects: string, target: string): Promise<void> {
  const [{ readAll }, { combine, typedTreesIn }] = await Promise.all([
    import('../lib/facts/parallel.ts'),
    import('../lib/facts/stanza.ts'),
  ]);
  const trees = typedTreesIn(objects);
  const results = await readAll(trees, false);
  fs.writeFileSync(target, JSON.stringify(combine(trees.map((tree) => results.get(tree)))));
}

export async function rule([
  version,
  command = '',
  first = '',
  second = '',
]: readonly string[]): Promise<void> {
  if (version !== '1' || !['facts', 'survey', 'report', 'plan'].includes(command)) {
    throw new PruneError(
      'These rules were written by a later dune-prune. Upgrade it, or run `dune-prune init`.',
    );
  }
  if (command === 'facts') return facts(first, second);
  const { findSite, survey } = await import('../lib/pipeline/rule-survey.ts');
  const site = await findSite(first, second);
  if (command === 'survey') return survey(site);
  const { writePlan, writeReports } = await import('../lib/pipeline/rule-outputs.ts');
  return command === 'plan' ? writePlan(site) : writeReports(site);
}
