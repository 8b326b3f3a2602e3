// From paths to declarations.
export { entriesAt, nameTest } from './patterns.ts';
export { type Edges, type Match, Resolver } from './resolver.ts';
export { openedIn } from './scope.ts';
export { DIRECT, type Entry, type Outside, type Shape, unitEntry } from './shapes.ts';
