// From typed trees to facts.
export { readAll } from './batch.ts';
export { type OutsideItem, type OutsideType, readOutsideInterface } from './outside.ts';
export { combine, typedTreesIn } from './stanza.ts';
