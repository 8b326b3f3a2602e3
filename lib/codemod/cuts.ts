import type { Table } from '../collections.ts';
import type { Piece, PieceId } from '../facts/index.ts';
import type { File } from '../program/index.ts';
import { type Range, rangeOf, type Source } from '../source/index.ts';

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
  /** The lines that start in these ranges move to the left. */
  readonly dedents: (Range & { readonly by: number })[] = [];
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

  range(index: PieceId): Range {
    const { start, end } = this.pieces[index]!;
    return rangeOf(this.source, start, end);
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
