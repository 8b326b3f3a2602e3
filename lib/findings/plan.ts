// The plan: what goes, once the settings and the baseline have had their say.
import { type BaselineEntry, baselineKey } from '../dune/index.ts';
import type { PieceId } from '../facts/index.ts';
import type { Model } from '../graph/index.ts';
import { bindingOf, type NodeId, nodeOf, pieceIn } from '../program/index.ts';
import { type OverrideReason, type Overrides, type Solution, solve } from '../solve/index.ts';
import { collectFindings, type Finding, findingKinds, isRemoval } from './findings.ts';

export interface Plan {
  readonly solution: Solution;
  readonly findings: readonly Finding[];
  /** The entries of the baseline that match no dead code any more. */
  readonly outdated: readonly BaselineEntry[];
}

export const NO_OVERRIDES: Overrides = { kept: new Map(), dropped: new Set() };

/** A piece and the declarations in it, which would otherwise become findings of their own once it is kept. */
function withContents({ program }: Model, node: NodeId): NodeId[] {
  const file = program.fileOf(node);
  if (!file) return [node];
  const { pieces } = file.facts;
  const index = pieceIn(file, node);
  const top = pieces[index]!.kind === 'value' && !pieces[index].declared ? bindingOf(file, index) : index;
  const inside = new Set([top]);
  for (let i = top; i < pieces.length; i++) if (inside.has(pieces[i]!.parent)) inside.add(i);
  const isDeclaration = (i: PieceId): boolean =>
    i !== top && findingKinds.has(pieces[i]!.kind) && (top === index || pieces[i]!.local === true);
  return [node, ...[...inside].filter(isDeclaration).map((i) => nodeOf(file, i))];
}

export function makePlan(model: Model, baseline: readonly BaselineEntry[], overrides: Overrides): Plan {
  const { kinds } = model.program.workspace.settings;
  const accepted = new Set(baseline.map(baselineKey));
  const matched = new Set<string>();
  const kept = new Map(overrides.kept);
  /** What is held back, as it was first found: keeping it makes other findings of it. */
  const held: Finding[] = [];
  for (;;) {
    const solution = solve(model, { kept, dropped: overrides.dropped });
    const findings = collectFindings(solution);
    const before = kept.size;
    for (const finding of findings.filter(isRemoval)) {
      const isAccepted = accepted.has(baselineKey(finding));
      if (!isAccepted && (kinds?.includes(finding.kind) ?? true)) continue;
      if (isAccepted) matched.add(baselineKey(finding));
      const reason: OverrideReason = isAccepted
        ? { kind: 'baseline' }
        : { kind: 'kind-not-listed', what: finding.kind };
      // A dead file that may not be emptied can still lose its items.
      const nodes = finding.kind === 'file' && !isAccepted ? finding.nodes.slice(0, 1) : finding.nodes;
      for (const node of finding.kind === 'file' ? nodes : nodes.flatMap((node) => withContents(model, node)))
        kept.set(node, reason);
      held.push({ ...finding, action: 'keep', reason, lines: 0 });
    }
    if (kept.size > before) continue;

    const others = findings.filter(
      ({ reason }) => reason?.kind !== 'baseline' && reason?.kind !== 'kind-not-listed',
    );
    for (const finding of others) if (finding.action === 'keep') matched.add(baselineKey(finding));
    return {
      solution,
      findings: [...others, ...held],
      outdated: baseline.filter((entry) => !matched.has(baselineKey(entry))),
    };
  }
}
