// A module runs only if it is linked, and it is linked only while something refers to it.
import { append } from '../../collections.ts';
import { closureOf, type Stanza } from '../../dune/index.ts';
import type { Model, UnitReferences } from '../../graph/index.ts';
import { isMain, isOpenToOutsiders, type NodeId, type Unit } from '../../program/index.ts';
import { effectfulUnits } from '../effectful-units.ts';
import type { KeepRule } from '../keep-rule.ts';
import type { Liveness } from '../liveness.ts';

interface Reason {
  readonly kind: 'last-link';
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
function programsOf({ program, textUsers }: Model, live: Liveness): (readonly Unit[])[] {
  const programs = [...textUsers.programs.values()];
  for (const stanza of program.unitsOf.keys()) {
    const units = program.unitsIn(stanza);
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

export const lastLinks: KeepRule<Reason> = ({ model, live }) => {
  const effectful = effectfulUnits(model);
  // dune links a program's own modules by what ocamldep finds, which is any mention at all.
  const links = outgoing(
    model.dependencies,
    (unit) => unit.stanza.kind !== 'library',
    outgoing(model.links, () => true),
  );
  let lost = effectful.size === 0 ? [] : [...links.values()].flat();
  return {
    *demands() {
      for (const reference of lost) reference.stays ||= reference.nodes.some((node) => live.has(node));
      lost = lost.filter(({ stays }) => !stays);
      for (const starts of lost.length === 0 ? [] : programsOf(model, live)) {
        const after = reach(starts, links, true);
        const before = reach(after.keys(), links, false);
        const unlinked = [...before.keys()].find((unit) => !after.has(unit) && effectful.has(unit));
        // One at a time, since what is restored for one unit may well link the others.
        for (let step = unlinked && before.get(unlinked); step; step = before.get(step.from)) {
          if (!step.stays)
            yield { node: step.nodes[0]!, reason: { kind: 'last-link', unit: unlinked!.display } };
          step.stays = true;
        }
      }
    },
  };
};
