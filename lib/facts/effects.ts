// What evaluating code does.
import type { Pairs } from '../collections.ts';
import type { PathId } from './ids.ts';

/** Added to an argument count: they are fewer than the function's type takes. */
export const PARTIAL = 1000;

/** What evaluating some code may do: anything (`true`), or what these calls do, each with its argument count. */
export type Effect = true | Pairs<PathId, number>;

/** What applying a function or a functor does. */
export type Callee =
  { readonly arity: number; readonly effect?: Effect } | { readonly path: PathId; readonly given: number };
