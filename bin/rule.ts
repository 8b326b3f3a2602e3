// The commands of the dune rules that are about the whole workspace.
import { findSite, survey } from '../lib/pipeline/rule-survey.ts';
import { tuneForShortRun } from './process.ts';
import { checkRule } from './rule-version.ts';

export async function rule([
  version,
  command = '',
  contextRoot = '',
  profile = '',
]: readonly string[]): Promise<void> {
  checkRule(version, command);
  const site = await findSite(contextRoot, profile);
  if (command === 'survey') return survey(site);
  const { writePlan, writeReports } = await import('../lib/pipeline/rule-outputs.ts');
  tuneForShortRun();
  return command === 'plan' ? writePlan(site) : writeReports(site);
}
