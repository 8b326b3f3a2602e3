import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compact } from '../../lib/collections.ts';
import { joinParts, pack, splitParts, unpack } from '../../lib/facts/packing.ts';
import { columnsOf, piecesIn } from '../../lib/facts/piece-columns.ts';
import { newPiece } from '../../lib/facts/pieces.ts';
import { seeded } from './damage.ts';

// From line 32,768 a position needs more than 32 bits.
const position = fc.oneof(fc.nat(), fc.integer({ min: 2 ** 31, max: 2 ** 40 }));
const [flag, id, text] = [fc.constant(true), fc.integer(), fc.string({ unit: 'binary' })];
const each = (keys, value) => keys.split(' ').map((key) => [key, value]);
const fields = Object.fromEntries([
  ...each('parent', id),
  ...each('start end at operandEnd', position),
  ...each('kind name result primitive', text),
  ...each('local declared wanted fixed inert alerts orders tests', flag),
  ...each('position group term level module equals derivedFrom', id),
  ...each('types effect sequence', fc.array(id)),
  ...each('optional brings', fc.array(text)),
]);
const required = ['kind', 'parent', 'start', 'end'];
const piece = fc
  .tuple(fc.record(fields), fc.subarray(Object.keys(fields), { maxLength: 5 }))
  .map(([all, some]) => Object.fromEntries([...required, ...some].map((key) => [key, all[key]])));

test('pieces come back from their columns', () => {
  assert.equal(Object.keys(fields).sort(), Object.keys(newPiece()).sort());
  const survives = (pieces) =>
    assert.equal(JSON.parse(JSON.stringify(piecesIn(unpack(pack(columnsOf(pieces)))))), pieces);
  fc.assert(fc.property(fc.array(piece), survives), seeded(300));
});

test('a record comes back from bytes at any address', () => {
  const survives = (numbers, later, plain, shift) => {
    const packed = pack({ numbers: compact(numbers), later: () => later, plain });
    const [, moved] = splitParts(
      Buffer.concat([Buffer.alloc(shift), joinParts([Buffer.alloc(shift), packed])]).subarray(shift),
    );
    const record = unpack(moved);
    assert.equal([[...record.numbers], record.later(), record.plain], [numbers, later, plain]);
  };
  fc.assert(fc.property(fc.array(position), fc.array(text), text, fc.nat(9), survives), seeded(200));
});

test.run();
