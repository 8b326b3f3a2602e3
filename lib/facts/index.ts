// What a compiled file says, as plain data.
export { Does, type Effect, NO_TERM, type Term, type TermId } from './effects.ts';
export {
  APPLY,
  type Assignment,
  type Call,
  type Capture,
  type Choice,
  type Code,
  type Compiled,
  type Constraint,
  type FileFacts,
  forEachUse,
  type Given,
  type Instance,
  isApplied,
  isLocal,
  LOCAL,
  type MemberReference,
  type Module,
  type Namespace,
  type Path,
  type Pattern,
  type RecordExpression,
  type Remark,
  type StanzaFacts,
  UNIT,
} from './facts.ts';
export {
  FILE,
  FIRST_PIECE,
  isMakeUp,
  type MemberId,
  type ModuleId,
  type PathId,
  type PieceId,
  TYPE_BLOCK,
  TYPE_BOXED,
  TYPE_OBJECT,
  TYPE_CLOSURE,
  TYPE_EXCEPTION,
  TYPE_FOREIGN,
  TYPE_HIDDEN,
  TYPE_TEXT,
  TYPE_VARIABLE,
} from './ids.ts';
export type { Anchor, Branch, Declaration, Outline, Referent } from './outline.ts';
export { type Draft, keyOf, type KindWith, newPiece, type Piece, type PieceKind } from './pieces.ts';
export {
  type Application,
  AWAITED,
  type Header,
  OMITTED,
  type Parameter,
  type Shell,
  type Unpacking,
} from './shapes.ts';
export { keysOf } from './facts.ts';
export { type Lazy, pack, unpack } from './packing.ts';
export { joinFiles, type PackedFile, packFile, splitFiles, stanzaFactsOf } from './stored.ts';
