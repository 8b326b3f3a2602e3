// The compiled files of a workspace, with a node for each of their pieces.
export {
  bindingOf,
  containerOf,
  isMember,
  isNamedItem,
  MEMBERS,
  membersOf,
  piecesOfKind,
  namedPieces,
  qualifiedName,
  variablesOf,
} from './names.ts';
export { type NodeId, nodeOf, pieceIn, ROOT } from './nodes.ts';
export { buildPath, Sources } from './origins.ts';
export { type File, Program, type Scope, type Unit } from './program.ts';
export { collectTexts, type Text } from './texts.ts';
export {
  bareName,
  entryUnits,
  filesByName,
  namesOf,
  filesOf,
  isMain,
  isOpenToOutsiders,
  typedTreeOf,
} from './units.ts';
export { referencesOf, referredPieces } from './uses.ts';
export { uneditablePieces } from './written.ts';
