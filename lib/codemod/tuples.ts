// Takes parts out of tuples: the arguments of a constructor, and both sides of `let a, b = (x, y)`.
import { forEachPair } from '../collections.ts';
import type { MemberId, PieceId } from '../facts/index.ts';
import { isAtom, type Range, rangeOf, withParentheses } from '../source/index.ts';
import type { Cutting } from './cuts.ts';
import { listsOf } from './lists.ts';

function unwrap(c: Cutting, { start, end }: Range): void {
  const { source } = c;
  const [open, close] = [source.before(start), source.after(end)];
  if (open?.text !== '(' || close?.text !== ')' || /[.]/.test(source.text[open.start - 1] ?? '')) return;
  const spaceFor = (at: number): string => (/[\w']/.test(source.text[at] ?? '') ? ' ' : '');
  c.replace({ start: open.start, end: start }, spaceFor(open.start - 1));
  c.replace(close, spaceFor(close.end));
}

/** `(M.f x)` does not become `(M.f)`. The name ends at `from`, and what went after it at `to`. */
export function unwrapName(c: Cutting, from: number, to: number): void {
  const { code } = c.source;
  let first = c.source.codeIndex(from) - 1;
  while (code[first - 1]?.text === '.') first -= 2;
  if (/^\w/.test(code[first]!.text)) unwrap(c, { start: code[first]!.start, end: to });
}

/** At least one part stays. Returns the one that is left alone, if that is so. */
function removeParts(c: Cutting, parts: readonly Range[], goes: readonly boolean[]): Range | undefined {
  const last = goes.lastIndexOf(false);
  parts.forEach(({ start }, i) => i < last && goes[i] && c.replace({ start, end: parts[i + 1]!.start }, ''));
  if (last < parts.length - 1) c.replace({ start: parts[last]!.end, end: parts.at(-1)!.end }, '');
  return goes.indexOf(false) === last ? parts[last] : undefined;
}

function spanning(parts: readonly Range[]): Range {
  return { start: parts[0]!.start, end: parts.at(-1)!.end };
}

function removeArguments(c: Cutting, pieces: readonly PieceId[], goes: readonly boolean[]): void {
  const { source } = c;
  const parts = pieces.map((piece) => withParentheses(source, c.range(piece)));
  const isType = c.pieces[pieces[0]!]!.kind === 'argument';
  if (goes.includes(false)) {
    // One `_` can stand for them all.
    const left = parts[0]!.start === parts[1]!.start ? undefined : removeParts(c, parts, goes);
    if (left && !isType && isAtom(source, left)) unwrap(c, spanning(parts));
    return;
  }
  const whole = withParentheses(source, spanning(parts));
  const name = source.before(isType ? source.before(whole.start)!.start : whole.start)!;
  c.replace({ start: name.end, end: whole.end }, /[\w']/.test(source.text[whole.end] ?? '') ? ' ' : '');
  if (!isType) unwrapName(c, name.end, whole.end);
}

function rewritePatterns(c: Cutting, memberGoes: (reference: MemberId) => boolean): void {
  const going = new Set<PieceId>();
  forEachPair(c.file.facts.fieldPatterns, (site, reference) => memberGoes(reference) && going.add(site));
  for (const sites of listsOf(c, 'field-pattern').filter(
    ([first]) => c.pieces[first!]!.position !== undefined,
  )) {
    if (sites.some((site) => going.has(site)))
      removeArguments(
        c,
        sites,
        sites.map((site) => going.has(site)),
      );
    for (const range of sites
      .filter((site) => c.isDead(site) && !going.has(site))
      .map((site) => c.range(site)))
      c.replace(
        range,
        `${/[\w']/.test(c.source.text[range.start - 1]!) ? ' ' : ''}_${/[\w']/.test(c.source.text[range.end] ?? '') ? ' ' : ''}`,
      );
  }
}

export function removeTupleParts(c: Cutting, memberGoes: (reference: MemberId) => boolean): void {
  const supplied = listsOf(c, 'supplied').filter(([first]) => c.pieces[first!]!.position !== undefined);
  for (const pieces of [...listsOf(c, 'argument'), ...supplied])
    removeArguments(c, pieces, pieces.map(c.isDead));
  rewritePatterns(c, memberGoes);
  for (const { names, components } of c.file.facts.unpackings) {
    const goes = components.map(c.isDead);
    if (!goes.includes(true) || !goes.includes(false)) continue;
    for (const parts of [
      names.map((span) => rangeOf(c.source, ...span)),
      components.map((piece) => c.range(piece)),
    ])
      if (removeParts(c, parts, goes)) unwrap(c, spanning(parts));
  }
}
