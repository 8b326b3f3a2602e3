// What one compiled file says, as plain data.
import type { Numbers, Pairs, Table } from '../collections.ts';
import type { Position } from '../source/index.ts';
import type { Term, TermId } from './effects.ts';
import type { MemberId, ModuleId, PathId, PieceId } from './ids.ts';
import type { Lazy } from './packing.ts';
import type { Piece } from './pieces.ts';
import type { Application, Header, Shell, Unpacking } from './shapes.ts';

/** `v`alue, `t`ype or class, `m`odule, `s`ignature, e`x`tension constructor. A key is one of these and a name. */
export type Namespace = 'v' | 't' | 'm' | 's' | 'x';

// In place of the parent of a path. All are below 0.
export const UNIT = -1 as PathId;
export const LOCAL = -2 as PathId;
export const APPLY = -3 as PathId;

/** Bound in this file by a piece, which may be an `include`; -1 when it is bound by none. */
type LocalPath = readonly [root: PathId, key: string, piece: PieceId];
type AppliedPath = readonly [root: PathId, key: '', functor: PathId, argument: PathId];
export type Path = readonly [parent: PathId, key: string] | LocalPath | AppliedPath;

export function isLocal(path: Path): path is LocalPath {
  return path[0] === LOCAL;
}

export function isApplied(path: Path): path is AppliedPath {
  return path[0] === APPLY;
}

/** Triples of piece, path and position, laid end to end. */
type Uses = Numbers<PieceId | PathId | Position>;

export function forEachUse(
  uses: Uses,
  visit: (owner: PieceId, path: PathId, at: Position, index: number) => void,
): void {
  for (let i = 0; i < uses.length; i += 3)
    visit(uses[i] as PieceId, uses[i + 1] as PathId, uses[i + 2] as Position, i);
}

export interface Constraint {
  /** The keys from the signature down to the constrained item. */
  readonly keys: readonly string[];
  /** `:=`, which takes the item out of the signature. */
  readonly removes: boolean;
  readonly module?: ModuleId;
  readonly types?: readonly PathId[];
  readonly equals?: PathId;
}

/** A module expression or a module type. `owner` is the piece that it stands in. */
export type Module =
  | { readonly kind: 'items'; readonly pieces: readonly PieceId[] }
  | { readonly kind: 'path'; readonly path: PathId }
  | { readonly kind: 'functor'; readonly parameter?: ModuleId; readonly body: ModuleId }
  | {
      readonly kind: 'apply';
      readonly owner: PieceId;
      readonly functor: ModuleId;
      readonly argument?: ModuleId;
    }
  | {
      readonly kind: 'constraint';
      readonly owner: PieceId;
      readonly module: ModuleId;
      readonly type: ModuleId;
    }
  | {
      readonly kind: 'with';
      readonly owner: PieceId;
      readonly type: ModuleId;
      readonly constraints: readonly Constraint[];
    }
  /** The signature of a first-class module: a module type, or a type that abbreviates a package. */
  | { readonly kind: 'package'; readonly path: PathId }
  | { readonly kind: 'unknown' };

/** A constructor or a field: the path of its type, and its name. A field of an inline record is `Constructor.field`. */
export type MemberReference = readonly [type: PathId, name: string];

/** A pattern, as far as exhaustiveness needs it. `0` matches anything. */
export type Pattern =
  | 0
  | { readonly or: readonly Pattern[]; readonly pieces?: readonly PieceId[] }
  | {
      readonly head: string;
      /** How many heads the type has; 0 for constants, arrays and variant tags, which never cover it. */
      readonly of: number;
      readonly member?: MemberId;
      readonly parts: readonly Pattern[];
    };

/** The arms of a match, where they mention the project's constructors. */
export interface Choice {
  readonly owner: PieceId;
  /** A sole pattern has no piece. */
  readonly arms: readonly { readonly piece?: PieceId; readonly pattern: Pattern; readonly guarded?: true }[];
  /**
   * Even an arm that never matches makes a difference. Trying it `forces` a lazy value, or by catching an exception it
   * `orders` the parts of the tuple that is matched.
   */
  readonly matters?: 'forces' | 'orders';
}

export interface RecordExpression {
  readonly start: Position;
  readonly end: Position;
  /** Pairs of initialiser and member reference, in the order of the type's fields. */
  readonly fields: readonly (readonly [piece: PieceId, member: MemberId])[];
  readonly base?: PieceId;
  /** It is a whole body, so a statement can go before it without parentheses. */
  readonly tail?: true;
}

export interface Assignment {
  readonly piece: PieceId;
  readonly value: PieceId;
  readonly member: MemberId;
  readonly guard?: PieceId;
}

/** One use of a polymorphic value, with the types that its variables stand for there. */
export interface Instance {
  readonly owner: PieceId;
  /** The module-level piece around the use, whose own type variables may be among the types. */
  readonly holder: PieceId;
  /** The value. Without one, it is a local function or a class, and does what the holder does. */
  readonly path?: PathId;
  /** The types are packed into this one: an existential, or an extensible type. */
  readonly into?: PathId;
  /** What the first variable stands for, and what the others do. */
  readonly first: readonly PathId[];
  readonly rest?: readonly PathId[];
}

/** Local variables that live longer for the sake of a piece. */
export interface Capture {
  /** The piece in which they are bound, or that has the outermost closure which holds them. */
  readonly scope: PieceId;
  readonly piece: PieceId;
  readonly isInClosure: boolean;
  readonly types: PathId[];
}

