// Finds what stays.
export { localUsers } from './keeper.ts';
export { type Overrides, type Solution, solve } from './solve.ts';
