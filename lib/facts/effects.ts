// What evaluating code does, and how values flow through it as far as that decides what a call does.
import type { Id, Pairs } from '../collections.ts';
import type { MemberId, ModuleId, PathId, PieceId } from './ids.ts';

/** What evaluating some code may do. One that does none of these only computes and allocates. */
export const Does = {
  /** It changes something that it did not make itself. */
  change: 1,
  /** It reads something that can change. */
  read: 2,
  /** It may raise, or not end. */
  fail: 4,
  anything: 7,
} as const;

export type TermId = Id<'term'>;

/** In place of a term: a value of which nothing is known. Calling it may do anything. */
export const NO_TERM = -1 as TermId;

/**
 * Steps, each with the piece that it goes with, or `FILE` if it is always there. A step is the term of a call, or
 * the negative of what it `Does`.
 */
export type Effect = Pairs<PieceId, number>;

/** What happens once a function has `count` arguments, although it waits for more: a pattern or a default. */
export type Early = readonly [count: number, effect: Effect];

/**
 * A value or a module. A level is how many functions, functors and evaluated pieces are around a place, so it
 * names one of them for all the code that is inside.
 */
export type Term =
  | readonly [kind: 'path', path: PathId]
  /** With a `field`, it reads that field, which is mutable. */
  | readonly [kind: 'primitive', name: string, arity: number, field?: MemberId]
  /** A function that compares, where it is used at a type that cannot fail or change. */
  | readonly [kind: 'flat', term: TermId]
  | readonly [kind: 'parameter', level: number, index: number]
  | readonly [kind: 'bound', level: number, term: TermId]
  | readonly [kind: 'function', level: number, arity: number, effect: Effect, result: TermId, early?: Early]
  | readonly [kind: 'call', callee: TermId, ...given: TermId[]]
  | readonly [kind: 'structure', module: ModuleId]
  /** A new mutable block. */
  | readonly [kind: 'new']
  /** A format that calls none of its arguments, or an optional function that is left out. */
  | readonly [kind: 'inert'];