/** A function can have one label twice, so a parameter is known by its label and how often that came before. */
export function keysOf(labels: readonly string[]): string[] {
  return labels.map((label, i) => `${label} ${labels.slice(0, i).filter((other) => other === label).length}`);
}

export type Given = 'given' | 'omitted' | 'unknown' | readonly [forwardedBy: PieceId, key: string];

/** A use of a value that has optional parameters. */
export interface Call {
  readonly owner: PieceId;
  readonly path: PathId;
  readonly arguments: readonly (readonly [label: string, given: Given])[];
  /** It is the whole of an argument. */
  readonly passedTo?: readonly [callee: PathId, position: number];
}

export interface Remark {
  readonly kind:
    | 'method'
    | 'unit-pattern'
    | 'let-unit'
    | 'let-return'
    | 'optional-in-argument'
    | 'always-given'
    | 'never-given';
  readonly owner: PieceId;
  readonly at: Position;
  readonly name: string;
}

export interface FileFacts {
  readonly unit: string;
  readonly isInterface: boolean;
  /** The name of the `.cmt` or `.cmti` file. */
  readonly tree: string;
  /** What the compiler read, from the root of the build context, and its digest. */
  readonly source: string;
  readonly digest: string;
  readonly hash: 'md5' | 'blake128';
  /** The file that the positions are in, by the compiler's account. */
  readonly located: string;
  /** The unused-code warnings that it was compiled with. */
  readonly warnings: readonly number[];
  /** The modules that its flags open. */
  readonly opened: readonly string[];
  /** A local variable is named `ignore`, which edits write. */
  readonly bindsIgnore: boolean;
  /** Its structure or signature, in `modules`. */
  readonly top: ModuleId;
  readonly pieces: Table<PieceId, Piece>;
  readonly paths: Table<PathId, Path>;
  readonly modules: Table<ModuleId, Module>;
  /** Only code that might go is judged, so those of many files are never needed. */
  readonly terms: Lazy<Table<TermId, Term>>;
  /** References that exist at run time, and so link their unit. */
  readonly uses: Uses;
  /** But for these, which are primitives that the compiler writes out in place. */
  readonly inlined: readonly PathId[];
  /** The stretches of `uses` that the compiler may leave out: in an `assert`, or in an arm that is never reached. */
  readonly droppable: readonly (readonly [start: number, end: number])[];
  /** For each `lazy` that could come down to a bare value, the pieces that it would have to lose. */
  readonly suspensions: readonly (readonly PieceId[])[];
  /** The pieces that use `Marshal.Closures`. */
  readonly marshalsClosures: readonly PieceId[];
  /** The qualified names in strings, such as a generator writes. One that ends in `*` may go on in any way. */
  readonly quoted: readonly (readonly [owner: PieceId, path: string])[];
  /** The pieces that use `__FUNCTION__`. */
  readonly selfNaming: readonly PieceId[];
  /** References that only the type checker sees. */
  readonly mentions: Pairs<PieceId, PathId>;
  /** If the first stays, so does the second. */
  readonly links: Pairs<PieceId, PieceId>;
  readonly members: Table<MemberId, MemberReference>;
  /** Constructors built, and fields read. */
  readonly memberUses: Pairs<PieceId, MemberId>;
  /** Exceptions and extension constructors that are built, and not only matched. */
  readonly builds: Pairs<PieceId, PathId>;
  /** The types within those that `:>` coerces to. */
  readonly coercions: Pairs<PieceId, PathId>;
  readonly captures: readonly Capture[];
  readonly fieldPatterns: Pairs<PieceId, MemberId>;
  readonly choices: readonly Choice[];
  readonly records: readonly RecordExpression[];
  readonly assignments: readonly Assignment[];
  readonly instances: readonly Instance[];
  readonly calls: readonly Call[];
  readonly remarks: readonly Remark[];
  readonly headers: readonly Header[];
  readonly applications: readonly Application[];
  /** What is given to the arguments of constructors. */
  readonly supplies: Pairs<PieceId, MemberId>;
  readonly unpackings: readonly Unpacking[];
  /** The exception that each of these handlers is for. */
  readonly handled: Pairs<PieceId, PathId>;
  readonly shells: readonly Shell[];
  /** The methods that are called, as `#name`, or that a type names, as `<name`, and the instance variables that are used. */
  readonly messages: readonly (readonly [owner: PieceId, name: string])[];
  /** The classes and class types that others are made from. */
  readonly inherits: Pairs<PieceId, PathId>;
  /** The pieces that use what the runtime learnt when the program started, such as `Sys.executable_name`. */
  readonly inputs: readonly PieceId[];
  /** For a module-level binding that prepares something and then gives a function, the `uses` in that function. */
  readonly postponed: readonly (readonly [binding: PieceId, start: number, end: number])[];
}

/** What it takes to follow the values of a file. */
export type Code = Pick<FileFacts, 'top' | 'pieces' | 'paths' | 'modules' | 'terms'>;

/** The facts of one file, with what is the same for its whole stanza. */
export interface Compiled {
  readonly facts: FileFacts;
  /** Where the compiler looked for other units. */
  readonly loadPath: readonly string[];
  /** The magic number of a compiler whose layout had to be derived. */
  readonly derived?: string;
}

export interface StanzaFacts {
  readonly files: readonly FileFacts[];
  readonly loadPath: readonly string[];
  /** The magic number of a compiler whose layout had to be derived. */
  readonly derived?: string;
}
