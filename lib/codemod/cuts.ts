import type { Table } from '../collections.ts';
import type { Piece, PieceId } from '../facts/index.ts';
import type { File } from '../program/index.ts';
import type { Source, Token } from '../source/index.ts';

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A change that a transform asks for. */
export interface Cut extends Range {
  /** What takes its place: new text, and ranges that move here. Without it, the white space around it is tidied too. */
  readonly text?: string | readonly (string | Range)[];
  /** What follows moves up to where the range began. */
  readonly pull?: boolean;
}

/** One source, which of its pieces go, and the cuts so far. Each transform takes one of these. */
export class Cutting {
  readonly cuts: Cut[] = [];
  /** What is removed, for the comments that are about it. `isLast` says that it ended a list of members or arms. */
  readonly removed: (Range & { readonly names: readonly string[]; readonly isLast?: boolean })[] = [];
  readonly source: Source;
  readonly pieces: Table<PieceId, Piece>;

  constructor(
    readonly file: File,
    readonly isDead: (piece: PieceId) => boolean,
    /** Whether `ignore` may be another function than the standard library's, anywhere in the file. */
    readonly hidesIgnore: () => boolean,
    /** Without a type, the compiler takes a function that is dropped for a forgotten argument. */
    readonly givesFunction: (piece: PieceId) => boolean,
  ) {
    this.source = file.origin!.source;
    this.pieces = file.facts.pieces;
  }

  /** The compiler leaves the parentheses of a constraint out of some locations, so a range is widened until it balances. */
  range(index: PieceId): Range {
    const { source } = this;
    const { start, end } = this.pieces[index]!;
    let [first, last] = [source.codeIndex(source.offset(start)), source.codeIndex(source.offset(end)) - 1];
    let [depth, least] = [0, 0];
    for (let i = first; i <= last; i++) least = Math.min(least, (depth += nesting(source.code[i]!.text)));
    for (depth -= least; depth > 0 && last + 1 < source.code.length;)
      depth += nesting(source.code[++last]!.text);
    while (least < 0 && first > 0) least += nesting(source.code[--first]!.text);
    return { start: source.code[first]!.start, end: source.code[last]!.end };
  }

  erase(range: Range, pull?: boolean): void {
    this.cuts.push({ start: range.start, end: range.end, pull });
  }

  replace(range: Range, text: NonNullable<Cut['text']>): void {
    this.cuts.push({ start: range.start, end: range.end, text });
  }

  insert(at: number, text: NonNullable<Cut['text']>): void {
    this.replace({ start: at, end: at }, text);
  }
}

/** 1 for a token that opens a bracket, -1 for one that closes it. */
function nesting(text: string): number {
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
