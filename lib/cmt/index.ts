// Decodes compiled files.
export { forEachTree } from './ahead.ts';
export { type Compiler, compilerFor } from './compilers.ts';
export { aboutFile, type Open, readCmi, readCmt } from './file.ts';
export { Damaged, Heap, STRING_TAG, Unsupported, type Value } from './heap.ts';
export type { Type } from './layout.ts';
export type { Vocabulary } from './vocabulary.ts';
export { makeWalker, type Visit } from './walk.ts';
export { loadZstd } from './zstd.ts';
export { type Archive, readArchive, readLinkedUnits } from './linked.ts';
