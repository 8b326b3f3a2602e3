import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { tokenize } from '../../lib/source/lexer.ts';
import { damaged, seeded } from './damage.ts';

const TOKENS = Object.entries({
  lower: ['let', "x'", '_', 'caf\xc3\xa9'],
  upper: ['List', "A'b"],
  operator: ['let*', '|>', '->', '*', '='],
  punctuation: ['(', ')', ';;', '[@@', '[|', '|]', '::', '{', '}'],
  literal: [
    '1_000',
    '1.5e-3',
    '0xFFL',
    `'"'`,
    "'\\''",
    "'\\n'",
    '"(*"',
    '"a\\\\"',
    '"\\""',
    '{|"|}',
    '{a||}|a}',
  ],
  comment: ['(**)', '(* (* nested *) *)', '(* "*)" *)', `(* '"' *)`, "(* it's *)", '(** {|*)|} *)'],
}).flatMap(([kind, texts]) => texts.map((text) => [kind, text]));

/** The tokens are in order, and only blanks lie between them. */
function assertCovers(text) {
  let at = 0;
  const assertBlank = (end) => assert.ok([...text.slice(at, end)].every((c) => c <= ' '));
  for (const token of tokenize(text)) {
    assert.ok(at <= token.start && token.start < token.end && token.end <= text.length);
    assert.is(token.text, text.slice(token.start, token.end));
    assertBlank(token.start);
    at = token.end;
  }
  assertBlank(text.length);
}

test('tokens that are joined by blanks come back', () => {
  const blank = fc.constantFrom(' ', '\n', '\r\n', '\t ');
  const comeBack = (tokens, between) =>
    assert.equal(
      tokenize(tokens.map(([, text]) => text).join(between)).map(({ kind, text }) => [kind, text]),
      tokens,
    );
  fc.assert(fc.property(fc.array(fc.constantFrom(...TOKENS)), blank, comeBack), seeded(1000));
});

test('truncated, altered and random text is covered', () => {
  const source = Buffer.from(TOKENS.map(([, text]) => text).join(' '), 'latin1');
  const bytes = fc.oneof(damaged(source), fc.uint8Array({ maxLength: 200 }));
  fc.assert(
    fc.property(bytes, (each) => assertCovers(Buffer.from(each).toString('latin1'))),
    seeded(2000),
  );
});

test('what is never closed runs to the end, however deep', () => {
  for (const opening of ['(*', '"\\', '{a|']) assert.is(tokenize(opening.repeat(200_000)).length, 1);
});

test.run();
