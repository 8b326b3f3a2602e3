// From paths to declarations.
export { entriesAt, entriesBelow, nameTest } from './patterns.ts';
export { type Edges, type Match, Resolver } from './resolver.ts';
export { openedIn } from './scope.ts';
export { DIRECT, type Entry, type Items, type Outside, type Shape, unitEntry } from './shapes.ts';
