// Keeping dead code, together with whatever the compiler needs in order not to warn about it.
import { Level, type Model } from '../graph/index.ts';
import { isMember, type NodeId } from '../program/index.ts';
import type { Liveness } from './liveness.ts';
import type { RuleReason } from './rules/index.ts';
import { supportsOf } from './usage.ts';

/** Why the user, or the compiler, has a node kept. */
export type OverrideReason =
  | { readonly kind: 'baseline' }
  | { readonly kind: 'kind-not-listed'; readonly what: string }
  | { readonly kind: 'failed'; readonly trial: string; readonly message: string }
  | { readonly kind: 'retracted'; readonly message: string }
  | { readonly kind: 'altered'; readonly file: string; readonly line: number; readonly name?: string };

export type KeepReason = OverrideReason | RuleReason;

export class Keeper {
  /** Why each node is kept that nothing alive needs. */
  readonly reasons = new Map<NodeId, KeepReason>();
  /** Every node that something asked to keep, alive or not. */
  readonly asked = new Set<NodeId>();

  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
    /** What the user or the compiler has asked to be left alone, alive or not. */
    readonly overrides: ReadonlyMap<NodeId, OverrideReason>,
  ) {}

  keep(start: NodeId, reason: KeepReason): void {
    const { model, live } = this;
    this.asked.add(start);
    const nodes = new Set([start]);
    for (const node of nodes) {
      if (live.has(node) && (live.levels[node] !== Level.kept || this.reasons.has(node))) continue;
      const file = model.program.fileOf(node);
      const wasAlive = live.has(node);
      this.reasons.set(node, reason);
      if (wasAlive) continue;
      for (const part of model.graph.conjunctions.get(node) ?? []) nodes.add(part);
      if (file && node !== file.base) {
        for (const support of supportsOf(model, live, file, node)) nodes.add(support);
        if (!isMember(model.program.pieceOf(node)!)) nodes.add(model.program.parentOf(node));
      }
      if (!model.graph.conjunctions.has(node)) live.mark(node, node);
    }
  }
}
