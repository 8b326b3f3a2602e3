/**
 * A line and a byte column in one number, so that positions sort. Offsets would not do: a preprocessor
 * shifts them, while its line directives keep lines and columns true to the file that the user wrote.
 */
export type Position = number;

/** The position of code that is not in the unit's own source, or is past the last column. */
export const NOWHERE: Position = 0;

const COLUMNS = 65536;

export function position(line: number, column: number): Position {
  return line < 1 || column < 0 || column >= COLUMNS ? NOWHERE : line * COLUMNS + column;
}

export function lineOf(at: Position): number {
  return Math.floor(at / COLUMNS);
}

export function columnOf(at: Position): number {
  return at % COLUMNS;
}
