// A keep rule names dead code that is not safe to remove.
import type { Model } from '../graph/index.ts';
import type { NodeId } from '../program/index.ts';
import type { Arms } from './arms.ts';
import type { Dwindling } from './dwindling.ts';
import type { Effects } from './effects.ts';
import type { Exposures } from './exposure.ts';
import type { Liveness } from './liveness.ts';
import type { MemberType } from './member-types.ts';

export interface SolveState {
  readonly model: Model;
  readonly live: Liveness;
  readonly arms: Arms;
  readonly effects: Effects;
  readonly exposures: Exposures;
  /** The types that have a dead member. */
  readonly shrinking: Dwindling<MemberType>;
}

/** A rule is started once for each solution, and is then asked again whenever more has come to stay. */
export type KeepRule<Reason extends { readonly kind: string }> = (state: SolveState) => {
  /** Must be a generator: each demand is met before the next is taken, and may make that one needless. */
  demands(): Generator<{ readonly node: NodeId; readonly reason: Reason }, void>;
};
