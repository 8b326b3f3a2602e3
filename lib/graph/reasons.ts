// Why the graph holds on to a node. `report/reasons.ts` has the words for each.
import type { PieceKind } from '../facts/index.ts';

/** Why a node is kept although it may be dead. */
export type RequestReason =
  | { readonly kind: 'unreadable-signature'; readonly file: string }
  /** A member in code that cannot be edited. Derived code has no `file`. */
  | { readonly kind: 'uneditable'; readonly use: 'matched' | 'set' | 'copied'; readonly file?: string }
  | { readonly kind: 'unresolved'; readonly through: 'type' | 'module'; readonly file: string }
  | { readonly kind: 'ocamldep'; readonly name: string; readonly unit: string }
  | { readonly kind: 'shadow'; readonly what: PieceKind; readonly name: string }
  | { readonly kind: 'spelled' }
  | { readonly kind: 'quoted' | 'outside' | 'checked' | 'covers'; readonly file: string }
  | { readonly kind: 'forces' | 'orders'; readonly file: string }
  | { readonly kind: 'derived-from'; readonly name: string }
  | { readonly kind: 'text'; readonly file: string; readonly isPart: boolean };

export type RootCause =
  | { readonly kind: 'loaded' | 'unedited' | 'main' | 'compile-only' | 'wanted' }
  | { readonly kind: 'api'; readonly library: string }
  | { readonly kind: 'setting'; readonly pattern: string };

/** What looks into values without naming their members. */
export type Observer =
  | { readonly kind: 'text' | 'unknown'; readonly file: string }
  | { readonly kind: 'external' | 'functor' | 'implementation' | 'library'; readonly name: string }
  | { readonly kind: 'call'; readonly name: string; readonly file: string };
