// Holding findings back for one run.
import { type BaselineEntry, baselineKey } from '../dune/index.ts';
import { type Finding, isRemoval, makePlan, NO_OVERRIDES } from '../findings/index.ts';
import type { Analysis } from './analyse.ts';

/** The same analysis, where some more findings stay, with what they need. */
export function accepting<T extends Analysis>(analysis: T, entries: readonly BaselineEntry[]): T {
  const passing = entries.map(({ kind, name, file, isExportOnly }) => ({
    kind,
    name,
    file,
    isExportOnly,
    isPassing: true,
  }));
  const baseline = [...analysis.baseline, ...passing];
  return {
    ...analysis,
    baseline,
    plan: makePlan(analysis.model, baseline, NO_OVERRIDES),
    hides: (finding: Finding) => finding.reason?.kind === 'baseline' || analysis.hides?.(finding) === true,
  };
}

/**
 * Holds back all but some findings, given by their `baselineKey`. Dead code that stays has findings of its own, such
 * as its optional arguments, so `held` can have more than the plan had.
 */
export function allBut<T extends Analysis>(
  start: T,
  approved: Iterable<string> = [],
): { analysis: T; held: Finding[] } {
  const [seen, held] = [new Set(approved), [] as Finding[]];
  for (let analysis = start; ;) {
    const others = analysis.plan.findings.filter((each) => isRemoval(each) && !seen.has(baselineKey(each)));
    if (others.length === 0) return { analysis, held };
    for (const each of others) seen.add(baselineKey(each));
    held.push(...others);
    analysis = accepting(analysis, others);
  }
}
