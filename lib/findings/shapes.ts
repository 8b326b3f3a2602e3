// Findings about the parameters, handlers and methods of code that stays.
import { forEachPair } from '../collections.ts';
import { Level, type Slot } from '../graph/index.ts';
import { type NodeId, nodeOf, pieceIn, qualifiedName, variablesOf } from '../program/index.ts';
import { orphanedSlots, type Solution } from '../solve/index.ts';
import { lineOf, readable } from '../source/index.ts';
import { declared, holderOf } from './advice.ts';
import { type Finding, findingAt, isReported } from './findings.ts';

/** What there is to say of a part: that it goes, that a rule keeps it, or nothing. */
function fateOf(
  solution: Solution,
  node: NodeId,
  kept = node,
): Pick<Finding, 'action' | 'reason' | 'nodes'> | undefined {
  const { model, live, keeper } = solution;
  const around = live.levels[model.program.parentOf(node)];
  if (!isReported(solution, model.program.fileOf(node)!) || model.frozen[node] || around === Level.dead)
    return undefined;
  if (!live.has(node)) return { action: 'remove', nodes: [node] };
  const reason = around === Level.kept ? undefined : keeper.reasons.get(kept);
  return reason && { action: 'keep', reason, nodes: [node] };
}

/** An optional parameter also stays when a rule keeps code that runs only if it is given. */
function keptWith({ model: { program }, live, keeper }: Solution, { file, parameter, node }: Slot): NodeId {
  if (live.levels[node] !== Level.kept || keeper.reasons.has(node)) return node;
  const branches = (parameter.dependents ?? []).map((piece) => nodeOf(file, piece));
  const isInBranch = (each: NodeId): boolean =>
    branches.includes(each) || (each !== file.base && isInBranch(program.parentOf(each)));
  return [...keeper.reasons.keys()].find((each) => program.fileOf(each) === file && isInBranch(each)) ?? node;
}

function parameterFinding(solution: Solution, slot: Slot): Finding[] {
  const { file, header, parameter, node } = slot;
  const { name, declared: isDeclared } = file.facts.pieces[parameter.piece!]!;
  const fate = isDeclared ? undefined : fateOf(solution, node, keptWith(solution, slot));
  if (!fate) return [];
  const isOptional = name![0] === '?' && (fate.action === 'keep' || !solution.live.has(slot.given));
  const details = { kind: isOptional ? 'optional' : 'parameter', ...fate };
  if (header.name !== undefined)
    return [
      findingAt(file, parameter.piece!, {
        ...details,
        name: `${qualifiedName(file, holderOf(file, header.owner))}: ${header.name} ${name}`,
      }),
    ];
  const [shown, index] = declared(solution, file, header.owner);
  return [findingAt(shown, index, { ...details, name: `${qualifiedName(shown, index)} ${readable(name!)}` })];
}

function handlerFindings(solution: Solution): Finding[] {
  const findings = new Map<NodeId, Finding>();
  for (const file of solution.model.program.files) {
    forEachPair(file.facts.handled, (piece, path) => {
      const fate = fateOf(solution, nodeOf(file, piece));
      if (!fate) return;
      const { start, end } = file.facts.pieces[piece]!;
      const name = `${qualifiedName(file, holderOf(file, piece))}: ${file.facts.paths[path]![1].slice(1)}`;
      findings.set(
        nodeOf(file, piece),
        findingAt(file, piece, { kind: 'handler', name, lines: lineOf(end) - lineOf(start) + 1, ...fate }),
      );
    });
  }
  return [...findings.values()];
}

function methodFindings(solution: Solution): Finding[] {
  const { program, methods } = solution.model;
  const all = methods.flatMap((node) => {
    const fate = fateOf(solution, node);
    if (!fate) return [];
    const file = program.fileOf(node)!;
    const { kind, name, start, end, declared: isDeclared } = program.pieceOf(node)!;
    const index = pieceIn(file, node);
    const whole = `${qualifiedName(file, holderOf(file, index))}${kind === 'method' ? '#' : '.'}${name}`;
    return {
      name,
      isDeclared,
      finding: findingAt(file, index, {
        kind: 'method',
        name: whole,
        lines: lineOf(end) - lineOf(start) + 1,
        ...fate,
      }),
    };
  });
  const defined = new Set(all.flatMap(({ name, isDeclared }) => (isDeclared ? [] : [name])));
  return all.flatMap(({ name, isDeclared, finding }) => (isDeclared && defined.has(name) ? [] : finding));
}

/** A parameter that the plan orphans is part of the removal that did so. */
export function shapeFindings(solution: Solution): Finding[] {
  const { model, live } = solution;
  const orphaned = orphanedSlots(model, live);
  /** One that is kept only loses its name. */
  const losesName = ({ node, parameter: { piece, fallback }, file }: Slot): boolean =>
    live.has(node) &&
    variablesOf(file, fallback ?? piece!).some((variable) => !live.has(nodeOf(file, variable)));
  return [
    ...[...model.parameters.slots.values()].flatMap((slot) =>
      orphaned.has(slot) || losesName(slot) ? [] : parameterFinding(solution, slot),
    ),
    ...handlerFindings(solution),
    ...methodFindings(solution),
  ];
}
