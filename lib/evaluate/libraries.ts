// What comes with an installed unit when a program is linked with it.
import { remembered } from '../collections.ts';
import { Does } from '../facts/index.ts';
import { isKnownToBePlain, standardUnit } from '../ocaml/index.ts';
import type { Outside } from '../resolve/index.ts';
import { codeOf, type Summary } from '../summaries/index.ts';
import { Evaluator } from './evaluator.ts';
import { Judge } from './judge.ts';

export class Libraries {
  readonly #linked = new Map<string, readonly string[]>();
  readonly #loads = new Map<string, number>();
  readonly #holders = new Map<Outside, string>();
  readonly #firsts = new Map<string, string | undefined>();
  readonly #judge: Judge;

  constructor(private readonly evaluator: Evaluator) {
    this.#judge = new Judge(evaluator);
  }

  #summary(unit: string): Summary | undefined {
    return this.evaluator.model.resolver.installed.summary(unit);
  }

  /** The unit that holds an item at run time. */
  holderOf(outside: Outside): string {
    if (!this.#holders.has(outside))
      this.#holders.set(outside, this.evaluator.model.resolver.installed.holderOf(outside.keys));
    return this.#holders.get(outside)!;
  }

  /** Some units and all that they link, nearest first. The standard library is left out: its units only set themselves up. */
  *closure(starts: Iterable<string>): Generator<string, void> {
    const { installed } = this.evaluator.model.resolver;
    const units = new Set(starts);
    for (const unit of units) {
      if (standardUnit(unit)) continue;
      yield unit;
      if (!this.#linked.has(unit))
        this.#linked.set(unit, this.#summary(unit)?.linked.map((keys) => installed.holderOf(keys)) ?? []);
      for (const other of this.#linked.get(unit)!) units.add(other);
    }
  }

  #may(unit: string, holds: (summary: Summary) => boolean): boolean {
    const summary = this.#summary(unit);
    return summary ? holds(summary) : !isKnownToBePlain(unit);
  }

  /** What loading a unit `Does` outside itself. One that is installed is known to finish. */
  doesOnLoad(unit: string): number {
    return remembered(this.#loads, unit, () => {
      const summary = standardUnit(unit) ? undefined : this.#summary(unit);
      const unread = standardUnit(unit) || isKnownToBePlain(unit) ? 0 : Does.anything;
      return (summary ? this.#judge.load({ code: codeOf(summary), unit }) : unread) & ~Does.fail;
    });
  }

  changesOnLoad(unit: string): boolean {
    return (this.doesOnLoad(unit) & Does.change) !== 0;
  }

  /** The name of the first that may have some property, among the unit of an item and all that it links. */
  firstThat(property: 'watches' | 'isForeign', item: Outside): string | undefined {
    const { installed } = this.evaluator.model.resolver;
    const start = this.holderOf(item);
    return remembered(this.#firsts, `${property} ${start}`, () => {
      for (const unit of this.closure([start]))
        if (this.#may(unit, (summary) => summary[property]) && !installed.hasOnlyTypes(unit))
          return unit.replaceAll('__', '.');
      return undefined;
    });
  }
}
