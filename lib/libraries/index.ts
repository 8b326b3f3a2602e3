// Which entries of `(libraries ...)` can go.
export { type EntryReason, judgeEntries } from './judge.ts';
export { disturbance, unitDoes } from './loading.ts';
export { deadLibraries } from './orphans.ts';
export { Needs } from './needs.ts';
