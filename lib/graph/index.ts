// The edges and roots of the keep-graph.
export { buildModel } from './build.ts';
export { Graph } from './graph.ts';
export { interfaceOf } from './matching.ts';
export { constructorsOf, memberNode, partsOf, referencesIn, siblingsOf } from './members.ts';
export { Level, Model } from './model.ts';
export { referredPieces } from './pieces.ts';
export { entriesAt, inlineTests, namedPieces } from './roots.ts';
