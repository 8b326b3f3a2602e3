import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseSexps, quote } from '../../lib/dune/sexp.ts';
import { PruneError } from '../../lib/error.ts';
import { damaged, seeded } from './damage.ts';

const awkward = fc.constantFrom(...'"\\|>%{}();# \n\r\t\0\x7f019xné库\u00a0\u2028\ufeff');
const text = fc.oneof(fc.string({ unit: awkward }), fc.string({ unit: 'binary' }), fc.string());
const { tree } = fc.letrec((tie) => ({ tree: fc.oneof({ maxDepth: 4 }, text, fc.array(tie('tree'))) }));

const plain = (sexp) => sexp.text ?? sexp.items.map(plain);
const read = (source) => parseSexps(source, 'dune').map(plain);

test('what is quoted comes back', () => {
  const comesBack = (value, inRule) => {
    const write = (each) => (Array.isArray(each) ? `(${each.map(write).join(' ')})` : quote(each, inRule));
    assert.equal(read(write(value)), [value]);
  };
  fc.assert(fc.property(tree, fc.boolean(), comesBack), seeded(2000));
});

const DUNE_FILE = `; a comment (
(rule (deps a,b 3.10 %{dep:x} "a\\\\" "\\195\\169\\x41\\
   b")
 (action (echo "\\| one
               "\\> two\\n
 )))
`;

test('atoms and strings are read as dune reads them', () => {
  assert.equal(read(DUNE_FILE), [
    ['rule', ['deps', 'a,b', '3.10', '%{dep:x}', 'a\\', 'éAb'], ['action', ['echo', 'one\ntwo\\n\n']]],
  ]);
});

test('truncated, altered and random text is read, or refused with a position', () => {
  const isHandled = (source) => {
    try {
      read(source);
    } catch (error) {
      if (!(error instanceof PruneError)) throw error;
      assert.match(error.message, /^File "dune", line [1-9]\d*, character \d+: /);
    }
  };
  const source = fc.oneof(damaged(Buffer.from(DUNE_FILE)).map(String), text);
  fc.assert(fc.property(source, isHandled), seeded(4000));
});

test('nesting is limited, and length is not', () => {
  assert.is(read('('.repeat(1000) + ')'.repeat(1000)).length, 1);
  assert.throws(() => read('('.repeat(1001)), /nested over 1000 deep/);
  assert.is(read(`(${'a '.repeat(200_000)})`)[0].length, 200_000);
});

test.run();
