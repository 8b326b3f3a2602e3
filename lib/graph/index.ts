// The edges and roots of the keep-graph.
export { buildModel } from './build.ts';
export { constructorsOf, partsOf, referencesIn } from './choices.ts';
export { Graph } from './graph.ts';
export { installedInterfaceOf, interfaceOf } from './matching.ts';
export { memberNode, siblingsOf } from './members.ts';
export { Level, type Model } from './model.ts';
export { isAddedByPpx } from './pieces.ts';
export type { Observer, RequestReason, RootCause } from './reasons.ts';
export { inlineTests } from './roots.ts';
export { ReferenceList, type UnitReferences } from './unit-references.ts';
export type { Slot } from './parameters.ts';
export { isOpenProgram, type LibraryEntry } from './libraries.ts';
