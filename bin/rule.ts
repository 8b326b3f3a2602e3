// The commands that our dune rules run. Users keep those rules, so each command names the version of its form.
import path from 'node:path';
import { PruneError } from '../lib/error.ts';
import {
  afterProbe,
  findSite,
  type RuleSite,
  survey,
  surveyFailing,
  writeFacts,
  writePlan,
  writeProbe,
  writeReports,
} from '../lib/pipeline/index.ts';
import { tuneForShortRun } from './process.ts';

export async function rule([
  version,
  command = '',
  contextRoot = '',
  ...rest
]: readonly string[]): Promise<void> {
  if (version !== '1' || !['facts', 'survey', 'probe', 'report', 'plan'].includes(command)) {
    throw new PruneError(
      'These rules were written by a later dune-prune. Upgrade it, or run `dune-prune init`.',
    );
  }
  const sourceRoot = process.env.DUNE_SOURCEROOT;
  if (!sourceRoot)
    throw new PruneError(
      'This command is for the rules that `dune-prune init` writes. Run `dune build @prune`.',
    );
  if (command === 'facts') {
    tuneForShortRun();
    return writeFacts(contextRoot, rest);
  }
  const find = (): Promise<RuleSite> => findSite(sourceRoot, contextRoot, rest[0] ?? '');
  if (command === 'probe') return writeProbe(await find());
  if (command === 'survey') {
    const site = await find().catch((error: unknown) => {
      if (!(error instanceof PruneError) || path.basename(process.cwd()) !== 'gen') throw error;
    });
    return site ? survey(site) : surveyFailing();
  }
  const findProbed = async (): Promise<RuleSite> => {
    const site = await find();
    tuneForShortRun();
    return { ...site, workspace: afterProbe(site.workspace) };
  };
  return command === 'plan' ? writePlan(contextRoot, findProbed) : writeReports(await findProbed());
}
