import { inlineTests, Level, memberNode, type Model, referencesIn } from '../graph/index.ts';
import { Arms } from './arms.ts';
import { Exposures } from './exposure.ts';
import { Keeper } from './keeper.ts';
import { Linking } from './linking.ts';
import { Liveness } from './liveness.ts';
import { keepLoadOrder } from './load-order.ts';
import { MemberGuards } from './member-guards.ts';

export interface Solution {
  readonly model: Model;
  readonly live: Liveness;
  readonly keeper: Keeper;
}

/** What the compiler, or the user, has to add to the graph. */
export interface Overrides {
  /** Nodes to keep, with the reason. */
  readonly kept: ReadonlyMap<number, string>;
  /** Nodes that the compiler has found unused. */
  readonly dropped: ReadonlySet<number>;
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
  const exposures = new Exposures(model, live);
  const guards = new MemberGuards(model, live, keeper, exposures);
  const linking = new Linking(model, live, keeper);
  let requests = model.requests;
  for (const [node, reason] of kept) keeper.keep(node, reason);
  linking.keepDeclaredDependencies();

  // The first rules only ever ask for more as more stays. A later one may be met by what an earlier one
  // keeps, so it runs only once those before it have nothing to add.
  const rules = [
    (): void => {
      const due = requests.filter(({ gate }) => live.has(gate));
      requests = requests.filter(({ gate }) => !live.has(gate));
      for (const { node, reason } of due) keeper.keep(node, reason);
      arms.settle();
      exposures.update();
      guards.keepExposed();
    },
    (): void => guards.keepLastMembers(),
    (): void => {
      for (const [file, choice] of arms.emptied()) {
        for (const reference of choice.arms.flatMap(({ pattern }) => referencesIn(pattern))) {
          keeper.keep(memberNode(model, file, reference), `a match in ${file.path} would have no arm left`);
        }
      }
      guards.keepForEffects();
    },
    (): void => guards.keepUsersOfKept(),
    (): void => guards.keepBuildersOfCaught(),
    (): void => keeper.keepExportsOfStranded(),
    (): void => linking.keepLastLinks(),
    (): void => keepLoadOrder(model, live, keeper, linking.effectful),
  ];
  for (let next = 0; next < rules.length;) {
    const before = live.order.length;
    rules[next]!();
    arms.settle();
    next = live.order.length > before ? 0 : next + 1;
  }
  return { model, live, keeper };
}
