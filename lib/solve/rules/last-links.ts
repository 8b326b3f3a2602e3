// A module runs only if it is linked, and it is linked only while something refers to it.
import { append } from '../../collections.ts';
import { closureOf, type Stanza } from '../../dune/index.ts';
import { knowledgeOf } from '../../evaluate/index.ts';
import { installedInterfaceOf, type Model, ReferenceList, type UnitReferences } from '../../graph/index.ts';
import { loadsPlugins } from '../../ocaml/index.ts';
import { isMain, isOpenToOutsiders, type NodeId, type Unit } from '../../program/index.ts';
import { isInRedundantArm } from '../arms.ts';
import { cheapest } from '../cheapest.ts';
import type { KeepRule, SolveState } from '../keep-rule.ts';
import { Liveness } from '../liveness.ts';

interface Reason {
  readonly kind: 'last-link' | 'plugin-link';
  readonly unit: string;
}

interface Reference {
  readonly from: Unit;
  readonly to: Unit;
  readonly nodes: readonly NodeId[];
  stays: boolean;
}

type Outgoing = ReadonlyMap<Unit, readonly Reference[]>;

function outgoing(
  table: UnitReferences,
  include: (unit: Unit) => boolean,
  into = new Map<Unit, Reference[]>(),
): Map<Unit, Reference[]> {
  for (const [from, targets] of table) {
    if (include(from))
      for (const [to, nodes] of targets) append(into, from, { from, to, nodes, stays: false });
  }
  return into;
}

/** The units that some units lead to, each with the reference that first led to it. */
function reach(
  starts: Iterable<Unit>,
  references: Outgoing,
  onlyStaying: boolean,
): Map<Unit, Reference | undefined> {
  const reached = new Map<Unit, Reference | undefined>();
  for (const unit of starts) reached.set(unit, undefined);
  for (const unit of reached.keys()) {
    for (const reference of references.get(unit) ?? []) {
      if (!reached.has(reference.to) && (reference.stays || !onlyStaying))
        reached.set(reference.to, reference);
    }
  }
  return reached;
}

/** For each program, the units that are linked whatever refers to them. */
function programsOf(model: Model, live: Liveness): (readonly Unit[])[] {
  const { program, textUsers } = model;
  const programs = [...textUsers.programs.values()];
  for (const stanza of program.unitsOf.keys()) {
    const units = program.unitsIn(stanza);
    // An installed virtual library refers to the modules that implement it.
    for (const unit of units) if (installedInterfaceOf(model, unit)) programs.push([unit]);
    if (stanza.kind === 'library' && !stanza.inlineTests && !isOpenToOutsiders(program, stanza)) continue;
    const libraries = [...closureOf([stanza], program.workspace.findLibrary)].filter(
      ({ kind }) => kind === 'library',
    );
    const isForced = (library: Stanza): boolean =>
      library.linkall || (stanza.linkall && stanza.kind !== 'library');
    const forced = libraries.filter(isForced).flatMap((library) => program.unitsIn(library));
    if (stanza.inlineTests) programs.push([...units, ...forced]);
    const starts = isOpenToOutsiders(program, stanza)
      ? units.filter((unit) => live.has(unit.node))
      : units.filter(isMain);
    for (const unit of starts) programs.push([unit, ...forced]);
  }
  return programs;
}

/** The units that a program which loads code must have, for any library that it does not link to be that code. */
function neededByPlugins({ program, links }: Model, host: Stanza): ReadonlySet<Unit> {
  const linked = closureOf([host], program.workspace.findLibrary);
  if (host.kind === 'library' || ![...linked].some(({ libraries }) => libraries.some(loadsPlugins)))
    return new Set();
  return new Set(
    [...links].flatMap(([{ stanza }, targets]) =>
      linked.has(stanza) || stanza.kind !== 'library' ? [] : [...targets.keys()],
    ),
  );
}

/** A unit of the workspace that must be linked again, and perhaps its link to an installed one. */
interface Loss {
  readonly unit: Unit;
  readonly node?: NodeId;
  readonly reason: Reason;
}

