// From dead pieces to edits.
export { deadUnits, deletions } from './deletions.ts';
export { rewriteDuneFiles } from './dune-files.ts';
export { keepDuneFormat, keepFormat } from './format.ts';
export { type Change, changeOf } from './mapping.ts';
export { brokenReferences } from './references.ts';
export { type Repair, rewrite } from './rewrite.ts';
export type { Edit } from './spacing.ts';
