// Puts the attribute after an export that is deprecated.
import type { Piece } from '../facts/index.ts';
import { columnOf, lineOf } from '../source/index.ts';
import type { Cutting } from './cuts.ts';

const WIDTH = 80;

export function markDeprecated(c: Cutting, { kind, start, end }: Piece): void {
  const { source } = c;
  // On an exception the compiler heeds only the constructor's attribute.
  const mark = kind === 'exception' ? '[@deprecated]' : '[@@deprecated]';
  const [indent] = /^[ \t]*/.exec(source.text.slice(source.lineStart(source.offset(start))))!;
  const isBeside =
    kind === 'exception' || (lineOf(start) === lineOf(end) && columnOf(end) + mark.length < WIDTH);
  const lineEnd = source.text.includes('\r\n') ? '\r\n' : '\n';
  c.insert(source.offset(end), isBeside ? ` ${mark}` : lineEnd + indent + mark);
}
