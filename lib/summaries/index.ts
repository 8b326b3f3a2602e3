// What installed libraries do, from their `.cmt` files.
export { readSummary, type Shelf } from './read.ts';
export type { Look, Summary } from './summary.ts';
