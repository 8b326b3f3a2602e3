import type { Effect, PathId } from '../facts/index.ts';

/** Past this many calls, code is taken to have an effect. It bounds the size of the facts. */
const MOST_CALLS = 200;

/** A point in the log, to ask what has been evaluated since. */
interface Mark {
  readonly calls: number;
  readonly effects: number;
  readonly reads: number;
}

/** What the code walked so far does when it is evaluated. Whether a call has an effect is known only later. */
export class EffectLog {
  readonly #calls: number[] = [];
  #effects = 0;
  #reads = 0;

  mark(): Mark {
    return { calls: this.#calls.length, effects: this.#effects, reads: this.#reads };
  }

  effect(): void {
    this.#effects++;
  }

  /** Something that can go, but whose result may depend on when it is evaluated. */
  read(): void {
    this.#reads++;
  }

  call(path: PathId, count: number): void {
    this.#calls.push(path, count);
  }

  since(mark: Mark): Effect | undefined {
    const length = this.#calls.length - mark.calls;
    if (this.#effects > mark.effects || length > 2 * MOST_CALLS) return true;
    return length > 0 ? this.#calls.slice(mark.calls) : undefined;
  }

  isInertSince(mark: Mark): boolean {
    return this.#reads === mark.reads && this.#effects === mark.effects && this.#calls.length === mark.calls;
  }

  /** Forgets what was logged since the mark: it was the body of a function, which is not evaluated here. */
  rewind(mark: Mark): void {
    if (this.#calls.length > mark.calls) this.#calls.length = mark.calls;
    this.#effects = mark.effects;
    this.#reads = mark.reads;
  }
}
