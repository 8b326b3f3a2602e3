import fs from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Damaged, OPAQUE_TAG, STRING_TAG } from '../../lib/cmt/heap.ts';
import { readHeader } from '../../lib/cmt/marshal-header.ts';
import { decode } from '../../lib/cmt/marshal.ts';
import { loadZstd } from '../../lib/cmt/zstd.ts';
import { Project } from '../project.ts';
import { damaged, seeded } from './damage.ts';

await loadZstd();

/** Expressions whose contents the decoder steps over. */
const OPAQUE = ['1.5', '[| 1.; 2. |]', 'Array.make 300 0.', '7l', '7L', '7n', 'Nativeint.max_int'];

const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.integer({ min: -(2 ** 30 - 1), max: 2 ** 30 - 1 }),
    fc.integer({ min: -40_000, max: 40_000 }),
    fc.integer({ min: -130, max: 130 }),
    fc.uint8Array({ maxLength: 300, size: 'max' }).map((bytes) => Buffer.from(bytes).toString('latin1')),
    fc.constantFrom(...OPAQUE).map((opaque) => ({ opaque })),
    fc.record({ tag: fc.nat(240), fields: fc.array(tie('value'), { maxLength: 10 }) }),
    tie('value').map((twice) => ({ twice })),
  ),
}));

function inOcaml(value) {
  if (typeof value === 'number') return `Obj.repr (${value})`;
  if (typeof value === 'string')
    return `Obj.repr "${Buffer.from(value, 'latin1').toString('hex').replace(/../g, '\\x$&')}"`;
  if (value.opaque) return `Obj.repr (${value.opaque})`;
  if ('twice' in value) return `(let shared = ${inOcaml(value.twice)} in block 0 [shared; shared])`;
  return `block ${value.tag} [${value.fields.map(inOcaml).join('; ')}]`;
}

function expected(value) {
  if (typeof value !== 'object') return value;
  if (value.opaque) return null;
  return 'twice' in value
    ? [0, ...[value.twice, value.twice].map(expected)]
    : [value.tag, ...value.fields.map(expected)];
}

function decoded(heap, value) {
  if (!heap.isBlock(value)) return heap.integer(value);
  const tag = heap.variant(value);
  if (tag === STRING_TAG) return heap.string(value);
  return tag === OPAQUE_TAG ? null : [tag, ...heap.fields(value).map((field) => decoded(heap, field))];
}

const samples = fc.sample(values, seeded(200));
const project = new Project({
  'write.ml': `let block tag fields =
  let block = Obj.new_block tag (List.length fields) in
  List.iteri (Obj.set_field block) fields;
  block
let write name values =
  let channel = open_out_bin name in
  List.iter (output_value channel) values;
  close_out channel
let () = write "samples" [${samples.map(inOcaml).join(';\n')}]
let () = write "long" [List.init 300_000 Fun.id]
let () = write "cycle" [let rec ones = 1 :: ones in ones]
let () = write "mixed" [let s = "shared" in (s, [Some 1.5; None], 7L, [|s; String.make 300 'x'|], -70_000, max_int)]
`,
});
project.ok('ocaml write.ml');
const written = (name) => fs.readFileSync(project.path(name));

test('values that OCaml marshalled come back', () => {
  const bytes = written('samples');
  let at = 0;
  for (const sample of samples) {
    const heap = decode(bytes, at);
    assert.equal(decoded(heap, heap.root), expected(sample));
    at = readHeader(bytes, at).end;
  }
  assert.is(at, bytes.length);
});

test('a long list needs no stack, and a cyclic one is refused', () => {
  const long = decode(written('long'), 0);
  assert.is(long.integer(long.list(long.root).at(-1)), 299_999);
  const cycle = decode(written('cycle'), 0);
  assert.throws(() => cycle.list(cycle.root), /a list never ends/);
});

test('every truncation is refused', () => {
  const bytes = written('mixed');
  for (let length = 0; length < bytes.length; length++)
    assert.throws(
      () => decode(bytes.subarray(0, length), 0),
      (error) => error instanceof Damaged,
    );
});

test('altered bytes give a heap in proportion to them, or are refused', () => {
  const isSound = (bytes) => {
    try {
      return decode(bytes, 0).extent <= 4 * bytes.length;
    } catch (error) {
      if (error instanceof Damaged) return true;
      throw error;
    }
  };
  const before = process.memoryUsage().arrayBuffers;
  fc.assert(fc.property(damaged(written('mixed')), isSound), seeded(5000));
  assert.ok(process.memoryUsage().arrayBuffers - before < 2 ** 26);
});

test.run();
