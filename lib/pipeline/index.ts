// The stages in order, for the rules and the commands.
export { accepting, allBut } from './accepting.ts';
export { analyse, type Analysis, reportOn } from './analyse.ts';
export { applyTexts, assertUnchanged, finishJournal, isHalfApplied } from './apply.ts';
export { factsCache } from './facts.ts';
export { sourceDigests } from './fingerprint.ts';
export { buildTypedTrees, compiles, gatherFacts } from './gather.ts';
export { unanalysed, unanalysedByAccident } from './notes.ts';
export { makeOffer } from './offer.ts';
export { writeFacts } from './rule-facts.ts';
export { writePlan, writeReports } from './rule-outputs.ts';
export { findSite, type RuleSite, survey, surveyFailing, writeProbe } from './rule-survey.ts';
export { restOfOffer } from './promotion.ts';
export { afterProbe, tryAll } from './probe.ts';
export { commitOf } from './git.ts';
export { narrowedSince } from './since.ts';
export { SavedReport, type Unverified, unverifiedOf } from './saved-report.ts';
