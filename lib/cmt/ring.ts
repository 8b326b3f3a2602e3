// The memory in which one thread hands decoded files to another.
import { Heap } from './heap.ts';

/** 32 MB: enough to run some way ahead. A heap may take half of it. */
const RING_WORDS = 2 ** 23;

/** Where a heap lies in the ring. Places count words from the first that was ever written. */
export interface Parcel {
  readonly start: number;
  readonly extent: number;
  readonly byteLength: number;
  readonly root: number;
}

/** Copying into shared memory is slow unless it starts at a multiple of 8 bytes. */
const aligned = (words: number): number => 2 * Math.ceil(words / 2);

function sizeOf({ extent, byteLength }: Pick<Parcel, 'extent' | 'byteLength'>): number {
  return aligned(extent) + aligned(byteLength / 4);
}

/** One thread puts heaps in. The other takes each in that order, and then releases it. */
export class Ring {
  /** The place up to which heaps have been released. It wraps, so only differences from it mean anything. */
  readonly #released: Int32Array;
  #next = 0;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(4 * (RING_WORDS + 1))) {
    this.#released = new Int32Array(memory, 4 * RING_WORDS, 1);
  }

  take({ start, extent, byteLength, root }: Parcel): Heap {
    const offset = 4 * (start % RING_WORDS);
    const bytes = Buffer.from(this.memory, offset + 4 * aligned(extent), byteLength);
    return new Heap(new Int32Array(this.memory, offset, extent), bytes, extent, root);
  }

  release(parcel: Parcel): void {
    Atomics.store(this.#released, 0, parcel.start + sizeOf(parcel));
    Atomics.notify(this.#released, 0);
  }

  /** Copies a heap in, once there is room. There is no parcel for one that would never fit. */
  put({ words, bytes, extent, root }: Heap): Parcel | undefined {
    const size = sizeOf({ extent, byteLength: bytes.length });
    if (size > RING_WORDS / 2) return undefined;
    const left = RING_WORDS - (this.#next % RING_WORDS);
    const start = size <= left ? this.#next : this.#next + left;
    this.#next = start + size;
    for (let released; ((this.#next - (released = Atomics.load(this.#released, 0))) | 0) > RING_WORDS;)
      Atomics.wait(this.#released, 0, released);
    const parcel = { start, extent, byteLength: bytes.length, root };
    const copy = this.take(parcel);
    copy.words.set(words.subarray(0, extent));
    copy.bytes.set(bytes);
    return parcel;
  }
}
