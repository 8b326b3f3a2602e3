// The plan: what goes, once the settings and the baseline have had their say.
import { type BaselineEntry, baselineKey, OPT_IN_KINDS, removesKind } from '../dune/index.ts';
import type { PieceId } from '../facts/index.ts';
import type { Model } from '../graph/index.ts';
import { bindingOf, type NodeId, nodeOf, pieceIn } from '../program/index.ts';
import { type OverrideReason, type Overrides, type Solution, solve } from '../solve/index.ts';
import { deprecations } from './deprecations.ts';
import { withLibraries } from './libraries.ts';
import { shapeFindings } from './shapes.ts';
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

function findingsOf(solution: Solution): Finding[] {
  return withLibraries(solution, [
    ...collectFindings(solution),
    ...shapeFindings(solution),
    ...deprecations(solution),
  ]);
}

function asAdvice(finding: Finding): Finding {
  return { ...finding, action: 'advise', reason: { kind: 'opt-in', what: finding.kind }, lines: 0 };
}

const fullest = new WeakMap<Model, readonly Finding[]>();

/** What would go of the kinds that the settings do not ask for. */
function notAskedFor(model: Model, kinds: readonly string[]): readonly Finding[] {
  if (kinds.length === 0) return [];
  if (!fullest.has(model))
    fullest.set(
      model,
      findingsOf(solve(model, NO_OVERRIDES)).filter(
        (finding) => isRemoval(finding) && kinds.includes(finding.kind),
      ),
    );
  return fullest.get(model)!;
}

export function makePlan(model: Model, baseline: readonly BaselineEntry[], overrides: Overrides): Plan {
  const { settings } = model.program.workspace;
  const unasked: readonly string[] = OPT_IN_KINDS.filter((kind) => !removesKind(settings, kind));
  const possible = notAskedFor(model, unasked);
  const pinned = Object.entries(model.off).flatMap(([kind, node]) => (unasked.includes(kind) ? node : []));
  const exports = new Set(baseline.map(baselineKey));
  const accepted = new Set(baseline.filter(({ isExportOnly }) => !isExportOnly).map(baselineKey));
  const matched = new Set<string>();
  const kept = new Map(overrides.kept);
  /** What is held back, as it was first found: keeping it makes other findings of it. */
  const held: Finding[] = [];
  for (;;) {
    const solution = solve(model, { kept, dropped: overrides.dropped, pinned });
    const found = findingsOf(solution);
    // No one node can keep these, since a parameter that the plan orphans goes in any case.
    const handedOn = found
      .filter((finding) => isRemoval(finding) && unasked.includes(finding.kind))
      .flatMap(({ nodes }) => nodes);
    if (handedOn.some((node) => !pinned.includes(node))) {
      pinned.push(...handedOn);
      continue;
    }
    const findings = found.filter(({ kind }) => !unasked.includes(kind));
    const before = kept.size;
    for (const finding of findings.filter(isRemoval)) {
      const isAccepted = (finding.action === 'unexport' ? exports : accepted).has(baselineKey(finding));
      if (!isAccepted && removesKind(settings, finding.kind)) continue;
      if (isAccepted) matched.add(baselineKey(finding));
      const reason: OverrideReason = isAccepted
        ? { kind: 'baseline' }
        : { kind: 'kind-not-listed', what: finding.kind };
      // A dead file that may not be emptied can still lose its items.
      const nodes = finding.kind === 'file' && !isAccepted ? finding.nodes.slice(0, 1) : finding.nodes;
      for (const node of /^(file|library)$/.test(finding.kind)
        ? nodes
        : nodes.flatMap((node) => withContents(model, node)))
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
      findings: [...others, ...held, ...possible.map(asAdvice)],
      outdated: baseline.filter((entry) => !entry.isPassing && !matched.has(baselineKey(entry))),
    };
  }
}
