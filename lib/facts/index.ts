// What a compiled file says, as plain data.
export { type Callee, type Effect, PARTIAL } from './effects.ts';
export {
  APPLY,
  type Assignment,
  type Call,
  type Choice,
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
  type MemberId,
  type ModuleId,
  type PathId,
  type PieceId,
  TYPE_EXCEPTION,
  TYPE_HIDDEN,
  TYPE_VARIABLE,
} from './ids.ts';
export type { Anchor, Branch, Declaration, Outline, Referent } from './outline.ts';
export { type Draft, type KindWith, newPiece, type Piece, type PieceKind } from './pieces.ts';
