// Numbers that say what they index, and the tables that only they can index.

declare const brand: unique symbol;

/** A number that cannot be mixed up with those of another kind. Arithmetic gives a plain number again. */
export type Id<Kind extends string> = number & { readonly [brand]: Kind };

/** An array that only one kind of id can index. */
export type Table<I extends number, T> = Readonly<Record<I, T>> & {
  readonly length: number;
  keys(): IterableIterator<I>;
  entries(): IterableIterator<[I, T]>;
  forEach(visit: (item: T, id: I) => void): void;
  some(holds: (item: T, id: I) => unknown): boolean;
  filter(holds: (item: T, id: I) => unknown): T[];
  findLast(holds: (item: T, id: I) => unknown): T | undefined;
  /** -1 when there is none. */
  findLastIndex(holds: (item: T, id: I) => unknown): I;
  flatMap<U>(make: (item: T, id: I) => U | readonly U[]): U[];
};

export function tableOf<I extends number, T>(items: readonly T[]): Table<I, T> {
  return items as unknown as Table<I, T>;
}

/** A small number, at first 0, for each id below `size`. */
export type Bytes<I extends number> = Record<I, number>;

export function bytesFor<I extends number>(size: number, value = 0): Bytes<I> {
  return new Uint8Array(size).fill(value);
}

/** An id, at first 0, for each id below `size`. */
export function idsFor<I extends number>(size: number): Record<I, I> {
  return new Int32Array(size) as Record<I, number> as Record<I, I>;
}

/** Numbers in a plain array or a typed one. */
export type Numbers<T extends number> = ArrayLike<T> & Iterable<T>;

/** The same numbers in four bytes each, unless one is too large for that. */
export function compact<T extends number>(numbers: readonly T[]): Numbers<T> {
  const fits = numbers.every((number) => (number | 0) === number);
  return (fits ? new Int32Array(numbers) : new Float64Array(numbers)) as Numbers<number> as Numbers<T>;
}

/** Pairs, laid end to end in one array. */
export type Pairs<A extends number, B extends number> = Numbers<A | B> & { readonly [brand]?: [A, B] };

export function forEachPair<A extends number, B extends number>(
  pairs: Pairs<A, B>,
  visit: (a: A, b: B) => void,
): void {
  for (let i = 0; i < pairs.length; i += 2) visit(pairs[i] as A, pairs[i + 1] as B);
}

export class PairList<A extends number, B extends number> {
  readonly #numbers: (A | B)[] = [];

  get pairs(): Pairs<A, B> {
    return compact(this.#numbers);
  }

  /** A pair that is the same as the last one is left out. */
  add(a: A, b: B): void {
    const numbers = this.#numbers;
    const { length } = numbers;
    if (length === 0 || numbers[length - 2] !== a || numbers[length - 1] !== b) numbers.push(a, b);
  }
}

/** Adds a value to the list that a map holds for a key. */
export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

/** The value of a key, which is made when it is first asked for. */
export function remembered<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

/** A function that works out its answer once for each object, and keeps it for as long as that lives. */
export function oncePer<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    const found = known.get(key);
    if (found !== undefined || known.has(key)) return found!;
    const made = make(key);
    known.set(key, made);
    return made;
  };
}
