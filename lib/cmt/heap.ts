/** An OCaml value in a `Heap`: an integer, with its low bit set, or twice the index of a block's header. */
export type Value = number;

/** Bytes that are not what the compiler writes. The reader of the file adds its name. */
export class Damaged extends Error {}

/** A sound file that cannot be read: it is too large, or its layout lacks something that the reader relies on. */
export class Unsupported extends Error {}

export const STRING_TAG = 252;
/** Floats and custom blocks, whose contents nothing here needs. */
export const OPAQUE_TAG = 255;
/** Added to a constant constructor's number, so that one `variant` covers both sorts of constructor. */
export const CONSTANT = 256;

const RECENT = 2 ** 14;
/** Strings by a hash of their bytes. Most names recur, and finding one is much quicker than making it. */
const recent = new Array<string>(RECENT).fill('');

/**
 * A decoded value, flat in one array. A block is a header (size and tag) and its fields. A string is a
 * header, an offset into `bytes` and a length, and becomes a JavaScript string only when asked for.
 */
export class Heap {
  constructor(
    readonly words: Int32Array,
    readonly bytes: Buffer,
    /** The words in use. No list or walk of a sound value is longer. */
    readonly extent: number,
    readonly root: Value,
  ) {}

  isBlock(value: Value): boolean {
    return (value & 1) === 0;
  }

  integer(value: Value): number {
    return value >> 1;
  }

  /** Which constructor built the value. */
  variant(value: Value): number {
    return value & 1 ? CONSTANT + (value >> 1) : this.words[value >> 1]! & 255;
  }

  size(value: Value): number {
    return value & 1 ? 0 : this.words[value >> 1]! >>> 8;
  }

  field(value: Value, index: number): Value {
    if (value & 1 || index >= this.words[value >> 1]! >>> 8) throw new Damaged('a value has the wrong shape');
    return this.words[(value >> 1) + 1 + index]!;
  }

  /** The bytes of a string, one character each. */
  string(value: Value): string {
    if (this.variant(value) !== STRING_TAG) throw new Damaged('a string is missing');
    const { bytes, words } = this;
    const start = words[(value >> 1) + 1]!;
    const end = start + words[(value >> 1) + 2]!;
    let hash = 0;
    for (let i = start; i < end; i++) hash = (31 * hash + bytes[i]!) & (RECENT - 1);
    const known = recent[hash]!;
    return this.equals(value, known) ? known : (recent[hash] = bytes.toString('latin1', start, end));
  }

  /** Whether a string holds this text, without making a JavaScript string of it. */
  equals(value: Value, text: string): boolean {
    if (this.variant(value) !== STRING_TAG || this.words[(value >> 1) + 2] !== text.length) return false;
    const { bytes } = this;
    const start = this.words[(value >> 1) + 1]!;
    for (let i = 0; i < text.length; i++) if (bytes[start + i] !== text.charCodeAt(i)) return false;
    return true;
  }

  /** The contents of `Some`. A constructor other than the first, such as `Omitted`, counts as `None`. */
  option(value: Value): Value | undefined {
    return this.variant(value) === 0 ? this.field(value, 0) : undefined;
  }

  list(value: Value): Value[] {
    // An array that starts empty takes room for 17 items at its first push, and most lists have one or two.
    if (value & 1) return [];
    let rest = this.field(value, 1);
    if (rest & 1) return [this.field(value, 0)];
    const items = [this.field(value, 0), this.field(rest, 0)];
    while (!((rest = this.field(rest, 1)) & 1)) {
      if (items.push(this.field(rest, 0)) > this.extent) throw new Damaged('a list never ends');
    }
    return items;
  }

  /** The elements of an array, or the parts of a tuple. */
  fields(value: Value): Value[] {
    const items: Value[] = [];
    for (let i = 0, size = this.size(value); i < size; i++) items.push(this.field(value, i));
    return items;
  }

  first(tuple: Value): Value {
    return this.field(tuple, 0);
  }

  second(tuple: Value): Value {
    return this.field(tuple, 1);
  }

  third(tuple: Value): Value {
    return this.field(tuple, 2);
  }
}
