// A shape is what a module or a module type holds, with the declaration behind each of its items.
import type { OutsideItem } from '../extract/index.ts';
import type { PathId } from '../facts/index.ts';
import type { File, NodeId, Unit } from '../program/index.ts';

/** A module, or an item of one, from a library outside the workspace. */
export interface Outside {
  readonly kind: 'outside';
  /** Its dotted path, with `()` for the application of a functor. */
  readonly name: string;
  /** The same as keys, of which the first is that of its unit. */
  readonly keys: readonly string[];
  /**
   * Stands for all its types at once. Each application and each use as a signature gets a node of its own,
   * so that what is learnt about one `Set.Make` does not spread to the others.
   */
  readonly node: NodeId;
  /** Its declaration, read on demand. */
  readonly item: () => OutsideItem | undefined;
}

export interface Entry {
  /** Its declaration: a piece, a unit, or the node of an `Outside`. */
  readonly node: NodeId;
  /** The includes that brought it here. It is in this module only while they all stay. */
  readonly via: readonly NodeId[];
  readonly file?: File;
  readonly unit?: Unit;
  readonly outside?: Outside;
  /** The earlier item of the same name, which would take its place. */
  readonly hides?: Entry;
  /** What a `with` constraint has made of it. */
  readonly shape?: Shape;
  readonly equals?: { readonly file: File; readonly path: PathId };
}

export interface Items {
  readonly kind: 'items';
  readonly entries: ReadonlyMap<string, Entry>;
  /** It includes a module whose items are unknown. */
  readonly incomplete: boolean;
}

export interface Functor {
  readonly kind: 'functor';
  readonly parameter?: Shape;
  readonly result: Shape;
}

export const UNKNOWN = { kind: 'unknown' } as const;

export type Expanded = Items | Functor | typeof UNKNOWN;
export type Shape = Expanded | Outside;

export const DIRECT: readonly NodeId[] = [];

/** An entry as an include brings it, after any `earlier` one of its name. */
export function included(entry: Entry, include: NodeId, earlier: Entry | undefined): Entry {
  const hides = entry.hides ? included(entry.hides, include, earlier) : earlier;
  return { ...entry, via: entry.via.concat(include), hides };
}

export function unitEntry(unit: Unit): Entry {
  return { node: unit.node, via: DIRECT, unit };
}
