// From what stays to findings, advice and the plan.
export { collectAdvice } from './advice.ts';
export { chainTo, mentionersOf, type Step, stepOf } from './explain.ts';
export { type Finding, isDeadUnit, isRemoval, isReported, sortFindings, TEST_ONLY } from './findings.ts';
export { IN_BASELINE, makePlan, NO_OVERRIDES, type Plan } from './plan.ts';
