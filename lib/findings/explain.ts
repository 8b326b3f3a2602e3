// Why a declaration stays, or who mentions it when it does not.
import { append } from '../collections.ts';
import { FILE, forEachUse, type PieceId } from '../facts/index.ts';
import { Level, memberNode, referencesIn, type RootCause } from '../graph/index.ts';
import {
  containerOf,
  type File,
  isMember,
  isNamedItem,
  type NodeId,
  nodeOf,
  pieceIn,
  qualifiedName,
  referencesOf,
  ROOT,
  variablesOf,
} from '../program/index.ts';
import type { KeepReason, Solution } from '../solve/index.ts';
import { lineOf, NOWHERE, type Position } from '../source/index.ts';

export interface Step {
  readonly name: string;
  /** It has no name, and `name` is that of the module that it is in. */
  readonly isTopLevel: boolean;
  /** It is only an arm of a match there. */
  readonly isArm?: boolean;
  readonly file: string;
  readonly line: number;
}

export interface Chain {
  /** From the root down to the declaration. Each step is at the place where it uses the next. */
  readonly steps: readonly Step[];
  /** What makes the first step stay. With neither, something outside the workspace requires it. */
  readonly kept?: KeepReason;
  readonly root?: RootCause;
}

function isSame(a: Step, b: Step): boolean {
  return a.name === b.name && a.isTopLevel === b.isTopLevel;
}

/** The named declaration that a piece is part of, or the top-level code that it is in. */
function declarationAround(file: File, index: PieceId): PieceId {
  const { pieces } = file.facts;
  let at = index;
  const isTopLevel = (i: PieceId): boolean =>
    ['binding', 'fixed', 'include', 'open'].includes(pieces[i]!.kind) &&
    !pieces[i]!.local &&
    pieces[i]!.start !== NOWHERE;
  while (at !== FILE && !isNamedItem(pieces[at]!) && !isMember(pieces[at]!) && !isTopLevel(at))
    at = pieces[at]!.parent;
  return variablesOf(file, at)[0] ?? at;
}

export function stepOf({ model }: Solution, node: NodeId, at?: Position): Step {
  const file = model.program.fileOf(node)!;
  const index = declarationAround(file, pieceIn(file, node));
  const piece = file.facts.pieces[index]!;
  const isNamed = piece.name !== undefined || piece.module !== undefined;
  const name = isNamed ? qualifiedName(file, index) : qualifiedName(file, containerOf(file, index));
  return {
    name,
    isTopLevel: !isNamed,
    file: file.path,
    line: Math.max(1, lineOf(at || piece.at || file.facts.pieces[pieceIn(file, node)]!.start)),
  };
}

/** Where a piece refers to a node, which is that of a path. */
function siteOf({ model }: Solution, user: NodeId, used: NodeId): Position | undefined {
  const file = model.program.fileOf(user)!;
  let site: Position | undefined;
  forEachUse(file.facts.uses, (owner, path, at) => {
    if (nodeOf(file, owner) === user && model.resolver.target(file, path).node === used) site ??= at;
  });
  return site;
}

/** For each node, the one before it on a path from a root of its level that passes the fewest declarations. */
function shortestCauses(solution: Solution, level: number): Map<NodeId, NodeId> {
  const { model, live } = solution;
  const causes = new Map<NodeId, NodeId>();
  const isStart = (node: NodeId): boolean =>
    live.levels[node] === level && (live.causes[node] === node || live.levels[live.causes[node]!]! < level);
  let round = live.order.filter((node) => node === ROOT || isStart(node));
  for (const node of round) causes.set(node, live.causes[node]!);
  // Arms, and pieces with effects, stay with the code around them and have no edge from it.
  const inner = new Map<NodeId, NodeId[]>();
  for (const [file, { owner, arms }] of model.members.choices)
    for (const { piece = owner } of arms) append(inner, nodeOf(file, owner), nodeOf(file, piece));
  for (const node of solution.effects.staying) append(inner, model.program.parentOf(node), node);
  while (round.length > 0) {
    const next: NodeId[] = [];
    for (const node of round) {
      const visit = (to: NodeId, gate: NodeId, cause: NodeId): void => {
        if (cause !== node || causes.has(to) || live.levels[to] !== level || !live.has(gate)) return;
        causes.set(to, node);
        const piece = model.program.pieceOf(to);
        (piece && isNamedItem(piece) && !piece.declared ? next : round).push(to);
      };
      model.graph.forEachEdge(node, visit);
      for (const part of inner.get(node) ?? []) visit(part, ROOT, node);
    }
    round = next;
  }
  return causes;
}

export function chainTo(solution: Solution, target: NodeId): Chain {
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
    if (steps.length > 0 && isSame(steps.at(-1)!, step)) steps.pop();
    steps.push(step);
  });
  const root = model.roots.find(({ node, level }) => node === path[0] && level === live.levels[node]);
  const reason = live.levels[path[0]!] === Level.kept ? keeper.reasons.get(path[0]!) : undefined;
  return { steps, kept: reason, root: root?.why };
}

/** The dead declarations that mention some nodes. */
export function mentionersOf(solution: Solution, targets: readonly NodeId[]): Step[] {
  const { model } = solution;
  const steps = targets
    .flatMap((target) => model.members.users.get(target) ?? [])
    .map((user) => stepOf(solution, user));
  for (const [file, choice] of model.members.choices) {
    for (const { piece = choice.owner, pattern } of choice.arms) {
      if (referencesIn(pattern).some((member) => targets.includes(memberNode(model, file, member))))
        steps.push({
          ...stepOf(solution, nodeOf(file, piece), file.facts.pieces[piece]!.start),
          isArm: true,
        });
    }
  }
  for (const file of model.program.files) {
    for (const { owner, path, at } of file.isWrapper ? [] : referencesOf(file)) {
      const { entry } = model.resolver.target(file, path);
      // Within a library, a module is named through dune's alias for it.
      if ([entry, model.resolver.aliased(entry)].some((each) => each && targets.includes(each.node)))
        steps.push(stepOf(solution, nodeOf(file, owner), at));
    }
  }
  return steps.filter((step, i) => steps.findIndex((other) => isSame(other, step)) === i);
}
