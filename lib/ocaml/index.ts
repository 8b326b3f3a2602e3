// What we know of OCaml, its compiler and its libraries.
export { exposureOfText, functorExposure, isPureOutside, outsideExposure } from './libraries.ts';
export { hidesNoCode, ignoresConstructorCount, mayBeDropped, startsInlineTest } from './preprocessors.ts';
export {
  Exposure,
  exposureOfPrimitive,
  plainName,
  Standard,
  standardUnit,
  type Threat,
  threatsTo,
} from './stdlib.ts';
export {
  applySpecification,
  asksToKeep,
  enabledWarnings,
  isAboutUnused,
  isSilenced,
  isUnrelatedToRemovals,
  LIVE,
  subjectsOf,
  warningFor,
} from './warnings.ts';
