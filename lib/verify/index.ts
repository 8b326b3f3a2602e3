// Lets the compiler judge a plan, in a scratch copy.
export { type Complaint, describe, readComplaints } from './messages.ts';
export type { Texts } from './scratch.ts';
export { overridesOf, textsOf, type Verdict, type Verification, verify } from './verify.ts';
