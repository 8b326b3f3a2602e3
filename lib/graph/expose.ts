// Keeping all that can be reached from a module, as a user whom we cannot see might use any of it.
import { membersOf, type NodeId, pieceIn } from '../program/index.ts';
import type { Entry, Shape } from '../resolve/index.ts';
import type { Basis } from './model.ts';

export class Exposer {
  readonly #shapes = new Set<Shape>();
  readonly #nodes = new Set<NodeId>();

  /** `keep` is called with each node that is reached, and the declarations among them are added to `shown`. */
  constructor(
    private readonly basis: Basis,
    private readonly shown: Set<NodeId>,
    private readonly keep: (node: NodeId) => void,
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
    const { resolver, program } = this.basis;
    const pending = [start];
    for (let entry = pending.pop(); entry; entry = pending.pop()) {
      for (const node of entry.via) this.keep(node);
      if (entry.shape) this.shape(entry.shape);
      if (entry.outside || this.#nodes.has(entry.node)) continue;
      this.#nodes.add(entry.node);
      this.keep(entry.node);
      this.shown.add(entry.node);
      this.shape(resolver.shapeOf(entry));
      const { file } = entry;
      if (!file) continue;
      for (const node of [entry.node, ...membersOf(file, pieceIn(file, entry.node)).values()]) {
        if (node !== entry.node) this.keep(node);
        for (const path of program.pieceOf(node)!.types ?? []) {
          const type = resolver.target(file, path).entry;
          if (type) pending.push(type);
        }
      }
    }
  }
}

/** The items of parameters, packages and virtual modules that are shown to users, who can then implement them. */
export function openItems({ resolver }: Basis, shown: readonly ReadonlySet<NodeId>[]): ReadonlySet<NodeId> {
  const open = new Set<NodeId>();
  const shapes = new Set<Shape>(resolver.openSignatures);
  for (const shape of shapes) {
    if (shape.kind === 'functor') shapes.add(shape.result);
    for (const entry of shape.kind === 'items' ? shape.entries.values() : []) {
      if (shown.some((nodes) => nodes.has(entry.node))) open.add(entry.node);
      shapes.add(resolver.shapeOf(entry));
    }
  }
  return open;
}
