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
