// Why a declaration stays, or who mentions it when it does not.
import { Level } from '../graph/index.ts';
import {
  containerOf,
  type File,
  isMember,
  isNamedItem,
  qualifiedName,
  referencesOf,
  ROOT,
  variablesOf,
} from '../program/index.ts';
import type { Solution } from '../solve/index.ts';
import { lineOf, NOWHERE, type Position } from '../source/index.ts';

export interface Step {
  readonly name: string;
  readonly file: string;
  readonly line: number;
}

interface Chain {
  /** From the root down to the declaration. Each step is at the place where it uses the next. */
  readonly steps: readonly Step[];
  /** What makes the first step stay. */
  readonly why: string;
}

/** The named declaration that a piece is part of, or the top-level code that it is in. */
function declarationAround(file: File, index: number): number {
  const { pieces } = file.facts;
  let at = index;
  const isTopLevel = (i: number): boolean =>
    ['binding', 'fixed', 'include', 'open'].includes(pieces[i]!.kind) &&
    !pieces[i]!.local &&
    pieces[i]!.start !== NOWHERE;
  while (at !== 0 && !isNamedItem(pieces[at]!) && !isMember(pieces[at]!) && !isTopLevel(at))
    at = pieces[at]!.parent;
  return variablesOf(file, at)[0] ?? at;
}

export function stepOf({ model }: Solution, node: number, at?: Position): Step {
  const file = model.program.fileOf(node)!;
  const index = declarationAround(file, node - file.base);
  const piece = file.facts.pieces[index]!;
  const isNamed = piece.name !== undefined || piece.module !== undefined;
  const name = isNamed
    ? qualifiedName(file, index)
    : `top-level code of ${qualifiedName(file, index === 0 ? 0 : containerOf(file, index))}`;
  return {
    name,
    file: file.path,
    line: Math.max(1, lineOf(at || piece.at || file.facts.pieces[node - file.base]!.start)),
  };
}

/** Where a piece refers to a node, which is that of a path. */
function siteOf({ model }: Solution, user: number, used: number): Position | undefined {
  const file = model.program.fileOf(user)!;
  const { uses } = file.facts;
  for (let i = 0; i < uses.length; i += 3) {
    if (file.base + uses[i]! === user && model.resolver.target(file, uses[i + 1]!).node === used)
      return uses[i + 2];
  }
  return undefined;
}

/** For each node, the one before it on a path from a root of its level that passes the fewest declarations. */
function shortestCauses(solution: Solution, level: number): Map<number, number> {
  const { model, live } = solution;
  const causes = new Map<number, number>();
  const isStart = (node: number): boolean =>
    live.levels[node] === level && (live.causes[node] === node || live.levels[live.causes[node]!]! < level);
  let round = live.order.filter((node) => node === ROOT || isStart(node));
  for (const node of round) causes.set(node, live.causes[node]!);
  const arms = new Map<number, number[]>();
  for (const [{ base }, choice] of model.choices) {
    arms.set(base + choice.owner, [
      ...(arms.get(base + choice.owner) ?? []),
      ...choice.arms.map(({ piece = choice.owner }) => base + piece),
    ]);
  }
  while (round.length > 0) {
    const next: number[] = [];
    for (const node of round) {
      const visit = (to: number, gate: number, cause: number): void => {
        if (cause !== node || causes.has(to) || live.levels[to] !== level || !live.has(gate)) return;
        causes.set(to, node);
        const piece = model.program.pieceOf(to);
        (piece && isNamedItem(piece) && !piece.declared ? next : round).push(to);
      };
      model.graph.forEachEdge(node, visit);
      for (const arm of arms.get(node) ?? []) visit(arm, ROOT, node);
    }
    round = next;
  }
  return causes;
}

export function chainTo(solution: Solution, target: number): Chain {
  const { model, live, keeper } = solution;
  const shortest = shortestCauses(solution, live.levels[target]!);
  const nodes = new Set([target]);
  // What is kept has a reason of its own, which ends the chain.
  for (const node of nodes)
    if (!keeper.reasons.has(node)) nodes.add(shortest.get(node) ?? live.causes[node]!);
  const path = [...nodes].filter((node) => node !== ROOT).reverse();
  const steps: Step[] = [];
  path.forEach((node, i) => {
    const file = model.program.fileOf(node);
    if (!file || file.isWrapper || (node === file.base && path.length > 1)) return;
    const step = stepOf(solution, node, siteOf(solution, node, path[i + 1] ?? ROOT));
    if (steps.at(-1)?.name === step.name) steps.pop();
    steps.push(step);
  });
  const root = model.roots.find(({ node, level }) => node === path[0] && level === live.levels[node]);
  const reason = live.levels[path[0]!] === Level.kept ? keeper.reasons.get(path[0]!) : undefined;
  return {
    steps,
    why: reason
      ? `is kept: ${reason}`
      : (root?.why ?? 'is required by a signature or a type outside the workspace'),
  };
}

/** The dead declarations that mention some nodes. */
export function mentionersOf(solution: Solution, targets: readonly number[]): Step[] {
  const { model } = solution;
  const steps = targets
    .flatMap((target) => model.memberUsers.get(target) ?? [])
    .map((user) => stepOf(solution, user));
  for (const file of model.program.files) {
    for (const { owner, path, at } of file.isWrapper ? [] : referencesOf(file)) {
      const { entry } = model.resolver.target(file, path);
      // Within a library, a module is named through dune's alias for it.
      if ([entry, model.resolver.aliased(entry)].some((each) => each && targets.includes(each.node)))
        steps.push(stepOf(solution, file.base + owner, at));
    }
  }
  return steps.filter((step, i) => steps.findIndex(({ name }) => name === step.name) === i);
}
