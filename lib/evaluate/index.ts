// Follows values through the workspace and installed libraries, to find what evaluating code does.
export { Judge } from './judge.ts';
export { knowledgeOf } from './knowledge.ts';
export type { Definition } from './values.ts';
