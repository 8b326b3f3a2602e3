import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Heap } from '../../lib/cmt/heap.ts';
import { Ring } from '../../lib/cmt/ring.ts';
import { seeded } from './damage.ts';

const heapOf = (extent, byteLength, mark) =>
  new Heap(new Int32Array(extent + 5).fill(mark), Buffer.alloc(byteLength, mark), extent, mark);

test('heaps come out as they went in, however often the ring wraps', () => {
  const writer = new Ring();
  const reader = new Ring(writer.memory);
  // Three of these always fit, so that one thread can play both parts.
  const sizes = fc.tuple(fc.integer({ min: 1, max: 2 ** 20 }), fc.integer({ min: 1, max: 2 ** 21 }));
  const pending = [];
  for (const [i, [extent, byteLength]] of fc.sample(sizes, seeded(150)).entries()) {
    const heap = heapOf(extent, byteLength, i);
    if (pending.push([heap, writer.put(heap)]) < 3) continue;
    const [expected, parcel] = pending.shift();
    const { words, bytes, root } = reader.take(parcel);
    const asBytes = (array) => Buffer.from(array.buffer, array.byteOffset, 4 * expected.extent);
    assert.ok(asBytes(words).equals(asBytes(expected.words)) && bytes.equals(expected.bytes));
    assert.is(root, expected.root);
    reader.release(parcel);
  }
  assert.ok(pending[0][1].start * 4 > 3 * writer.memory.byteLength, 'it wrapped');
});

test('a heap that would never fit is left out', () => {
  assert.is(new Ring().put(heapOf(2 ** 23, 1, 0)), undefined);
});

test.run();
