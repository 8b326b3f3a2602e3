// The compiled files of a workspace, with a node for each of their pieces.
export {
  bindingOf,
  containerOf,
  isMember,
  isNamedItem,
  membersOf,
  qualifiedName,
  variablesOf,
} from './names.ts';
export { ROOT } from './nodes.ts';
export { buildPath, Sources } from './origins.ts';
export { type File, Program, type Scope, type Unit } from './program.ts';
export { collectTexts, type Text } from './texts.ts';
export { bareName, entryUnits, filesOf, isMain, isOpenToOutsiders } from './units.ts';
export { referencesOf } from './uses.ts';
export { uneditablePieces } from './written.ts';
