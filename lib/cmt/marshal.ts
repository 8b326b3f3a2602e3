import { Damaged, Heap, OPAQUE_TAG, STRING_TAG, Unsupported } from './heap.ts';
import { readHeader } from './marshal-header.ts';
import { decompress } from './zstd.ts';

// One set of arrays serves every file in turn: a heap is valid only until the next `decode`.
let sharedWords = new Int32Array(0);
let sharedObjects = new Int32Array(0);
let sharedStack = new Int32Array(0);

const LARGEST_INTEGER = 2 ** 30 - 1;
const LARGEST_BLOCK = 2 ** 24 - 1;
/** As many as a `Value` can address. */
const MOST_WORDS = 2 ** 30;

/** Pages that are never touched cost nothing, while each new array has to be paged in afresh. */
function withRoom(array: Int32Array<ArrayBuffer>, length: number): Int32Array<ArrayBuffer> {
  return array.length >= length ? array : new Int32Array(Math.max(length, 2 ** 23));
}

/** Nothing that is read needs more than 31 bits, so larger integers saturate. */
function boxInteger(value: number): number {
  return (Math.max(-LARGEST_INTEGER, Math.min(LARGEST_INTEGER, value)) << 1) | 1;
}

/** The end of the float, float array or boxed integer whose code was just read. */
function endOfOpaque(bytes: Buffer, code: number, at: number): number {
  if (code === 0x0b || code === 0x0c) return at + 8;
  if (code === 0x0d || code === 0x0e) return at + 1 + 8 * bytes.readUInt8(at);
  if (code === 0x07 || code === 0x0f) return at + 4 + 8 * bytes.readUInt32BE(at);
  if (code === 0x12 || code === 0x19) {
    const name = bytes.toString('latin1', at, at + 3);
    if (name === '_i\0') return at + 7;
    if (name === '_j\0') return at + 11;
    if (name === '_n\0') return at + (bytes[at + 3] === 1 ? 8 : 12);
  }
  throw new Damaged(`it has the unknown code ${code} at byte ${at - 1}`);
}

/** The codes are those of the runtime's `intext.h`. */
function fill(bytes: Buffer, objectCount: number, absolute: boolean, rootFields: number): number {
  const words = sharedWords;
  const objects = sharedObjects;
  const stack = sharedStack;
  const length = bytes.length;
  let at = 0;
  let free = 1;
  let seen = 0;
  let depth = 0;
  // The fields from `slot` up to `limit` wait for their values. Word 0 takes the root.
  let slot = 0;
  let limit = 1;
  // Each field that is still to come takes a byte at least, which bounds what a false size can claim.
  let promised = 0;
  for (;;) {
    if (slot === limit) {
      if (depth === 0) break;
      limit = stack[--depth]!;
      slot = stack[--depth]!;
    }
    if (at >= length) throw new Damaged('it is cut short');
    const code = bytes[at++]!;
    let header: number;
    if (code >= 0x80) header = ((code & 0x70) << 4) | (code & 15);
    else if (code >= 0x40) {
      words[slot++] = ((code & 0x3f) << 1) | 1;
      continue;
    } else if (code >= 4 && code <= 6) {
      let index = bytes[at++]!;
      if (code > 4) index = (index << 8) | bytes[at++]!;
      if (code > 5) index = (index << 16) | (bytes[at++]! << 8) | bytes[at++]!;
      if (!absolute) index = seen - index;
      if (!(index >= 0 && index < seen)) throw new Damaged('it refers to a value that it does not hold');
      words[slot++] = objects[index]!;
      continue;
    } else if (code === 1) {
      words[slot++] = (((bytes[at]! << 24) | (bytes[at + 1]! << 16)) >> 15) | 1;
      at += 2;
      continue;
    } else if (code === 2) {
      words[slot++] = boxInteger(
        (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!,
      );
      at += 4;
      continue;
    } else if (code === 0) {
      words[slot++] = ((bytes[at++]! << 24) >> 23) | 1;
      continue;
    } else if (code === 3) {
      words[slot++] = boxInteger(Number(bytes.readBigInt64BE(at)));
      at += 8;
      continue;
    } else if (code === 8) {
      header = (bytes[at]! << 22) | (bytes[at + 1]! << 14) | ((bytes[at + 2]! >> 2) << 8) | bytes[at + 3]!;
      at += 4;
    } else {
      if (seen === objectCount) throw new Damaged('its header is corrupt');
      objects[seen++] = free << 1;
      words[slot++] = free << 1;
      if (code >= 0x20 || code === 9 || code === 10) {
        const size = code >= 0x20 ? code & 31 : code === 9 ? bytes[at++]! : bytes.readUInt32BE((at += 4) - 4);
        if (!(size <= length - at)) throw new Damaged('it is cut short');
        words[free++] = STRING_TAG;
        words[free++] = at;
        words[free++] = size;
        at += size;
      } else {
        words[free++] = OPAQUE_TAG;
        at = Math.min(endOfOpaque(bytes, code, at), length + 1);
      }
      continue;
    }
    if ((header & 255) >= STRING_TAG) throw new Damaged('a block has a reserved tag');
    const size = free === 1 ? Math.min(header >> 8, rootFields) : header >> 8;
    words[slot++] = free << 1;
    words[free++] = (size << 8) | (header & 255);
    if (size === 0) continue;
    if ((promised += size) > length) throw new Damaged('it is cut short');
    if (seen === objectCount) throw new Damaged('its header is corrupt');
    objects[seen++] = (free - 1) << 1;
    if (slot < limit) {
      stack[depth++] = slot;
      stack[depth++] = limit;
    }
    slot = free;
    limit = free += size;
  }
  if (at > length) throw new Damaged('it is cut short');
  return free;
}

/** Decodes the marshalled value at `at`, without recursion. Fields of the root past `rootFields` are left unread. */
export function decode(file: Buffer, at: number, rootFields: number = LARGEST_BLOCK): Heap {
  const { start, end, compressed, length, objects } = readHeader(file, at);
  const data = file.subarray(start, end);
  const bytes = compressed ? decompress(data, length) : data;
  // Each byte makes a field and a header at most, and a string takes two words more.
  sharedWords = withRoom(sharedWords, Math.min(2 * length + 2 * objects + 1, MOST_WORDS));
  sharedObjects = withRoom(sharedObjects, objects);
  sharedStack = withRoom(sharedStack, 2 * objects);
  try {
    // Compressed data counts its back-references from the start, and plain data from the current object.
    const extent = fill(bytes, objects, compressed, rootFields);
    if (extent > MOST_WORDS) throw new Unsupported('it holds too many values');
    return new Heap(sharedWords, bytes, extent, sharedWords[0]!);
  } catch (error) {
    throw error instanceof RangeError ? new Damaged('it is cut short') : error;
  }
}
