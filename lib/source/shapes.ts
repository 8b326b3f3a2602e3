// Where the text of a parameter, an argument or a `try` really starts and ends. The compiler's locations say less.
import { nesting, type Range, rangeOf, withParentheses } from './brackets.ts';
import type { Token } from './lexer.ts';
import type { Position } from './position.ts';
import type { Source } from './source.ts';

interface Span {
  readonly start: Position;
  readonly end: Position;
}

function withLabel(source: Source, { start, end }: Span, label: RegExp): Range {
  const range = withParentheses(source, rangeOf(source, start, end));
  const found = label.exec(source.text.slice(Math.max(0, range.start - 200), range.start));
  return { start: range.start - (found?.[0].length ?? 0), end: range.end };
}

/** An argument or a parameter, with its label. */
export function argumentText(source: Source, span: Span): Range {
  return withLabel(source, span, /[~?](?:[a-z_][\w']*:\s*)?$/);
}

/** The type of a parameter, from its label to its arrow. */
export function arrowText(source: Source, span: Span, label: string): Range | undefined {
  const name = label.slice(1);
  const range = withLabel(
    source,
    span,
    label ? new RegExp(`${label[0] === '?' ? '\\?\\s*' : ''}${name}\\s*:\\s*$`) : /$/,
  );
  const arrow = source.after(range.end);
  const isOpened = /^(:|->)$/.test(source.before(range.start)?.text ?? '');
  return isOpened && arrow?.text === '->' ? { start: range.start, end: arrow.end } : undefined;
}

/** The `=` or the `->` that ends the parameters which go on at an offset. */
export function bodyOpener(source: Source, offset: number): Token | undefined {
  let [depth, isInType] = [0, false];
  for (let i = source.codeIndex(offset); depth >= 0 && i < source.code.length; i++) {
    const { text } = source.code[i]!;
    if (depth === 0 && (text === '=' || (text === '->' && !isInType))) return source.code[i];
    isInType ||= depth === 0 && text === ':' && !/^[~?]/.test(source.code[i - 2]!.text);
    depth += nesting(text);
  }
  return undefined;
}

/** A `try` or a `match`, with and without the brackets around it. There is none if it has an extension. */
export function shellText(
  source: Source,
  [start, end]: readonly [Position, Position],
): { outer: Range; bare: Range } | undefined {
  const outer = rangeOf(source, start, end);
  let [first, last] = [source.codeIndex(outer.start), source.codeIndex(outer.end) - 1];
  while (/^(\(|begin)$/.test(source.code[first]!.text)) [first, last] = [first + 1, last - 1];
  const isPlain =
    /^(try|match)$/.test(source.code[first]!.text) && !/^(%|\[@)$/.test(source.code[first + 1]!.text);
  return isPlain
    ? { outer, bare: { start: source.code[first]!.start, end: source.code[last]!.end } }
    : undefined;
}
