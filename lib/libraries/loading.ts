// What a program can tell of the libraries that it is linked with, and of their order.
import type { Component } from '../dune/index.ts';
import { knowledgeOf } from '../evaluate/index.ts';
import { Does } from '../facts/index.ts';
import type { Solution } from '../solve/index.ts';
import { contentsOf } from './contents.ts';

export const SHOWS = Does.change | Does.fail;

/** What loading a unit of one of some components `Does`. */
export function unitDoes({ model, effects }: Solution, among: readonly Component[], name: string): number {
  const units = among.flatMap(({ stanza }) => (stanza && model.program.unitsOf.get(stanza)?.get(name)) ?? []);
  return units.length > 0
    ? units.reduce((does, unit) => does | effects.ofLoading(unit), 0)
    : knowledgeOf(model).libraries.doesOnLoad(name);
}

/** The same for all of a library's units. */
export function libraryDoes(solution: Solution, library: Component): number {
  let does = 0;
  const units = contentsOf(solution.model.program, library)?.units;
  for (const unit of units ?? []) if ((does |= unitDoes(solution, [library], unit)) & SHOWS) break;
  return units ? does : Does.anything;
}

/** Two things that have changed places, of which one may change what the other does. */
export function disturbance<T>(
  before: readonly T[],
  after: readonly T[],
  does: (each: T) => number,
): readonly [first: T, second: T] | undefined {
  const places = new Map(after.map((each, i) => [each, i]));
  const staying = before.filter((each) => places.has(each));
  for (const [i, first] of staying.entries()) {
    const overtaking = staying.slice(i + 1).filter((other) => places.get(other)! < places.get(first)!);
    const own = overtaking.length > 0 ? does(first) : 0;
    const second =
      own === 0 ? undefined : overtaking.find((other) => does(other) && (own | does(other)) & SHOWS);
    if (second !== undefined) return [first, second];
  }
  return undefined;
}
