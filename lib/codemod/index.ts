// From dead pieces to edits.
export { deadUnits, deletions } from './deletions.ts';
export { keepFormat } from './format.ts';
export { brokenReferences } from './references.ts';
export { originalOffset } from './render.ts';
export { type Change, type Repair, rewrite } from './rewrite.ts';
