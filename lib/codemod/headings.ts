// Comments that stand by themselves, and are left with nothing to be about.
import { countWhile, type Source, type Token, type Range } from '../source/index.ts';
import { headingLevel, isFixture } from './comments.ts';
import { type Cutting } from './cuts.ts';

/** Comments with no blank line between them, and the index of the token after them. */
interface Block extends Range {
  readonly comments: readonly Token[];
  readonly level: number;
  readonly next: number;
}

function blockAt(source: Source, index: number): Block | undefined {
  const { tokens } = source;
  const first = tokens[index];
  if (first?.kind !== 'comment' || !source.startsLine(first.start)) return undefined;
  let next = index + 1;
  while (tokens[next]?.kind === 'comment' && source.breaks(tokens[next - 1]!.end, tokens[next]!.start) <= 1) {
    if (headingLevel(tokens[next - 1]!) < 6 || headingLevel(tokens[next]!) < 6) break;
    next++;
  }
  const comments = tokens.slice(index, next);
  const { end } = comments.at(-1)!;
  const level = Math.min(...comments.map(headingLevel));
  const isApart = (from?: number, to?: number): boolean =>
    from === undefined || to === undefined || source.breaks(from, to) > 1;
  const opensBlock = /^(struct|sig)$/.test(tokens[index - 1]?.text ?? '');
  const standsAlone =
    (opensBlock || isApart(tokens[index - 1]?.end, first.start)) && isApart(end, tokens[next]?.start);
  return level < 7 || standsAlone ? { start: first.start, end, comments, level, next } : undefined;
}

/** Whether a comment opens with a name, or cites it in brackets, as `[f x] does ...` does. */
function introduces({ comments }: Block, names: readonly string[]): boolean {
  const cited = /^\(\*+\s*(?:\[\(?\s*([\w']+|[^\w\s\])]+)|([\w']+)|(?:[\w']+\s+){1,4}\[([\w']+))/.exec(
    comments[0]!.text,
  );
  return cited !== null && names.includes(cited[1] ?? cited[2] ?? cited[3]!);
}

const STOP = '(**/**)';

export function removeIdleComments(c: Cutting): void {
  const { source } = c;
  const { tokens } = source;
  const removed = c.removed.toSorted((a, b) => a.start - b.start);
  const removedAt = (token: Token | undefined): (typeof removed)[number] | undefined => {
    const item = token && removed[countWhile(removed.length, (i) => removed[i]!.start <= token.start) - 1];
    return item && token.start < item.end ? item : undefined;
  };

  /** Whether all the code under a heading goes, down to the next heading that is as high or the end of the module. */
  const isOverNothing = (block: Block): boolean => {
    let losesCode = false;
    for (let i = block.next; i < tokens.length;) {
      const item = removedAt(tokens[i]);
      const inner = item ? undefined : blockAt(source, i);
      if (tokens[i]!.text === 'end' && !item) break;
      if (inner && inner.level <= block.level) break;
      if (!item && tokens[i]!.kind !== 'comment') return false;
      if (item?.isLast) return true;
      losesCode ||= item !== undefined;
      i = item ? source.tokenIndex(item.end) : (inner?.next ?? i + 1);
    }
    return losesCode;
  };

  // A stop comment hides what follows it, up to the next one or the end of the module.
  for (let i = 0, isHiding = false; removed.length > 0 && i < tokens.length; i++) {
    if (tokens[i]!.text === 'end') isHiding = false;
    if (tokens[i]!.text !== STOP || !(isHiding = !isHiding)) continue;
    let [next, losesCode] = [i + 1, false];
    for (
      let token;
      (token = tokens[next]) && token.text !== STOP && (removedAt(token) ?? token.kind === 'comment');
      next++
    )
      losesCode ||= token.kind !== 'comment';
    const closer = tokens[next];
    if (losesCode && (!closer || closer.text === 'end' || closer.text === STOP))
      c.erase({ start: tokens[i]!.start, end: (closer?.text === STOP ? closer : tokens[next - 1]!).end });
  }

  /** Where the last module starts that has had its opening comment. */
  let introduced: number | undefined;
  for (let i = 0; removed.length > 0 && i < tokens.length; i++) {
    const block = removedAt(tokens[i]) ? undefined : blockAt(source, i);
    if (!block) continue;
    const neighbours = [removedAt(tokens[block.next]), removedAt(tokens[i - 1])];
    const isAboutRemoved =
      block.level === 7 && neighbours.some((item) => item && introduces(block, item.names));
    // The first words of a module are about the module, unless they are one of odoc's headings.
    const before = source.before(block.start);
    const opensModule = /^(struct|sig|)$/.test(before?.text ?? '') && introduced !== (before?.start ?? 0);
    if (block.level === 7 && !block.comments.some(isFixture)) introduced = before?.start ?? 0;
    const isHeading = !opensModule || (block.level > 0 && block.level < 6 && i > 0);
    if (!block.comments.some(isFixture) && (isAboutRemoved || (isHeading && isOverNothing(block))))
      c.erase(block);
    i = block.next - 1;
  }
}

/** What is left of a file when all its code goes: the comments that open it, if they are a header. */
export function headerOf(source: Source): string {
  const { tokens } = source;
  let end = 0;
  for (
    let block = blockAt(source, 0);
    block && (end === 0 || block.comments.some(isFixture));
    block = blockAt(source, block.next)
  ) {
    end = block.end;
  }
  if (end === 0 && tokens[0]?.kind === 'comment' && isFixture(tokens[0])) end = tokens[0].end;
  return source.text.slice(0, end) + (end > 0 ? (/\r?\n/.exec(source.text)?.[0] ?? '') : '');
}
