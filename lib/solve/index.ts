// Finds what stays.
export type { KeepReason, OverrideReason } from './keeper.ts';
export { orphanedSlots } from './slots.ts';
export { type Overrides, type Solution, solve } from './solve.ts';
export { localUsers } from './usage.ts';
export { deadPieces, isDeadUnit } from './gone.ts';
