// The commands that our dune rules run. Users keep those rules, so each command names the version of its form.
import path from 'node:path';
import { PruneError } from '../lib/error.ts';
import {
  afterProbe,
  findSite,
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
  if (!process.env.DUNE_SOURCEROOT)
    throw new PruneError(
      'This command is for the rules that `dune-prune init` writes. Run `dune build @prune`.',
    );
  if (command === 'facts') {
    tuneForShortRun();
    return writeFacts(contextRoot, rest);
  }
  const site = await findSite(process.env.DUNE_SOURCEROOT, contextRoot, rest[0] ?? '').catch(
    (error: unknown) => {
      if (!(error instanceof PruneError) || path.basename(process.cwd()) !== 'gen') throw error;
    },
  );
  if (!site) return surveyFailing();
  if (command === 'survey') return survey(site);
  if (command === 'probe') return writeProbe(site);
  tuneForShortRun();
  const probed = { ...site, workspace: afterProbe(site.workspace) };
  return command === 'plan' ? writePlan(probed) : writeReports(probed);
}
