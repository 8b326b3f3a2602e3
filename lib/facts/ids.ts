// The indexes into the tables of one file's facts.
import type { Id } from '../collections.ts';
import type { PieceKind } from './pieces.ts';

/** The extractor knows the kind of each piece that it adds, and so which fields it may fill. */
export type PieceId<Kind extends PieceKind = PieceKind> = Id<'piece'> & { readonly kind?: Kind };
export type PathId = Id<'path'>;
export type ModuleId = Id<'module'>;
export type MemberId = Id<'member'>;

/** The piece of the file itself. It is its own parent. */
export const FILE = 0 as PieceId;
/** The piece after that. Each comes after its parent. */
export const FIRST_PIECE = 1 as PieceId;

// Marks that stand in place of the path of a type.
export const TYPE_VARIABLE = -1 as PathId;
/** Whatever hides behind an existential type or a polymorphic field. */
export const TYPE_HIDDEN = -2 as PathId;
export const TYPE_EXCEPTION = -3 as PathId;

// These say what a value is made of, besides the project's types, for those who ask what it keeps alive.
/** A string, or bytes. */
export const TYPE_TEXT = -4 as PathId;
/** Any other block that shows in its type what it holds: a tuple, a list, a table. */
export const TYPE_BLOCK = -5 as PathId;
/** A function, an object or a lazy value, which may hold anything. */
export const TYPE_CLOSURE = -6 as PathId;
/** Memory outside the heap, which is freed with the value. */
export const TYPE_FOREIGN = -7 as PathId;

/** A number that has a block to itself. */
export const TYPE_BOXED = -8 as PathId;
/** An object, whose methods can be called by name. It comes with `TYPE_CLOSURE`. */
export const TYPE_OBJECT = -9 as PathId;

export function isMakeUp(type: PathId): boolean {
  return type <= TYPE_TEXT;
}
