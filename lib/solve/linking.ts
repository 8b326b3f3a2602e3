// A module runs only if it is linked, and it is linked only while something refers to it.
import { append } from '../collections.ts';
import { closureOf, type Stanza } from '../dune/index.ts';
import type { Model } from '../graph/index.ts';
import { isMain, isOpenToOutsiders, type Unit } from '../program/index.ts';
import { type Keeper, localUsers } from './keeper.ts';
import type { Liveness } from './liveness.ts';

interface Reference {
  readonly from: Unit;
  readonly to: Unit;
  readonly nodes: readonly number[];
  stays: boolean;
}

type Outgoing = ReadonlyMap<Unit, readonly Reference[]>;

function outgoing(
  table: Model['links'],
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

export class Linking {
  /** The units that may do something when they are loaded. */
  readonly effectful = new Set<Unit>();
  readonly #links: Outgoing;

  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
    private readonly keeper: Keeper,
  ) {
    for (const node of model.effectful) {
      if (model.program.pieceOf(node)!.parent === 0) this.effectful.add(model.program.fileOf(node)!.unit);
    }
    for (const unit of model.varying) this.effectful.add(unit);
    // dune links a program's own modules by what ocamldep finds, which is any mention at all.
    this.#links = outgoing(
      model.dependencies,
      (unit) => unit.stanza.kind !== 'library',
      outgoing(model.links, () => true),
    );
  }

  /** For each program, the units that are linked whatever refers to them. */
  #programs(): Unit[][] {
    const { program, textUsers } = this.model;
    const programs = [...textUsers.values()];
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
        ? units.filter((unit) => this.live.has(unit.node))
        : units.filter(isMain);
      for (const unit of starts) programs.push([unit, ...forced]);
    }
    return programs;
  }

  #refresh(references: Outgoing): Reference[] {
    const lost = [...references.values()].flat().filter((reference) => !reference.stays);
    for (const reference of lost) reference.stays = reference.nodes.some((node) => this.live.has(node));
    return lost.filter((reference) => !reference.stays);
  }

  #restore(reference: Reference, reason: string): void {
    this.keeper.keep(reference.nodes[0]!, reason);
    reference.stays = true;
  }

  /** An alias that nothing has ever used or exported can only be there to say that a module must load first. */
  keepDeclaredDependencies(): void {
    const { model, live, keeper } = this;
    for (const [to, nodes] of [...model.dependencies.values()].flatMap((targets) => [...targets])) {
      for (const node of this.effectful.has(to) ? nodes : []) {
        const file = model.program.fileOf(node)!;
        const isAlias =
          !live.has(node) &&
          model.resolver.aliased({ node, via: [], file }) === to &&
          model.program.parentOf(node) === file.base;
        if (
          !isAlias ||
          model.requirers.has(node) ||
          keeper.isExportedFreely(file, node - file.base) ||
          localUsers(model, node).length > 0
        )
          continue;
        keeper.keep(node, `it may be there to load ${to.display} first, which may have an effect`);
      }
    }
  }

  keepLastLinks(): void {
    if (this.effectful.size === 0 || this.#refresh(this.#links).length === 0) return;
    for (const starts of this.#programs()) {
      const after = reach(starts, this.#links, true);
      const before = reach(after.keys(), this.#links, false);
      const unlinked = [...before.keys()].find((unit) => !after.has(unit) && this.effectful.has(unit));
      // One at a time, since what is restored for one unit may well link the others.
      for (let step = unlinked && before.get(unlinked); step; step = before.get(step.from)) {
        if (!step.stays)
          this.#restore(
            step,
            `it is the last link to ${unlinked!.display}, which may have an effect when it is loaded`,
          );
      }
    }
  }
}
