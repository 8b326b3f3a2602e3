import { inlineTests, Level, type Model } from '../graph/index.ts';
import type { NodeId } from '../program/index.ts';
import { Arms } from './arms.ts';
import { Keeper, type OverrideReason } from './keeper.ts';
import { Liveness } from './liveness.ts';
import { keepRules } from './rules/index.ts';

export interface Solution {
  readonly model: Model;
  readonly live: Liveness;
  readonly keeper: Keeper;
}

/** What the compiler, or the user, has to add to the graph. */
export interface Overrides {
  /** Nodes to keep, with the reason. */
  readonly kept: ReadonlyMap<NodeId, OverrideReason>;
  /** Nodes that the compiler has found unused. */
  readonly dropped: ReadonlySet<NodeId>;
}

/** Finds what stays: all that the roots reach, and then the dead code that is not safe to remove. */
export function solve(model: Model, { kept, dropped }: Overrides): Solution {
  const blocked = new Set(dropped);
  const live = new Liveness(model.graph, blocked);
  const arms = new Arms(model, live);
  const tests = model.program.files.flatMap(inlineTests);
  for (const node of tests) blocked.add(node);
  for (const level of [Level.program, Level.api, Level.tests]) {
    live.level = level;
    if (level === Level.tests) {
      for (const node of tests) blocked.delete(node);
      for (const node of tests)
        if (live.has(model.program.parentOf(node))) live.mark(node, model.program.parentOf(node));
    }
    for (const root of model.roots) if (root.level === level) live.mark(root.node, root.node);
    arms.settle();
  }

  live.level = Level.kept;
  const keeper = new Keeper(model, live);
  for (const [node, reason] of kept) keeper.keep(node, reason);
  const state = { model, live, arms };
  const rules = keepRules.map((start) => start(state));
  for (let next = 0; next < rules.length;) {
    const before = live.order.length;
    for (const { node, reason } of rules[next]!.demands()) keeper.keep(node, reason);
    arms.settle();
    next = live.order.length > before ? 0 : next + 1;
  }
  return { model, live, keeper };
}
