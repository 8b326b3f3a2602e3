// Writes our rules, runs dune, and keeps our state in its build folder.
export {
  assertInside,
  writablePath,
  chooseWiring,
  findFolder,
  homeOf,
  install,
  isOutdated,
  whyHidden,
  wiringIn,
} from './install.ts';
export {
  type Coverage,
  knownBroken,
  readCoverage,
  renderRules,
  type Staleness,
  treesOf,
  whyMisleading,
  whyStale,
  type Wiring,
} from './rules.ts';
export { duneBuild, duneVersion } from './run.ts';
export {
  buildFolderOf,
  exclusively,
  recall,
  readSealed,
  remember,
  replaceFile,
  sealed,
  storeSealed,
  stateFolder,
  writeWhole,
} from './state.ts';
export { fill, typedTrees } from './templates.ts';
