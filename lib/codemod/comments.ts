// Which comments belong to an item, and so go with it.
import { type Source, type Token, type Range } from '../source/index.ts';

function isDoc({ text }: Token): boolean {
  return /^\(\*\*(?![*)])/.test(text);
}

/** How high a comment stands as a heading: odoc's levels, then 6 for a banner. Any other comment is 7. */
export function headingLevel({ text }: Token): number {
  const level = /^\(\*\*?\s*\{(\d)[\s:]/.exec(text)?.[1];
  if (level !== undefined) return Number(level);
  return /^\(\*\s*([-*=#~_+]\s?)\1{2}/.test(text) && !/^\(\*\* [-*]/.test(text) ? 6 : 7;
}

function isLicence({ text }: Token): boolean {
  return /copyright|licen[cs]e|SPDX|\(c\) \d|-\*-/i.test(text);
}

/** It stays, whatever stands beside it: odoc's stop comment, a block of cinaps, or a licence. */
export function isFixture(comment: Token): boolean {
  return comment.text === '(**/**)' || comment.text.startsWith('(*$') || isLicence(comment);
}

function isAttachable(token: Token | undefined): token is Token {
  return token?.kind === 'comment' && headingLevel(token) === 7 && !isFixture(token);
}

function mentions({ text }: Token, names: readonly string[]): boolean {
  const words = new Set(text.match(/[\w']+/g));
  return names.some((name) => words.has(name));
}

function columnOf(source: Source, offset: number): number {
  return offset - source.lineStart(offset);
}

function indentOf(source: Source, offset: number): number {
  return source.text.slice(source.lineStart(offset), offset + 1).search(/\S/);
}

/** The neighbours of an item or a member, by which to tell whose comment stands between two of them. */
export class Siblings {
  readonly #styles = new Map<number, 'above' | 'below' | undefined>();

  constructor(
    private readonly source: Source,
    private readonly ranges: readonly Range[],
  ) {}

  #commentAbove(offset: number): Token | undefined {
    const { source } = this;
    const comment = source.tokens[source.tokenIndex(offset) - 1];
    return isAttachable(comment) &&
      source.breaks(comment.end, offset) <= 1 &&
      source.startsLine(comment.start)
      ? comment
      : undefined;
  }

  #commentBelow(offset: number): Token | undefined {
    const { source } = this;
    const comment = source.tokens[source.tokenIndex(offset)];
    return isAttachable(comment) && source.breaks(offset, comment.start) <= 1 ? comment : undefined;
  }

  /** Whether no blank line comes between an item and the next. */
  #isJoined(index: number): boolean {
    const [item, next] = [this.ranges[index], this.ranges[index + 1]];
    if (!item || !next) return false;
    const { source } = this;
    const between = source.tokens.slice(source.tokenIndex(item.end), source.tokenIndex(next.start) + 1);
    return between.every((token, i) => source.breaks(between[i - 1]?.end ?? item.end, token.start) <= 1);
  }

  /** Where the comments of a run of joined items stand, as its two ends show. */
  #style(index: number): 'above' | 'below' | undefined {
    if (!this.#styles.has(index)) {
      let [first, last] = [index, index];
      while (this.#isJoined(first - 1)) first--;
      while (this.#isJoined(last)) last++;
      const [above, below] = [
        this.#commentAbove(this.ranges[first]!.start),
        this.#commentBelow(this.ranges[last]!.end),
      ];
      const isBelow = below !== undefined && this.source.startsLine(below.start);
      const style = isBelow === Boolean(above) ? undefined : isBelow ? 'below' : 'above';
      for (let i = first; i <= last; i++) this.#styles.set(i, style);
    }
    return this.#styles.get(index);
  }

  /** The end of an item with the comments after it. */
  end(index: number): number {
    const { source } = this;
    const { start } = this.ranges[index]!;
    let { end } = this.ranges[index]!;
    let hasDoc = false;
    for (let comment = this.#commentBelow(end); comment; comment = this.#commentBelow(end)) {
      const following = source.tokens[source.tokenIndex(comment.end)];
      if (!source.startsLine(comment.start)) {
        if (
          following?.start === this.ranges[index + 1]?.start &&
          !source.endsLine(comment.end) &&
          !isDoc(comment)
        )
          break;
      } else {
        const depth = columnOf(source, comment.start) - indentOf(source, start);
        const style = this.#isJoined(index) ? this.#style(index) : 'alone';
        const isDocHere =
          isDoc(comment) &&
          !hasDoc &&
          style !== 'above' &&
          !(style !== 'below' && style !== 'alone' && this.#hasDocAbove(start, index));
        const isLast =
          style === 'alone' &&
          (!following ||
            following.kind !== 'comment' ||
            source.breaks(comment.end, following.start) > 1 ||
            isDoc(comment));
        const leadsOn =
          style === 'alone' &&
          following !== undefined &&
          source.breaks(comment.end, following.start) <= 1 &&
          /^(in|let|if|match)$/.test(following.text);
        if (depth < 0 || leadsOn || !(depth > 0 || isDocHere || isLast || (style === 'below' && !hasDoc)))
          break;
      }
      hasDoc ||= isDoc(comment);
      end = comment.end;
    }
    return end;
  }

  /** Whether an item opens its run with a doc comment of its own. */
  #hasDocAbove(start: number, index: number): boolean {
    const comment = this.#isJoined(index - 1) ? undefined : this.#commentAbove(start);
    return comment !== undefined && isDoc(comment);
  }

  /** The start of an item with the comments before it. */
  start(index: number, names: readonly string[], nextStays: boolean): number {
    let { start } = this.ranges[index]!;
    const floor = index > 0 ? this.end(index - 1) : 0;
    for (
      let comment = this.#commentAbove(start);
      comment && comment.start >= floor;
      comment = this.#commentAbove(start)
    ) {
      // A word or two over a run of items is its title, and not the first one's comment.
      const isBare = nextStays && this.#isJoined(index) && !this.#commentAbove(this.ranges[index + 1]!.start);
      const isTitle =
        /^\(\*\s*[A-Z][\w-]*( [\w-]+){0,2}:?\s*\*\)$/.test(comment.text) && !mentions(comment, names);
      if (isBare && isTitle) break;
      start = comment.start;
    }
    return start;
  }
}
