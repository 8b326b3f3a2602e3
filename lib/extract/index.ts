// From typed trees to facts.
export { readAll } from './batch.ts';
export { readCompiled } from './extract.ts';
export { Kind } from './outline/branches.ts';
export type { Bearings } from './outline/outliner.ts';
export { readOutline } from './outline/read.ts';
export { type OutsideItem, type OutsideType, readOutsideInterface } from './outside.ts';
export { typedTreesIn } from './trees.ts';
