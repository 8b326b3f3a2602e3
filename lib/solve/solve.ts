import { Judge, knowledgeOf } from '../evaluate/index.ts';
import { inlineTests, Level, memberNode, type Model } from '../graph/index.ts';
import type { NodeId } from '../program/index.ts';
import { Arms } from './arms.ts';
import { Dwindling } from './dwindling.ts';
import { Effects } from './effects.ts';
import { Exposures } from './exposure.ts';
import { Keeper, type OverrideReason } from './keeper.ts';
import { Liveness } from './liveness.ts';
import { memberTypes } from './member-types.ts';
import { FIRST_FOR_DEAD_CODE, keepRules } from './rules/index.ts';
import { TestedFields } from './tested-fields.ts';

export interface Solution {
  readonly model: Model;
  readonly live: Liveness;
  readonly keeper: Keeper;
  readonly effects: Effects;
}

/** What the compiler, or the user, has to add to the graph. */
export interface Overrides {
  /** Nodes to keep, with the reason. */
  readonly kept: ReadonlyMap<NodeId, OverrideReason>;
  /** Nodes that the compiler has found unused. */
  readonly dropped: ReadonlySet<NodeId>;
  /** Parameters, and the nodes of `Model.off`, which stay as if a program needed them. */
  readonly pinned?: readonly NodeId[];
}

function solveWith(model: Model, overrides: Overrides, judge: Judge, refuted = new Set<NodeId>()): Solution {
  const { kept, dropped, pinned = [] } = overrides;
  const blocked = new Set(dropped);
  const live = new Liveness(model.graph, blocked);
  const arms = new Arms(model, live);
  const effects = new Effects(model, live, judge);
  const tested = new TestedFields(model, live, refuted);
  const settle = (): void => {
    do arms.settle();
    while (effects.mark() || tested.mark());
  };
  const tests = model.program.files.flatMap(inlineTests);
  for (const node of tests) blocked.add(node);
  for (const node of pinned) live.mark(node, node);
  for (const level of [Level.program, Level.api, Level.tests]) {
    live.level = level;
    if (level === Level.tests) {
      for (const node of tests) blocked.delete(node);
      for (const node of tests)
        if (live.has(model.program.parentOf(node))) live.mark(node, model.program.parentOf(node));
    }
    for (const root of model.roots) if (root.level === level) live.mark(root.node, root.node);
    settle();
  }

  live.level = Level.kept;
  const keeper = new Keeper(model, live, kept);
  for (const [node, reason] of kept) keeper.keep(node, reason);
  const shrinking = new Dwindling(memberTypes(model.program), ({ members }) =>
    members.some((node) => !live.has(node)),
  );
  const state = { model, live, arms, effects, shrinking, exposures: new Exposures(model, live) };
  const rules = keepRules.map((start) => start(state));
  for (let next = 0; next < rules.length;) {
    if (next === FIRST_FOR_DEAD_CODE && arms.finish()) {
      settle();
      next = 0;
    }
    const refutations = next === FIRST_FOR_DEAD_CODE ? tested.refutations() : [];
    if (refutations.length > 0)
      return solveWith(model, overrides, judge, new Set([...refuted, ...refutations]));
    const before = live.order.length;
    for (const { node, reason } of rules[next]!.demands()) keeper.keep(node, reason);
    settle();
    next = live.order.length > before ? 0 : next + 1;
  }
  return { model, live, keeper, effects };
}

/** Finds what stays: all that the roots reach, and then the dead code that is not safe to remove. */
export function solve(model: Model, overrides: Overrides): Solution {
  const { evaluator, judge } = knowledgeOf(model);
  for (let solution = solveWith(model, overrides, judge); ;) {
    // A removal can take away the only effect of a definition, such as an assignment to a field that nothing reads.
    const { live, effects, keeper } = solution;
    const isGone = (node: NodeId): boolean => !live.has(node);
    const after = new Judge(evaluator, isGone, (file, field) => {
      const flag = memberNode(model, file, field, 'mutable ');
      return isGone(flag) && !model.frozen[flag];
    });
    const remaining = new Effects(model, live, after);
    // Or it can make a field constant, so that an effect may pass the reads of it.
    const isOrderKept = [...keeper.reasons.values()].some(({ kind }) => kind === 'effect-order');
    if (!isOrderKept && effects.staying.every((node) => remaining.has(node))) return solution;
    const next = solveWith(model, overrides, after);
    // That judgement holds only while all that it left out is still gone.
    if (next.live.order.length >= live.order.length || next.live.order.some((node) => !live.has(node)))
      return solution;
    solution = next;
  }
}
