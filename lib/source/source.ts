import { type Token, tokenize } from './lexer.ts';
import { columnOf, lineOf, type Position, position } from './position.ts';

/** How many of the first `length` indexes satisfy `holds`, which must hold for a prefix of them. */
export function countWhile(length: number, holds: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A source file as a latin1 string: one character a byte, as the compiler counts. */
export class Source {
  #lines?: number[];
  #tokens?: Token[];
  #code?: Token[];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  /** The offset at which each line starts. */
  get lines(): readonly number[] {
    if (!this.#lines) {
      this.#lines = [0];
      for (let at = 0; (at = this.text.indexOf('\n', at) + 1) > 0;) this.#lines.push(at);
    }
    return this.#lines;
  }

  /** Every token, comments included. */
  get tokens(): readonly Token[] {
    return (this.#tokens ??= tokenize(this.text));
  }

  /** Every token but the comments. */
  get code(): readonly Token[] {
    return (this.#code ??= this.tokens.filter((token) => token.kind !== 'comment'));
  }

  offset(at: Position): number {
    return (this.lines[lineOf(at) - 1] ?? this.text.length) + columnOf(at);
  }

  position(offset: number): Position {
    const { lines } = this;
    const line = countWhile(lines.length, (i) => lines[i]! <= offset);
    return position(line, offset - lines[line - 1]!);
  }

  /** The index in `code` of the first token that starts at `offset` or later. */
  codeIndex(offset: number): number {
    const { code } = this;
    return countWhile(code.length, (i) => code[i]!.start < offset);
  }

  /** The index in `tokens` of the first token or comment that starts at `offset` or later. */
  tokenIndex(offset: number): number {
    const { tokens } = this;
    return countWhile(tokens.length, (i) => tokens[i]!.start < offset);
  }

  /** The first token of code from `offset` on. */
  after(offset: number): Token | undefined {
    return this.code[this.codeIndex(offset)];
  }

  /** The last token of code that starts before `offset`. */
  before(offset: number): Token | undefined {
    return this.code[this.codeIndex(offset) - 1];
  }

  lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf('\n', offset - 1) + 1;
  }

  /** The offset just past the newline that ends the line of `offset`. */
  lineEnd(offset: number): number {
    return this.text.indexOf('\n', offset) + 1 || this.text.length;
  }

  startsLine(offset: number): boolean {
    return /^[ \t]*$/.test(this.text.slice(this.lineStart(offset), offset));
  }

  endsLine(offset: number): boolean {
    return /^[ \t\r\n]*$/.test(this.text.slice(offset, this.lineEnd(offset)));
  }

  /** How many line breaks lie between two offsets. */
  breaks(from: number, to: number): number {
    return this.text.slice(from, to).split('\n').length - 1;
  }
}

/** Reads the bytes of a latin1 string as UTF-8, for display. */
export function readable(latin1: string): string {
  return /[\x80-\xff]/.test(latin1) ? Buffer.from(latin1, 'latin1').toString('utf8') : latin1;
}
