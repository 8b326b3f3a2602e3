// The places where values are handed over, as far as an edit can take one out on both sides.
import type { Position } from '../source/index.ts';
import type { Call } from './facts.ts';
import type { PieceId } from './ids.ts';

type Span = readonly [start: Position, end: Position];

export interface Parameter {
  /** `~name`, `?name`, or nothing. */
  readonly label: string;
  /** Without one, it cannot go. */
  readonly piece?: PieceId;
  /** The piece of its default. */
  readonly fallback?: PieceId;
  /** For an optional one with no default, the code that is needed only if it is given. */
  readonly dependents?: readonly PieceId[];
  /** For a function with optional parameters, what each of its uses passes. */
  readonly calls?: readonly Call['arguments'][];
}

/** The parameters of a named function, as they are written in its definition or in a `val`. */
export interface Header {
  /** Its value, or the piece that a local function is in. */
  readonly owner: PieceId;
  /** Only for a local function. */
  readonly name?: string;
  readonly parameters: readonly Parameter[];
  /** Its body is only the name at this index of `uses`, so the parameters of that one follow its own. */
  readonly rest?: number;
  /** It takes a further argument, as `function` does. */
  readonly takesMore?: boolean;
  /** A pattern can fail, so some compilers evaluate a default before all the arguments are there. */
  readonly isEager?: boolean;
}

/** In place of an argument: an optional one that the compiler fills in, and one that a later call has to give. */
export const OMITTED = -1 as PieceId;
export const AWAITED = -2 as PieceId;

/** A call of a function by its name. Any other use of a local function is one with no arguments. */
export interface Application {
  readonly owner: PieceId;
  /** The index in `uses` of the name, or that in `headers` of a local function. */
  readonly use?: number;
  readonly header?: number;
  /** Where the name ends. */
  readonly after: Position;
  /** In the order of the parameters. */
  readonly arguments: readonly PieceId[];
}

/** A `try` or a `match` of which only `inner` is left once its handlers go. */
export interface Shell {
  readonly whole: Span;
  readonly inner: Span;
  readonly handlers: readonly PieceId[];
  /** It is a whole body, so what is left needs no parentheses. */
  readonly tail?: true;
}

/** `let a, b = (x, y)`. */
export interface Unpacking {
  readonly names: readonly Span[];
  readonly components: readonly PieceId[];
}
