// Where two outlines of a file disagree.
import { Kind } from '../extract/index.ts';
import type { Anchor, Branch, Declaration, Outline, Referent } from '../facts/index.ts';

export interface Difference {
  /** In the original source. */
  readonly offset: number;
  /** The name that stands for something else now. Without one, it is the grouping that has changed. */
  readonly name?: string;
}

/** Whether a declaration before the edits is that one after them. */
export type IsSame = (before: Declaration, after: Declaration) => boolean;

function firstAnchor(node: Branch): Anchor {
  return node.anchor ?? firstAnchor(node.parts[0]!);
}

/** The first place in each item at which the two differ. */
function regrouped(before: Branch | undefined, after: Branch | undefined, found: Difference[]): boolean {
  if (!before && !after) return false;
  if (!before || !after || before.kind !== after.kind || before.anchor !== after.anchor) {
    found.push({ offset: firstAnchor((before ?? after)!) });
    return true;
  }
  const length = Math.max(before.parts.length, after.parts.length);
  for (let i = 0; i < length; i++) {
    const [was, is] = [before.parts[i], after.parts[i]];
    if (!regrouped(was, is, found)) continue;
    // The items of a structure are still in step if the next two start alike.
    const [next, other] = [before.parts[i + 1], after.parts[i + 1]];
    if (before.kind !== Kind.module || !next || !other || firstAnchor(next) !== firstAnchor(other))
      return true;
  }
  return false;
}

export function differences(before: Outline, after: Outline, isSame: IsSame): Difference[] {
  const found: Difference[] = [];
  const agree = (was: Referent, is: Referent): boolean =>
    was.path === is.path &&
    (was.declaration && is.declaration
      ? isSame(was.declaration, is.declaration)
      : was.declaration === is.declaration);
  for (const [anchor, referents] of after.names) {
    const earlier = before.names.get(anchor);
    const changed = earlier && referents.find((is) => !earlier.some((was) => agree(was, is)));
    if (changed) found.push({ offset: anchor, name: changed.name });
  }
  // A record of another type also has its fields in another order, and the name says more of the cause.
  if (found.length === 0) regrouped(before.tree, after.tree, found);
  return found;
}
