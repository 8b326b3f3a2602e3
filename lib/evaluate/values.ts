// What is known of a value or a module before the program runs.
import type { Code, ModuleId, PieceId, Term, TermId } from '../facts/index.ts';
import type { Behaviour } from '../ocaml/index.ts';
import type { File } from '../program/index.ts';
import type { InstalledCode } from '../summaries/index.ts';

/** The code of a unit, which is the workspace's or an installed one. */
export type Home =
  | { readonly code: Code; readonly file: File; readonly unit?: undefined }
  | { readonly code: InstalledCode; readonly file?: undefined; readonly unit: string };

/** One evaluation of a file, of a piece that is being judged, or of the body of a function or a functor. */
export interface Frame {
  readonly home: Home;
  readonly level: number;
  readonly parent: Frame | undefined;
  readonly given: readonly Value[];
  /** It is part of the evaluation that is being judged, so what it allocates is not yet seen by anything else. */
  readonly isOwn: boolean;
  readonly values: Map<TermId, Value>;
}

export function newFrame(
  home: Home,
  level: number,
  parent: Frame | undefined,
  isOwn: boolean,
  given: readonly Value[] = [],
): Frame {
  return { home, level, parent, given, isOwn, values: new Map() };
}

export const UNKNOWN_VALUE = { kind: 'unknown' } as const;
/** The same for what the workspace gives to an installed functor, and for all that is in it. */
export const ARGUMENT = { kind: 'argument' } as const;
/** A mutable block that the evaluation which is being judged has made. */
export const OWN = { kind: 'own' } as const;
/** Data, or a function that does nothing with any number of arguments. */
export const INERT = { kind: 'inert' } as const;

/** A function whose call does nothing, by the user's word. Nothing is known of what it gives. */
export const VOUCHED = { kind: 'vouched' } as const;

export interface Closure {
  readonly kind: 'closure';
  readonly term: Extract<Term, readonly ['function', ...unknown[]]>;
  readonly frame: Frame;
  /** Its calls so far, by their arguments. */
  readonly calls: Map<string, Frame>;
}

/** A primitive, or a function that is listed. */
export interface Known {
  readonly kind: 'known';
  readonly behaviour: Behaviour;
  /** What it compares can neither change nor make the comparison fail. */
  readonly isFlat?: boolean;
  readonly named?: Named;
}

/** Something from outside the workspace. Its code is read only if its name is not listed. */
export interface Named {
  readonly kind: 'named';
  readonly name: string;
  /** What the listed functor that made it was given. */
  readonly argument: Value | undefined;
  readonly find: () => Found;
  readonly items: Map<string, Named>;
}

export type Value =
  | typeof UNKNOWN_VALUE
  | typeof ARGUMENT
  | typeof OWN
  | typeof INERT
  | typeof VOUCHED
  | Closure
  | Known
  | Named
  | { readonly kind: 'partial'; readonly callee: Closure | Known; readonly given: readonly Value[] }
  | { readonly kind: 'structure'; readonly frame: Frame; readonly module: ModuleId }
  | { readonly kind: 'either'; readonly options: readonly Value[] };

export interface Definition {
  readonly kind: 'definition';
  readonly frame: Frame;
  readonly piece: PieceId;
}

/** Where a name leads. */
export type Found = Definition | Value;

export function named(name: string, argument: Value | undefined, find: () => Found): Named {
  let found: Found | undefined;
  const once = (): Found => {
    if (found) return found;
    // An alias that leads back to itself finds this.
    found = UNKNOWN_VALUE;
    return (found = find());
  };
  return { kind: 'named', name, argument, find: once, items: new Map() };
}
