// From what stays to findings, advice and the plan.
export { collectAdvice } from './advice.ts';
export { type Chain, chainTo, mentionersOf, type Step, stepOf } from './explain.ts';
export { type Finding, findingKinds, isRemoval, isReported, sortFindings } from './findings.ts';
export { makePlan, NO_OVERRIDES, type Plan } from './plan.ts';
export type { Reason } from './reasons.ts';
export { withAdvice } from './advice.ts';
export { entryName } from './libraries.ts';
export { deprecations } from './deprecations.ts';
