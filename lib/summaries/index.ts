// What installed libraries do, from their `.cmt` files.
export { readSummary, type Shelf } from './read.ts';
export { codeOf, type InstalledCode, type Look, type Summary } from './summary.ts';
