// Widens an erased range over the white space that would be left in its place.
import { type Source, type Range } from '../source/index.ts';

/** Some bytes of the original, and the offset at which they now are. */
export interface Stretch extends Range {
  readonly at: number;
}

export interface Edit extends Range {
  readonly text: string;
  /** The parts of the text that moved here. */
  readonly moved?: readonly Stretch[];
}

const OPENS = /^(struct|sig|object|begin|\(|\{|=|->|with|function|then|else|do)$/;
const CLOSES = /^(end|done|in|[)}\];,]|;;|\|\]|->|when|as|\[@+)$/;

function skipBack(text: string, offset: number): number {
  let at = offset;
  while (at > 0 && /[ \t\r\n]/.test(text[at - 1]!)) at--;
  return at;
}

function skipForward(text: string, offset: number): number {
  let at = offset;
  while (at < text.length && /[ \t\r\n]/.test(text[at]!)) at++;
  return at;
}

/** Whole lines go. Of the blank lines above and below them, one set is left. */
function eraseLines(source: Source, { start, end }: Range): Edit {
  const { text } = source;
  const [previous, next] = [skipBack(text, start), skipForward(text, end)];
  const [from, to] = [source.lineStart(start), source.lineEnd(end)];
  const above = previous === 0 ? 0 : source.lineEnd(previous);
  const below = next === text.length ? next : source.lineStart(next);
  if (next === text.length) return { start: text.endsWith('\n') ? above : previous, end: next, text: '' };
  const [before, after] = [
    source.tokens[source.tokenIndex(start) - 1]?.text,
    source.tokens[source.tokenIndex(end)]!.text,
  ];
  if (before === undefined) return { start: 0, end: below, text: '' };
  const isFirst = OPENS.test(before);
  const keepsAbove =
    isFirst || (!/^(end|\}|in)$/.test(after) && source.breaks(above, from) >= source.breaks(to, below));
  return keepsAbove ? { start: from, end: below, text: '' } : { start: above, end: to, text: '' };
}

export function eraseWithSpace(source: Source, range: Range, pull: boolean): Edit {
  const { text } = source;
  const [previous, next] = [skipBack(text, range.start), skipForward(text, range.end)];
  const before = source.tokens[source.tokenIndex(range.start) - 1]?.text ?? '';
  const after = source.tokens[source.tokenIndex(range.end)]?.text ?? '';
  if (/^(struct|sig|object)$/.test(before) && after === 'end')
    return { start: previous, end: next, text: ' ' };
  const [startsLine, endsLine] = [source.startsLine(range.start), source.endsLine(range.end)];
  if (startsLine && endsLine) return eraseLines(source, range);
  if (!pull && (endsLine || (CLOSES.test(after) && previous > 0))) {
    return { start: previous, end: range.end, text: /\w/.test(text[range.end] ?? '') ? ' ' : '' };
  }
  // Two tokens that the range stood between must not run together.
  const isJoined =
    previous === range.start && previous > 0 && /[^([{.]/.test(text[previous - 1]!) && next > range.end;
  return { start: range.start, end: next, text: isJoined ? ' ' : '' };
}
