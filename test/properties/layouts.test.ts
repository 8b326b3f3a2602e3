import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { layoutsBefore } from '../../lib/cmt/compilers.ts';
import { Heap } from '../../lib/cmt/heap.ts';
import { bindVocabulary } from '../../lib/cmt/vocabulary.ts';
import { plainIdent } from '../../lib/extract/versions/nodes.ts';
import { checkout } from '../project.ts';

const known = layoutsBefore('999');
const latest = known.at(-1);

/** The vocabulary of a later compiler, in which one record has other fields. */
function later(record, change) {
  return bindVocabulary({ ...latest, [record]: { fields: change(latest[record].fields) } }, known);
}

const renaming = (names) => (fields) => fields.map(([name, type]) => [names[name] ?? name, type]);

test('every table is listed, and has all that the reader needs', () => {
  assert.is(known.length, fs.readdirSync(`${checkout}/lib/cmt/layouts`).length);
  known.forEach((layout, i) => assert.is(bindVocabulary(layout, known.slice(0, i)).expression.exp_loc, 1));
});

test('a field that was renamed is found, even if it has moved too', () => {
  assert.is(later('Typedtree.case', renaming({ c_guard: 'c_when' })).case.c_guard, 2);
  assert.is(
    later('Typedtree.case', (fields) => renaming({ c_rhs: 'c_body' })(fields).reverse()).case.c_rhs,
    0,
  );
  assert.is(later('Lexing.position', renaming({ pos_bol: 'pos_line_start' })).position.pos_bol, 2);
});

test('a field that is never read may go', () => {
  const without = (fields) => fields.filter(([name]) => name !== 'mod_type');
  assert.is(later('Typedtree.module_expr', without).moduleExpression.mod_desc, 0);
});

test('a field that is read is never guessed at', () => {
  const twoRenamed = renaming({ loc_start: 'from', loc_end: 'to' });
  assert.throws(() => later('Location.t', twoRenamed), /Location.t has no field loc_start/);
  const twoCandidates = (fields) => [
    ...renaming({ c_rhs: 'c_body' })(fields),
    ['c_else', 'Typedtree.expression'],
  ];
  assert.throws(() => later('Typedtree.case', twoCandidates), /has no field c_rhs/);
  const retyped = (fields) => fields.map(([name, type]) => [name, name === 'c_rhs' ? 'int' : type]);
  assert.throws(() => later('Typedtree.case', retyped), /has no field c_rhs/);
});

test('an identifier of a kind that no compiler has yet is refused', () => {
  const heap = new Heap(Int32Array.of(0, (1 << 8) | 9, 1), Buffer.alloc(0), 3, 2);
  assert.throws(() => plainIdent({ heap, v: bindVocabulary(latest, known) }, heap.root), /unknown kind/);
});

test.run();
