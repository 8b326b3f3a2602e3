// Stretches of code, and the brackets around them.
import type { Token } from './lexer.ts';
import type { Position } from './position.ts';
import type { Source } from './source.ts';

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** 1 for a token that opens a bracket, -1 for one that closes it. */
export function nesting(text: string): number {
  if (/^(\(|\{|\[[@%|]*|begin|struct|sig|object)$/.test(text)) return 1;
  return /^(\)|\}|\|?\]|end)$/.test(text) ? -1 : 0;
}

/** The bracket that is open at an offset, or, going forward, the one that closes it. */
export function enclosing(
  source: Source,
  offset: number,
  direction: 1 | -1,
): Source['code'][number] | undefined {
  let depth = 0;
  for (let i = source.codeIndex(offset) - (direction < 0 ? 1 : 0); source.code[i]; i += direction) {
    if ((depth += nesting(source.code[i]!.text) * direction) < 0) return source.code[i];
  }
  return undefined;
}

/** The tokens in a range that are in none of its brackets. */
export function outermostTokens(source: Source, { start, end }: Range): Token[] {
  let depth = 0;
  return source.code
    .slice(source.codeIndex(start), source.codeIndex(end))
    .filter(({ text }) => (depth += nesting(text)) === 0);
}

/** The first token from an offset on that is in no attribute. */
export function pastAttributes(source: Source, offset: number): Token | undefined {
  const token = source.after(offset);
  return token?.text === '[@' ? pastAttributes(source, enclosing(source, token.end, 1)!.end) : token;
}

/** The compiler leaves the parentheses of a constraint out of some locations, so a range is widened until it balances. */
export function rangeOf(source: Source, start: Position, end: Position): Range {
  let [first, last] = [source.codeIndex(source.offset(start)), source.codeIndex(source.offset(end)) - 1];
  let [depth, least] = [0, 0];
  for (let i = first; i <= last; i++) least = Math.min(least, (depth += nesting(source.code[i]!.text)));
  for (depth -= least; depth > 0 && last + 1 < source.code.length;)
    depth += nesting(source.code[++last]!.text);
  while (least < 0 && first > 0) least += nesting(source.code[--first]!.text);
  return { start: source.code[first]!.start, end: source.code[last]!.end };
}

export function withParentheses(source: Source, range: Range): Range {
  const [open, close] = [source.before(range.start), source.after(range.end)];
  return open?.text === '(' && close?.text === ')'
    ? withParentheses(source, { start: open.start, end: close.end })
    : range;
}

export function tokensIn(source: Source, { start, end }: Range): readonly Token[] {
  return source.code.slice(source.codeIndex(start), source.codeIndex(end));
}

/** Whether some code can be an argument as it is: a name, a constant, or something in brackets. */
export function isAtom(source: Source, range: Range): boolean {
  const words = outermostTokens(source, range).map(({ kind, text }) =>
    kind === 'operator' || /^[;,:`]/.test(text) ? text : 'x',
  );
  return /^(` )?x( \. x)*$/.test(words.join(' '));
}
