import type { KeepRule } from '../keep-rule.ts';
import { buildersOfCaught } from './builders-of-caught.ts';
import { declaredDependencies } from './declared-dependencies.ts';
import { exposedMembers } from './exposed-members.ts';
import { exposedMethods } from './exposed-methods.ts';
import { lastParameters } from './last-parameters.ts';
import { suppliedArguments } from './supplied-arguments.ts';
import { writtenShapes } from './written-shapes.ts';
import { fieldEffects } from './field-effects.ts';
import { lastArms } from './last-arms.ts';
import { lastLinks } from './last-links.ts';
import { lastMembers } from './last-members.ts';
import { lifetimes } from './lifetimes.ts';
import { loadOrder } from './load-order.ts';
import { loadedStubs } from './loaded-stubs.ts';
import { recursiveOrder } from './recursive-order.ts';
import { requested } from './requested.ts';
import { rivalRecords } from './rival-records.ts';
import { strandedExports } from './stranded-exports.ts';
import { suspensions } from './suspensions.ts';
import { testedExports } from './tested-exports.ts';
import { usersOfMembers } from './users-of-members.ts';

/**
 * When a rule makes more stay, all start again from the first. So a rule that may be met by what others keep
 * belongs after them.
 */
export const keepRules = [
  declaredDependencies,
  requested,
  exposedMembers,
  lifetimes,
  exposedMethods,
  suppliedArguments,
  writtenShapes,
  lastParameters,
  lastMembers,
  lastArms,
  fieldEffects,
  recursiveOrder,
  suspensions,
  rivalRecords,
  usersOfMembers,
  buildersOfCaught,
  loadedStubs,
  strandedExports,
  testedExports,
  lastLinks,
  loadOrder,
] as const;

/** What the rules before this one keep may be in use, unseen. What the others keep never runs. */
export const FIRST_FOR_DEAD_CODE = keepRules.indexOf(lastMembers);

type ReasonOf<Rule> = Rule extends KeepRule<infer Reason> ? Reason : never;

export type RuleReason = ReasonOf<(typeof keepRules)[number]>;
