// Removes elements from lists that `|` or `;` separates: constructors, fields, arms and the parts of records.
import type { PieceId, PieceKind } from '../facts/index.ts';
import { Siblings } from './comments.ts';
import { outermostTokens, type Range } from '../source/index.ts';
import { type Cutting } from './cuts.ts';

/** An element without its separators, which the compiler's locations have in some places and not in others. */
function bareRange(c: Cutting, index: PieceId, separator: string): Range {
  const { source } = c;
  const { start, end } = c.range(index);
  const [first, last, next] = [source.after(start)!, source.before(end)!, source.after(end)];
  // The body of an arm takes the semicolon after it, although its location does not.
  if (/^(arm|handler)$/.test(c.pieces[index]!.kind) && next?.text === ';' && last.text !== '.')
    return { start, end: next.end };
  return {
    start: first.text === separator ? source.after(first.end)!.start : start,
    end: last.text === separator ? source.before(last.start)!.end : end,
  };
}

/** At least one element must stay. `opensBare` says that the list may not start with a separator. */
export function removeElements(
  c: Cutting,
  unsorted: readonly PieceId[],
  separator: '|' | ';',
  goes: (piece: PieceId) => boolean,
  opensBare = separator === ';',
): void {
  const { source } = c;
  const elements = unsorted.toSorted((a, b) => c.pieces[a]!.start - c.pieces[b]!.start);
  const bare = elements.map((index) => bareRange(c, index, separator));
  const only = (token: ReturnType<typeof source.after>): Range | undefined =>
    token?.text === separator ? token : undefined;
  const before = bare.map(({ start }, i) => (i === 0 && opensBare ? undefined : only(source.before(start))));
  const after = bare.map(({ end }, i) =>
    i === bare.length - 1 && separator === '|' ? undefined : only(source.after(end)),
  );
  const leads = separator === '|' || before.some((token) => token && source.startsLine(token.start));
  const ranges = bare.map(({ start, end }, i) =>
    leads ? { start: before[i]?.start ?? start, end } : { start, end: after[i]?.end ?? end },
  );
  const siblings = new Siblings(source, ranges);
  const staying = elements.flatMap((index, i) => (goes(index) ? [] : [i]));
  const [first, last] = [staying[0]!, staying.at(-1)!];
  // The first that stays gives up its separator, unless that starts a line and may open the list.
  const heir =
    leads && first > 0 && !before[0] && (opensBare || !source.startsLine(ranges[first]!.start))
      ? before[first]
      : undefined;
  elements.forEach((index, i) => {
    if (!goes(index)) return;
    const names = [c.pieces[index]!.name ?? ''];
    const isPulled =
      i < first &&
      (heir !== undefined ||
        (!leads && !source.startsLine(ranges[0]!.start)) ||
        (leads && !source.startsLine(ranges[first]!.start)));
    const range = { start: siblings.start(i, names, staying.includes(i + 1)), end: siblings.end(i) };
    c.erase(range, isPulled);
    c.removed.push({ ...range, names, isLast: i === elements.length - 1 });
  });
  if (heir) c.erase(heir, true);
  // `{ a; b }` does not become `{ a; }`.
  if (!leads && last < elements.length - 1 && !after.at(-1) && after[last]) c.replace(after[last], '');
}

/** The pieces of a kind, by the list that they are in. Only lists that lose something are given. */
export function listsOf(c: Cutting, kind: PieceKind): PieceId[][] {
  const lists = new Map<PieceId, PieceId[]>();
  c.pieces.forEach((piece, index) => {
    if (piece.kind !== kind || c.isDead(piece.parent) || piece.derivedFrom !== undefined) return;
    const key = piece.group ?? index;
    if (!lists.has(key)) lists.set(key, []);
    lists.get(key)!.push(index);
  });
  return [...lists.values()].filter((list) => list.some((index) => c.isDead(index)));
}

/** `(A | B)` does not become `(B)`. */
function dropParentheses(c: Cutting, alternatives: readonly PieceId[]): void {
  const { source } = c;
  const staying = alternatives.filter((index) => !c.isDead(index)).map((index) => c.range(index));
  const [open, close] = [
    source.before(c.range(alternatives[0]!).start),
    source.after(c.range(alternatives.at(-1)!).end),
  ];
  const isSimple =
    staying.length === 1 && /^[\w'.]+$/.test(source.text.slice(staying[0]!.start, staying[0]!.end));
  if (!isSimple || open?.text !== '(' || close?.text !== ')' || /[.:]/.test(source.text[open.start - 1]!))
    return;
  c.replace(open, /[\w']/.test(source.text[open.start - 1]!) ? ' ' : '');
  c.replace(close, /[\w']/.test(source.text[close.end] ?? '') ? ' ' : '');
}

/** An arm that comes to be last must not take an `else` that follows the match for an `if` of its own. */
function shieldFromElse(c: Cutting, arms: readonly PieceId[]): void {
  const { source } = c;
  if (!c.isDead(arms.at(-1)!) || source.after(bareRange(c, arms.at(-1)!, '|').end)?.text !== 'else') return;
  const arm = bareRange(
    c,
    arms.findLast((index) => !c.isDead(index))!,
    '|',
  );
  const tokens = outermostTokens(source, arm);
  if (!tokens.some(({ text }) => text === 'if')) return;
  c.insert(source.after(tokens.find(({ text }) => text === '->')!.end)!.start, '(');
  c.insert(arm.end, ')');
}

export function removeMembersAndArms(c: Cutting): void {
  for (const kind of ['constructor', 'extension', 'arm', 'handler', 'alternative', 'field'] as const) {
    for (const list of listsOf(c, kind)) {
      if (list.every((index) => c.isDead(index))) continue;
      removeElements(
        c,
        list,
        kind === 'field' ? ';' : '|',
        c.isDead,
        kind === 'field' || kind === 'alternative',
      );
      if (kind === 'alternative') dropParentheses(c, list);
      else if (kind === 'arm' || kind === 'handler') shieldFromElse(c, list);
    }
  }
}
