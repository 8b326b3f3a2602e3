// What some code means, in a form that can be compared across an edit.
import type { Id } from '../collections.ts';
import type { Position } from '../source/index.ts';

/** A name or a constant, by the offset of its last byte in the original source. */
export type Anchor = Id<'anchor'>;

/** A node of the syntax. There are none for code in which no anchor survives the edit. */
export interface Branch {
  /** The compiler's tag, or one of our own. */
  readonly kind: number;
  /** Its own name or constant, if it has one that survives. */
  readonly anchor: Anchor | undefined;
  readonly parts: readonly Branch[];
}

/** Where a value, a constructor or a field is declared, in the text that was compiled. */
export interface Declaration {
  readonly file: string;
  readonly start: Position;
  readonly end: Position;
}

/** What a name stands for. */
export interface Referent {
  readonly name: string;
  /** With the anchor of its root's definition, when that is in the same file. A constructor or a field has none. */
  path: string;
  readonly declaration: Declaration | undefined;
}

export interface Outline {
  readonly tree: Branch | undefined;
  /** A ppx may use one place for several names. */
  readonly names: ReadonlyMap<Anchor, readonly Referent[]>;
  /** The names that an edit wrote, and that do not mean what it wanted. */
  readonly captured: readonly { readonly name: string; readonly at: Position }[];
}
