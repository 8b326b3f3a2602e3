import type { File } from '../program/index.ts';

/**
 * What a keep rule still has to look at. Nothing that stays ever goes again, so an item that has ceased to matter is
 * dropped for good, and the cost of asking a rule again is that of the dead code alone.
 */
export class Dwindling<Item> {
  constructor(
    private items: readonly Item[],
    private readonly matters: (item: Item) => boolean,
  ) {}

  static inFiles<Fact>(
    files: readonly File[],
    factsOf: (file: File) => readonly Fact[],
    matters: (file: File, fact: Fact) => boolean,
  ): Dwindling<readonly [File, Fact]> {
    const items: (readonly [File, Fact])[] = [];
    for (const file of files)
      for (const fact of factsOf(file)) if (matters(file, fact)) items.push([file, fact]);
    return new Dwindling(items, (item) => matters(item[0], item[1]));
  }

  /** In their first order. */
  remaining(): readonly Item[] {
    return (this.items = this.items.filter(this.matters));
  }
}