/** The references from each unit to installed ones. */
function installedLinksOf(model: Model): UnitReferences<string> {
  const { libraries } = knowledgeOf(model);
  const links = new ReferenceList<string>();
  for (const [unit, targets] of model.installedLinks)
    for (const [outside, nodes] of targets)
      for (const node of nodes) links.add(unit, libraries.holderOf(outside), node);
  return links.table;
}

/** The same references, less those that would stay in place of one that goes, and yet link nothing. */
function linking<To>({ model, live }: SolveState, table: UnitReferences<To>): UnitReferences<To> {
  const isSure = (node: NodeId): boolean => !isInRedundantArm(model, node);
  const sifted = (nodes: readonly NodeId[]): readonly NodeId[] =>
    nodes.every((node) => live.has(node)) ||
    nodes.some((node) => live.has(node) && isSure(node)) ||
    !nodes.some(isSure)
      ? nodes
      : nodes.filter(isSure);
  return new Map(
    [...table].map(([from, targets]) => [
      from,
      new Map([...targets].map(([to, nodes]) => [to, sifted(nodes)])),
    ]),
  );
}

function installedLoss(
  state: SolveState,
  links: UnitReferences<string>,
  before: Iterable<Unit>,
  after: ReadonlyMap<Unit, unknown>,
): Loss | undefined {
  const { model, live } = state;
  const { libraries } = knowledgeOf(model);
  const references = [...before].flatMap((unit) =>
    [...(links.get(unit) ?? [])].map(([to, nodes]) => ({
      unit,
      to,
      nodes,
      alive: nodes.find((node) => live.has(node)),
    })),
  );
  const staying = new Set(
    references.filter(({ unit, alive }) => after.has(unit) && alive !== undefined).map(({ to }) => to),
  );
  let linked: Set<string> | undefined;
  for (const { unit, to, nodes, alive } of references) {
    for (const lost of staying.has(to) ? [] : libraries.closure([to])) {
      if (libraries.changesOnLoad(lost) && !(linked ??= new Set(libraries.closure(staying))).has(lost))
        return {
          unit,
          node: alive ?? cheapest(state, nodes),
          reason: { kind: 'last-link', unit: lost.replaceAll('__', '.') },
        };
    }
  }
  return undefined;
}

export const lastLinks: KeepRule<Reason> = (state) => {
  const { model, live, effects } = state;
  // dune links a program's own modules by what ocamldep finds, which is any mention at all.
  const links = outgoing(
    model.dependencies,
    (unit) => unit.stanza.kind !== 'library',
    outgoing(linking(state, model.links), () => true),
  );
  const installed = linking(state, installedLinksOf(model));
  let lost = [...links.values()].flat();
  return {
    *demands() {
      for (const reference of lost) reference.stays ||= reference.nodes.some((node) => live.has(node));
      lost = lost.filter(({ stays }) => !stays);
      const isIntact = (targets: ReadonlyMap<string, readonly NodeId[]>): boolean =>
        [...targets.values()].every((nodes) => nodes.some((node) => live.has(node)));
      if (lost.length === 0 && [...installed.values()].every(isIntact)) return;
      for (const starts of programsOf(model, live)) {
        const after = reach(starts, links, true);
        const before = reach(after.keys(), links, false);
        const needed = neededByPlugins(model, starts[0]!.stanza);
        const unit = [...before.keys()].find(
          (each) => !after.has(each) && (needed.has(each) || effects.showsWhenLoaded(each)),
        );
        const loss: Loss | undefined = unit
          ? { unit, reason: { kind: needed.has(unit) ? 'plugin-link' : 'last-link', unit: unit.display } }
          : installedLoss(state, installed, before.keys(), after);
        if (!loss) continue;
        // One at a time, since what is restored for one unit may well link the others.
        if (loss.node !== undefined && !live.has(loss.node)) yield { node: loss.node, reason: loss.reason };
        for (let step = before.get(loss.unit); step; step = before.get(step.from)) {
          if (!step.stays) yield { node: cheapest(state, step.nodes), reason: loss.reason };
          step.stays = true;
        }
      }
    },
  };
};
