// Keeping all that can be reached from a module, as a user whom we cannot see might use any of it.
import { membersOf } from '../program/index.ts';
import type { Entry, Shape } from '../resolve/index.ts';
import type { Model } from './model.ts';

export class Exposer {
  readonly #shapes = new Set<Shape>();
  readonly #nodes = new Set<number>();

  /** `keep` is called with each node that is reached. */
  constructor(
    private readonly model: Model,
    private readonly keep: (node: number) => void,
  ) {}

  shape(shape: Shape): void {
    if (this.#shapes.has(shape)) return;
    this.#shapes.add(shape);
    if (shape.kind === 'items') for (const entry of shape.entries.values()) this.entry(entry);
    if (shape.kind !== 'functor') return;
    if (shape.parameter) this.shape(shape.parameter);
    this.shape(shape.result);
  }

  /** A type that only shows in a value's type still offers its fields and constructors, by type-directed lookup. */
  entry(start: Entry): void {
    const { resolver, program } = this.model;
    const pending = [start];
    for (let entry = pending.pop(); entry; entry = pending.pop()) {
      for (const node of entry.via) this.keep(node);
      if (entry.shape) this.shape(entry.shape);
      if (entry.outside || this.#nodes.has(entry.node)) continue;
      this.#nodes.add(entry.node);
      this.keep(entry.node);
      this.model.shown.add(entry.node);
      this.shape(resolver.shapeOf(entry));
      const { file } = entry;
      if (!file) continue;
      for (const node of [entry.node, ...membersOf(file, entry.node - file.base).values()]) {
        if (node !== entry.node) this.keep(node);
        for (const path of program.pieceOf(node)!.types ?? []) {
          const type = resolver.target(file, path).entry;
          if (type) pending.push(type);
        }
      }
    }
  }
}
