// What we know of OCaml, its compiler and its libraries.
export type { Behaviour } from './behaviour.ts';
export {
  exposureByName,
  exposureOfText,
  idleStubs,
  isKnownToBePlain,
  isThreads,
  runsAnyCode,
  isWatchingPath,
  listedBehaviour,
  loadsPlugins,
  standardExposure,
  watchesNoValue,
} from './libraries.ts';
export {
  generatedRegions,
  hidesNoCode,
  ignoresConstructorCount,
  marksIn,
  mayBeDerivedFor,
  mayBeDropped,
  mayRewrite,
  saysItIsGenerated,
  startsInlineTest,
} from './preprocessors.ts';
export {
  exposureOfInstalledPrimitive,
  exposureOfPrimitive,
  isCast,
  isDivision,
  isInertFormat,
  isInlined,
  isWatchingPrimitive,
  primitiveBehaviour,
} from './primitives.ts';
export {
  CLOSURES_FLAG,
  Exposure,
  exposuresOfMark,
  handlesUncaught,
  makeUpOf,
  plainName,
  SHALLOW,
  Standard,
  standardUnit,
  tellsIfForced,
  type Threat,
  threatsTo,
} from './stdlib.ts';
export {
  applySpecification,
  asksToKeep,
  enabledWarnings,
  DEPRECATION,
  isAboutUnused,
  isSilenced,
  isUnrelatedToRemovals,
  LIVE,
  subjectsOf,
  warningFor,
} from './warnings.ts';
