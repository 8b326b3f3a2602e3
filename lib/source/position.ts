import type { Id } from '../collections.ts';

/**
 * A line and a byte column in one number, so that positions sort. Offsets would not do: a preprocessor
 * shifts them, while its line directives keep lines and columns true to the file that the user wrote.
 * From line 32,768 it overflows 32 bits, so it must not be shifted or put in an `Int32Array`.
 */
export type Position = Id<'position'>;

/** The position of code that is not in the unit's own source, or is past the last column. */
export const NOWHERE = 0 as Position;

const COLUMNS = 65536;

export function position(line: number, column: number): Position {
  return line < 1 || column < 0 || column >= COLUMNS ? NOWHERE : ((line * COLUMNS + column) as Position);
}

export function lineOf(at: Position): number {
  return Math.floor(at / COLUMNS);
}

export function columnOf(at: Position): number {
  return at % COLUMNS;
}

export function earlier(a: Position, b: Position): Position {
  return a < b ? a : b;
}

export function later(a: Position, b: Position): Position {
  return a > b ? a : b;
}
