// The references between a stanza's modules decide the order in which they run. It must not change.
import type { Stanza } from '../../dune/index.ts';
import type { Model } from '../../graph/index.ts';
import { isMain, type NodeId, type Unit } from '../../program/index.ts';
import { cheapest } from '../cheapest.ts';
import { Effects } from '../effects.ts';
import type { KeepRule } from '../keep-rule.ts';

interface Reason {
  readonly kind: 'load-order';
  readonly first: string;
  readonly second?: string;
}

/** The references from one file to a unit of its stanza. */
interface Dependency {
  readonly to: Unit;
  readonly inInterface: boolean;
  readonly nodes: readonly NodeId[];
}

/** Links a stanza as dune does, from 2.9 to 3.24. Sets of units are bits, in the order of their names. */
class Linker {
  readonly dependencies = new Map<Unit, Dependency[]>();
  readonly #units: readonly Unit[];
  readonly #bits = new Map<Unit, bigint>();

  constructor(
    model: Model,
    private readonly stanza: Stanza,
  ) {
    this.#units = model.program.unitsIn(stanza).sort((a, b) => (a.name < b.name ? -1 : 1));
    this.#units.forEach((unit, i) => this.#bits.set(unit, 1n << BigInt(i)));
    for (const unit of this.#units) {
      const split = ([to, all]: readonly [Unit, readonly NodeId[]]): Dependency[] =>
        [false, true]
          .map((inInterface) => ({
            to,
            inInterface,
            nodes: all.filter((node) => model.program.fileOf(node)!.facts.isInterface === inInterface),
          }))
          .filter(({ nodes }) => nodes.length > 0);
      this.dependencies.set(unit, [...(model.dependencies.get(unit) ?? [])].flatMap(split));
    }
  }

  /** For the library or for each program, the order in which the units run once some dependencies are gone. */
  orders(gone: ReadonlySet<Dependency>): Unit[][] {
    // What a unit passes on to its users is what its interface depends on, if it has one.
    const passed = new Map<Unit, bigint>();
    const closure = (unit: Unit, ofInterface: boolean): bigint => {
      let bits = 0n;
      for (const dependency of this.dependencies.get(unit)!) {
        const { to, inInterface } = dependency;
        if (inInterface !== ofInterface || gone.has(dependency)) continue;
        if (!passed.has(to)) passed.set(to, 0n).set(to, closure(to, to.interface !== undefined));
        bits |= this.#bits.get(to)! | passed.get(to)!;
      }
      return bits;
    };
    const [order, orders]: [Unit[], Unit[][]] = [[], []];
    let seen = 0n;
    const visit = (unit: Unit): void => {
      if (seen & this.#bits.get(unit)!) return;
      seen |= this.#bits.get(unit)!;
      for (let rest = closure(unit, false) & ~seen; rest > 0n; rest &= ~seen)
        visit(this.#units[(rest & -rest).toString(2).length - 1]!);
      order.push(unit);
    };
    // A library's modules are taken from the last name to the first, and their dependencies the other way.
    if (this.stanza.kind === 'library') this.#units.toReversed().forEach(visit);
    for (const main of this.#units.filter(isMain)) {
      seen = 0n;
      visit(main);
      orders.push(order.splice(0));
    }
    return [order, ...orders];
  }
}

/** The first difference that a program could tell. Units that only read may swap with each other, and need not run. */
function changeBetween(
  effects: Effects,
  original: readonly Unit[],
  order: readonly Unit[],
): Reason | undefined {
  if (original.length === order.length && original.every((unit, i) => unit === order[i])) return undefined;
  const places = new Map(order.map((unit, i) => [unit, i]));
  const active = original.filter((unit) => effects.ofLoading(unit) !== 0);
  for (const [i, first] of active.entries()) {
    const [place, shows] = [places.get(first), effects.showsWhenLoaded(first)];
    if (place === undefined && shows && active.length > 1)
      return { kind: 'load-order', first: first.display };
    const second = active
      .slice(i + 1)
      .find((unit) => places.get(unit)! < place! && (shows || effects.showsWhenLoaded(unit)));
    if (second) return { kind: 'load-order', first: first.display, second: second.display };
  }
  return undefined;
}

export const loadOrder: KeepRule<Reason> = (state) => ({
  *demands() {
    const { model, live, effects } = state;
    for (const [stanza, units] of model.program.unitsOf) {
      if (stanza.vendored || units.size < 2) continue;
      const linker = new Linker(model, stanza);
      const lost = [...linker.dependencies.values()]
        .flat()
        .filter(({ nodes }) => !nodes.some((node) => live.has(node)));
      const original = lost.length > 0 ? linker.orders(new Set()) : [];
      const changeWithout = (gone: ReadonlySet<Dependency>): Reason | undefined =>
        linker
          .orders(gone)
          .map((order, i) => changeBetween(effects, original[i]!, order))
          .find(Boolean);
      if (lost.length === 0 || !changeWithout(new Set(lost))) continue;
      const gone = new Set<Dependency>();
      const reasons = new Map<Dependency, Reason>();
      for (let size = -1; gone.size > size;) {
        size = gone.size;
        for (const dependency of lost.filter((each) => !gone.has(each))) {
          const change = changeWithout(gone.add(dependency));
          if (change && gone.delete(dependency)) reasons.set(dependency, change);
        }
      }
      for (const dependency of lost)
        if (!gone.has(dependency))
          yield { node: cheapest(state, dependency.nodes), reason: reasons.get(dependency)! };
    }
  },
});
