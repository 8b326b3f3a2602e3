// What one compiled file says, as plain data. Numbers that name a piece, a path, a module or a member
// reference are indexes into that table of the same file.
import type { Position } from '../source/index.ts';

/** Pieces that are items of a structure or a signature. */
export type ItemKind =
  | 'binding' // `let p = e`, also inside an expression. The names in `p` are pieces of their own
  | 'value' // a name that a module-level binding defines, or a `val`
  | 'external'
  | 'type'
  | 'exception'
  | 'type-extension' // `type t += ...`
  | 'extension' // one of its constructors
  | 'module'
  | 'module-type'
  | 'class'
  | 'class-type'
  | 'include'
  | 'open';

export type MemberKind = 'constructor' | 'field' | 'mutable';

/** Pieces that go only because an item or a member went. */
export type PartKind =
  | 'variable' // a local name or a parameter
  | 'default' // the default value of an optional parameter
  | 'functor-parameter' // its name
  | 'rec'
  | 'local-open'
  | 'arm'
  | 'alternative' // of an or-pattern
  | 'initialiser' // `f = e` in a record expression
  | 'base' // `e with` in a record expression
  | 'field-pattern'
  | 'guard' // an `if` whose branches only assign fields, without those branches
  | 'assignment' // `r.f <- e`, without `e`
  | 'assigned'; // its `e`

/** `fixed` is an item that is never cut alone: a top-level expression, or an attribute. */
export type PieceKind = 'file' | 'fixed' | ItemKind | MemberKind | PartKind;

/** What evaluating some code may do: anything (`true`), or what these calls do, as pairs of path and argument count. */
export type Effect = true | readonly number[];

/** What applying a function or a functor does. */
export type Callee =
  { readonly arity: number; readonly effect?: Effect } | { readonly path: number; readonly given: number };

/**
 * A piece of source that could be deleted: a node of the keep-graph. Piece 0 is the file. It is a class so that
 * every piece has every field, and with that one shape for V8.
 */
export class Piece {
  constructor(
    readonly kind: PieceKind,
    readonly parent: number,
    readonly start: Position,
    readonly end: Position,
  ) {}

  name?: string;
  /** Where the name is. */
  at?: Position;
  /** The first piece of its `and` chain, or of the list that it is an element of. */
  group?: number;
  effect?: Effect;
  callee?: Callee;
  /** The type constructors in its type or definition, as paths or as one of the `TYPE_` marks. */
  types?: readonly number[];
  /** The module that it binds, includes or opens. */
  module?: number;
  /** A type's manifest, when that is a single type constructor or a package. */
  equals?: number;
  /** The type whose `[@@deriving]` generated it. */
  derivedFrom?: number;
  /** The name of an external's primitive. */
  primitive?: string;
  /** The labels of a value's optional parameters. */
  optional?: readonly string[];
  /** The author asked to keep it: `[@@live]`, an underscore or a warning attribute. */
  wanted?: true;
  /** It stays as long as its parent does. */
  fixed?: true;
  /** It is declared in a signature. */
  declared?: true;
  /** It is inside an expression. */
  local?: true;
  /** What a binding gives, where that decides whether or how it loses its name. `tag` is a polymorphic variant. */
  result?: 'unit' | 'function' | 'tag';
  /** An assignment's or a guard's place among the statements of a sequence. */
  sequence?: readonly [index: number, count: number];
  /** The end of a `let` that is an operand, where its body could need parentheses without it. */
  operandEnd?: Position;
  /** An initialiser that calls nothing and reads nothing mutable, or a field pattern whose variables were never used. */
  inert?: true;
}

export const TYPE_VARIABLE = -1;
/** Whatever hides behind an existential type or a polymorphic field. */
export const TYPE_HIDDEN = -2;
export const TYPE_EXCEPTION = -3;

/** `v`alue, `t`ype or class, `m`odule, `s`ignature, e`x`tension constructor. A key is one of these and a name. */
export type Namespace = 'v' | 't' | 'm' | 's' | 'x';

export const UNIT = -1;
export const LOCAL = -2;
export const APPLY = -3;

export type Path =
  | readonly [parent: number, key: string]
  | readonly [root: typeof UNIT, key: string]
  /** Bound in this file by a piece, which may be an `include`; -1 when it is bound by none. */
  | readonly [root: typeof LOCAL, key: string, piece: number]
  | readonly [root: typeof APPLY, key: '', functor: number, argument: number];

export interface Constraint {
  /** The keys from the signature down to the constrained item. */
  readonly keys: readonly string[];
  /** `:=`, which takes the item out of the signature. */
  readonly removes: boolean;
  readonly module?: number;
  readonly types?: readonly number[];
  readonly equals?: number;
}

