// Reads a dune workspace, and our settings in it.
export type { Unbuilt } from './availability.ts';
export { type BaselineEntry, baselineFile, baselineKey, formatBaseline, readBaseline } from './baseline.ts';
export { type Component, dependenciesOf, type Dependency, hasForeignCode, modesOf } from './dependencies.ts';
export { isOutside, isWithin, realPath, toPosix } from './paths.ts';
export { describeInstalled, guidesDune } from './packages.ts';
export { openedByFlags } from './flags.ts';
export { madeByLateRules, originsOf } from './generation.ts';
export { installedFolders, interfaceIn } from './installed.ts';
export { differingInRelease } from './release.ts';
export { findRoot, languageVersion, mainContext, placeInRepository, projectStanzas } from './root.ts';
export { setTest } from './sets.ts';
export { type Advice, readSettings, type Settings, settingsFile, withSetting } from './settings.ts';
export { atoms, field, fieldAtoms, head, lists, parseSexps, quote, type Sexp, tail } from './sexp.ts';
export { capitalise, closureOf, covers, moduleOf, type Stanza } from './stanzas.ts';
export { initialisingStubs, isStub } from './stubs.ts';
export { compilerSetting, isOnPath, outputOf } from './toolchain.ts';
export { visibleIn } from './tree.ts';
export {
  builtStanzas,
  companionsOf,
  readWorkspace,
  withBroken,
  type Workspace,
  type WorkspaceOptions,
} from './workspace.ts';
export type { SourceFile } from './source-files.ts';
export type { Checkout } from './users.ts';
export { OPT_IN_KINDS, removesKind } from './settings.ts';
