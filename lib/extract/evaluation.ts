// The terms of one file, and a log of what the code that has been walked does when it is evaluated.
import {
  Does,
  type Effect,
  FILE,
  type MemberId,
  NO_TERM,
  type PathId,
  type PieceId,
  type Term,
  type TermId,
} from '../facts/index.ts';
import type { Primitive } from './primitives.ts';

/** Past this many steps, code is taken to do anything. It bounds the size of the facts. */
const MOST_STEPS = 500;

const ANYTHING: Effect = [FILE, -Does.anything];

export class Evaluation {
  readonly terms: Term[] = [['new'], ['inert']];
  readonly fresh = 0 as TermId;
  readonly inert = 1 as TermId;
  level = 0;
  /** Owners and steps, laid end to end. */
  readonly #log: number[] = [];
  /** The terms that are the same wherever they stand. */
  readonly #shared = new Map<number | string, TermId>();
  readonly #variables = new Map<number, TermId>();

  constructor(private readonly place: { readonly owner: PieceId }) {}

  add(term: Term): TermId {
    return (this.terms.push(term) - 1) as TermId;
  }

  #share(key: number | string, term: Term): TermId {
    const added = this.add(term);
    this.#shared.set(key, added);
    return added;
  }

  path(path: PathId): TermId {
    return path < 0 ? NO_TERM : (this.#shared.get(-1 - path) ?? this.#share(-1 - path, ['path', path]));
  }

  primitive({ name, arity }: Primitive): TermId {
    const key = `${name} ${arity}`;
    return this.#shared.get(key) ?? this.#share(key, ['primitive', name, arity]);
  }

  /** Logs the read of a mutable field. `member` is there if the field may be the project's. */
  read(member: MemberId | undefined, record: TermId): void {
    const key = `read ${member}`;
    const term: Term =
      member === undefined ? ['primitive', '%field0', 1] : ['primitive', '%field0', 1, member];
    this.call(this.#shared.get(key) ?? this.#share(key, term), [record]);
  }

  /** A term for code further in to refer to. */
  bound(term: TermId): TermId | undefined {
    return term === NO_TERM ? undefined : this.add(['bound', this.level, term]);
  }

  /** A local variable. A scope is read before what binds it, so it is unknown until `define`. */
  variable(stamp: number): TermId {
    let term = this.#variables.get(stamp);
    if (term === undefined) this.#variables.set(stamp, (term = this.add(['bound', 0, NO_TERM])));
    return term;
  }

  define(stamp: number, term: Term): void {
    const variable = this.#variables.get(stamp);
    if (variable !== undefined) this.terms[variable] = term;
  }

  does(what: number): void {
    if (what !== 0) this.#log.push(this.place.owner, -what);
  }

  /** Logs a call, and returns its result. */
  call(callee: TermId, given: readonly TermId[]): TermId {
    if (callee === NO_TERM) {
      this.does(Does.anything);
      return NO_TERM;
    }
    const key =
      given.length < 32 && given.every((term) => term === NO_TERM) ? callee * 32 + given.length : undefined;
    const term =
      key === undefined
        ? this.add(['call', callee, ...given])
        : (this.#shared.get(key) ?? this.#share(key, ['call', callee, ...given]));
    this.#log.push(this.place.owner, term);
    return term;
  }

  mark(): number {
    return this.#log.length;
  }

  /** What has been logged since a mark, in code that is all part of one piece. */
  since(mark: number, piece: PieceId): Effect {
    const log = this.#log;
    if (log.length - mark > 2 * MOST_STEPS) return ANYTHING;
    const steps: number[] = [];
    let always = 0;
    for (let i = mark; i < log.length; i += 2) {
      const owner = log[i] === piece ? FILE : log[i]!;
      const step = log[i + 1]!;
      if (owner === FILE && step < 0) always |= -step;
      else if (steps[steps.length - 1] !== step || steps[steps.length - 2] !== owner) steps.push(owner, step);
    }
    if (always === Does.anything) return ANYTHING;
    return always === 0 ? steps : [FILE, -always, ...steps];
  }

  /** Forgets what was logged since a mark, as code that is not evaluated where it stands. */
  rewind(mark: number): void {
    if (this.#log.length > mark) this.#log.length = mark;
  }

  /** As `since`, and then `rewind`. */
  take(mark: number): Effect {
    const effect = this.since(mark, this.place.owner);
    this.rewind(mark);
    return effect;
  }
}