/** A module expression or a module type. `owner` is the piece that it stands in. */
export type Module =
  | { readonly kind: 'items'; readonly pieces: readonly number[] }
  | { readonly kind: 'path'; readonly path: number }
  | { readonly kind: 'functor'; readonly parameter?: number; readonly body: number }
  | { readonly kind: 'apply'; readonly owner: number; readonly functor: number; readonly argument?: number }
  | { readonly kind: 'constraint'; readonly owner: number; readonly module: number; readonly type: number }
  | {
      readonly kind: 'with';
      readonly owner: number;
      readonly type: number;
      readonly constraints: readonly Constraint[];
    }
  /** The signature of a first-class module: a module type, or a type that abbreviates a package. */
  | { readonly kind: 'package'; readonly path: number }
  | { readonly kind: 'unknown' };

/** A constructor or a field: the path of its type, and its name. A field of an inline record is `Constructor.field`. */
export type MemberReference = readonly [type: number, name: string];

/** A pattern, as far as exhaustiveness needs it. `0` matches anything. */
export type Pattern =
  | 0
  | { readonly or: readonly Pattern[]; readonly pieces?: readonly number[] }
  | {
      readonly head: string;
      /** How many heads the type has; 0 for constants, arrays and variant tags, which never cover it. */
      readonly of: number;
      readonly member?: number;
      readonly parts: readonly Pattern[];
    };

/** The arms of a match, where they mention the project's constructors. */
export interface Choice {
  readonly owner: number;
  /** A sole pattern has no piece. */
  readonly arms: readonly { readonly piece?: number; readonly pattern: Pattern; readonly guarded?: true }[];
}

export interface RecordExpression {
  readonly start: Position;
  readonly end: Position;
  /** Pairs of initialiser and member reference, in the order of the type's fields. */
  readonly fields: readonly (readonly [piece: number, member: number])[];
  readonly base?: number;
  /** It is a whole body, so a statement can go before it without parentheses. */
  readonly tail?: true;
}

export interface Assignment {
  readonly piece: number;
  readonly value: number;
  readonly member: number;
  readonly guard?: number;
}

/** One use of a polymorphic value, with the types that its variables stand for there. */
export interface Instance {
  readonly owner: number;
  /** The module-level piece around the use, whose own type variables may be among the types. */
  readonly holder: number;
  /** The value. Without one, it is a local function or a class, and does what the holder does. */
  readonly path?: number;
  /** The types are packed into this one: an existential, or an extensible type. */
  readonly into?: number;
  /** What the first variable stands for, and what the others do. */
  readonly first: readonly number[];
  readonly rest?: readonly number[];
  /** A variable occurs only once in the value's type, as in `'a -> string`. */
  readonly blind?: true;
}

export type Given = 'given' | 'omitted' | 'unknown' | readonly [forwardedBy: number, label: string];

/** A use of a value that has optional parameters. */
export interface Call {
  readonly owner: number;
  readonly path: number;
  readonly arguments: readonly (readonly [label: string, given: Given])[];
}

export interface Remark {
  readonly kind:
    | 'method'
    | 'send'
    | 'unit-pattern'
    | 'let-unit'
    | 'let-return'
    | 'optional-in-argument'
    | 'always-given'
    | 'never-given';
  readonly owner: number;
  readonly at: Position;
  readonly name: string;
}

export interface FileFacts {
  readonly unit: string;
  readonly isInterface: boolean;
  /** What the compiler read, from the root of the build context, and its MD5. */
  readonly source: string;
  readonly digest: string;
  /** The file that the positions are in, by the compiler's account. */
  readonly located: string;
  /** The unused-code warnings that it was compiled with. */
  readonly warnings: readonly number[];
  /** Its structure or signature, in `modules`. */
  readonly top: number;
  readonly pieces: readonly Piece[];
  readonly paths: readonly Path[];
  readonly modules: readonly Module[];
  /** Triples of piece, path and position: references that exist at run time, and so link their unit. */
  readonly uses: readonly number[];
  /** Pairs of piece and path: references that only the type checker sees. */
  readonly mentions: readonly number[];
  /** Pairs of pieces: if the first stays, so does the second. */
  readonly links: readonly number[];
  readonly members: readonly MemberReference[];
  /** Pairs of piece and member reference: constructors built, and fields read. */
  readonly memberUses: readonly number[];
  /** Pairs of piece and path: exceptions and extension constructors that are built, and not only matched. */
  readonly builds: readonly number[];
  /** Pairs of field pattern and member reference. */
  readonly fieldPatterns: readonly number[];
  readonly choices: readonly Choice[];
  readonly records: readonly RecordExpression[];
  readonly assignments: readonly Assignment[];
  readonly instances: readonly Instance[];
  readonly calls: readonly Call[];
  readonly remarks: readonly Remark[];
}

/** The facts of one file, with what is the same for its whole stanza. */
export interface Compiled {
  readonly facts: FileFacts;
  /** Where the compiler looked for other units. */
  readonly loadPath: readonly string[];
  /** The magic number of a compiler whose layout had to be derived. */
  readonly derived?: string;
}

/** In place of an argument count: fewer arguments than the function's type takes. */
export const PARTIAL = 1000;

export interface StanzaFacts {
  readonly files: readonly FileFacts[];
  readonly loadPath: readonly string[];
  /** The magic number of a compiler whose layout had to be derived. */
  readonly derived?: string;
}
