// Removes items from structures and signatures, and bindings from `let ... in`.
import { append } from '../collections.ts';
import { FILE, type PieceId } from '../facts/index.ts';
import { variablesOf } from '../program/index.ts';
import { Siblings } from './comments.ts';
import { outermostTokens, pastAttributes, type Range } from '../source/index.ts';
import { type Cutting } from './cuts.ts';

const ITEMS =
  /^(binding|external|type|exception|type-extension|module|module-type|class|class-type|include|open|fixed|method|instance-variable)$/;

function isItem(c: Cutting, index: PieceId): boolean {
  const { kind, declared, start, derivedFrom } = c.pieces[index]!;
  return (
    start > 0 && derivedFrom === undefined && (ITEMS.test(kind) || (kind === 'value' && declared === true))
  );
}

function namesOf(c: Cutting, index: PieceId): string[] {
  const named = c.pieces[index]!.kind === 'binding' ? variablesOf(c.file, index) : [index];
  return named.flatMap((piece) => c.pieces[piece]!.name ?? []);
}

/** The keywords that open a chain pass to the first of its parts that stays, around any attribute of that part. */
function passKeywords(c: Cutting, first: PieceId, heir: PieceId): void {
  const { source, pieces } = c;
  const keyword = source.after(source.offset(pieces[first]!.start))!;
  const conjunction = source.after(source.offset(pieces[heir]!.start))!;
  const modifier = pastAttributes(source, keyword.end)!.text;
  const losesRec = pieces.some(
    (piece, i) => piece.kind === 'rec' && piece.start === pieces[first]!.start && c.isDead(i),
  );
  // `class type` comes before attributes, and `rec` after them.
  const isClassType = source.after(keyword.end)!.text === 'type';
  c.replace(conjunction, isClassType ? `${keyword.text} type` : keyword.text);
  if (/^(rec|nonrec)$/.test(modifier) && !losesRec)
    c.insert(source.before(pastAttributes(source, conjunction.end)!.start)!.end, ` ${modifier}`);
}

/** `if c then let x = 1 in a; b` does not mean `if c then a; b`, so what was the body may need parentheses. */
export function eraseLetPrefix(c: Cutting, prefix: Range, first: PieceId): void {
  const { source } = c;
  const { operandEnd } = c.pieces[first]!;
  const before = source.before(prefix.start)?.text ?? '';
  if (operandEnd === undefined || /^(\(|begin|do|match|if|while|;;)$/.test(before)) return c.erase(prefix);
  const end = source.offset(operandEnd);

  const isBranch = before === 'then' || before === 'else';
  const isLoose = outermostTokens(source, { start: prefix.end, end }).some(
    ({ kind, text }) =>
      /^(;|,|<-|:=)$/.test(text) || (!isBranch && (kind === 'operator' || text === '::') && text !== '.'),
  );
  if (!isLoose) return c.erase(prefix);
  const isBlock = isBranch && source.startsLine(prefix.start) && source.endsLine(prefix.end);
  if (isBlock) {
    c.insert(source.before(prefix.start)!.end, ' (');
    c.erase(prefix);
  } else c.replace({ start: prefix.start, end: source.after(prefix.end)!.start }, '(');
  c.insert(end, ')');
}

class Block {
  readonly #ranges: Range[];
  readonly #siblings: Siblings;

  /** `items` are those of one structure or signature, or the bindings of one `let`, in order. */
  constructor(
    private readonly c: Cutting,
    private readonly items: readonly PieceId[],
  ) {
    const { source } = c;
    this.#ranges = items.map((index) => {
      const { start, end } = c.pieces[index]!;
      const range = { start: source.offset(start), end: source.offset(end) };
      const next = source.after(range.end);
      return this.#isWhole(index) && (next?.text === ';;' || next?.text === 'in')
        ? { ...range, end: next.end }
        : range;
    });
    this.#siblings = new Siblings(source, this.#ranges);
  }

  #chain(index: PieceId): readonly PieceId[] {
    const { group } = this.c.pieces[index]!;
    return group === undefined
      ? [index]
      : this.items.filter((other) => this.c.pieces[other]!.group === group);
  }

  /** Whether the `;;` or the `in` after an item is its to take along. */
  #isWhole(index: PieceId): boolean {
    return !this.c.isDead(index) || this.#chain(index).every((part) => this.c.isDead(part));
  }

  /** A top-level expression needs a `;;` between it and what stays before it. */
  #separates(at: number): boolean {
    const { c, items } = this;
    const previous = items.findLastIndex((index, i) => i < at && !c.isDead(index));
    const endsOpen = (i: number): boolean => c.source.before(this.#ranges[i]!.end)?.text !== ';;';
    return (
      c.pieces[items[at + 1] ?? FILE]!.kind === 'fixed' &&
      previous >= 0 &&
      endsOpen(previous) &&
      !endsOpen(at)
    );
  }

  remove(): void {
    const { c, items } = this;
    let prefixStart: number | undefined;
    items.forEach((index, at) => {
      if (!c.isDead(index)) return;
      const [chain, names] = [this.#chain(index), namesOf(c, index)];
      const nextStays = at + 1 < items.length && !c.isDead(items[at + 1]!);
      const range = { start: this.#siblings.start(at, names, nextStays), end: this.#siblings.end(at) };
      const heir = chain.find((part) => !c.isDead(part));
      if (
        heir === undefined &&
        c.source.before(this.#ranges[items.indexOf(chain.at(-1)!)]!.end)?.text === 'in'
      ) {
        prefixStart ??= range.start;
        if (index === chain.at(-1)) eraseLetPrefix(c, { start: prefixStart, end: range.end }, chain[0]!);
        return;
      }
      if (nextStays && this.#separates(at)) c.replace(range, ';;');
      else c.erase(range);
      c.removed.push({ ...range, names });
      if (heir !== undefined && index === chain[0]) passKeywords(c, index, heir);
    });
  }
}

export function removeItems(c: Cutting): void {
  const blocks = new Map<string, PieceId[]>();
  c.pieces.forEach(({ kind, parent, group, local, start }, index) => {
    if (!isItem(c, index) || c.isDead(parent)) return;
    // The bindings of each `let ... in` are on their own.
    const isLet =
      kind === 'binding' && local && c.pieces[variablesOf(c.file, index)[0] ?? FILE]!.kind !== 'value';
    append(blocks, isLet ? `let ${c.pieces[group ?? index]!.start || start}` : `in ${parent}`, index);
  });
  for (const items of blocks.values()) {
    if (!items.some((index) => c.isDead(index))) continue;
    // One piece can hold several signatures, such as a functor's parameter and its body.
    const sorted = items.sort((a, b) => c.pieces[a]!.start - c.pieces[b]!.start);
    let from = 0;
    sorted.forEach((index, i) => {
      if (i + 1 < sorted.length && c.source.after(c.source.offset(c.pieces[index]!.end))?.text !== 'end')
        return;
      new Block(c, sorted.slice(from, i + 1)).remove();
      from = i + 1;
    });
  }
}
