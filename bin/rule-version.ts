import { PruneError } from '../lib/error.ts';

/** Users keep the rules that we wrote, so each command in them names the version of its form. */
export function checkRule(version: string | undefined, command: string): void {
  if (version !== '1' || !['facts', 'survey', 'report', 'plan'].includes(command)) {
    throw new PruneError(
      'These rules were written by a later dune-prune. Upgrade it, or run `dune-prune init`.',
    );
  }
}
