// Questions about the arms of a match.
import type { Choice, MemberId, Pattern } from '../facts/index.ts';
import type { File, NodeId } from '../program/index.ts';
import { siblingsOf } from './members.ts';
import type { Basis } from './model.ts';

/** The member references within a pattern, added to `found`. */
export function referencesIn(pattern: Pattern, found: MemberId[] = []): MemberId[] {
  if (pattern === 0) return found;
  if (!('or' in pattern) && pattern.member !== undefined) found.push(pattern.member);
  for (const part of 'or' in pattern ? pattern.or : pattern.parts) referencesIn(part, found);
  return found;
}

/** An arm, or an alternative within one. A sole pattern has no piece. */
type Part = Choice['arms'][number];

/** The arms of a choice, each followed by the alternatives within it. */
export function partsOf({ arms }: Choice): Part[] {
  const parts: Part[] = [];
  const visit = (pattern: Pattern): void => {
    if (pattern === 0) return;
    if ('or' in pattern)
      pattern.pieces?.forEach((piece, i) => parts.push({ piece, pattern: pattern.or[i]! }));
    ('or' in pattern ? pattern.or : pattern.parts).forEach(visit);
  };
  for (const arm of arms) {
    parts.push(arm);
    visit(arm.pattern);
  }
  return parts;
}

/** Every constructor of the types that a choice matches on. */
export function constructorsOf(basis: Basis, file: File, { arms }: Choice): NodeId[] {
  const references: MemberId[] = [];
  for (const { pattern } of arms) referencesIn(pattern, references);
  const constructors: NodeId[] = [];
  for (const members of new Set(references.map((reference) => siblingsOf(basis, file, reference)))) {
    for (const node of members?.values() ?? [])
      if (basis.program.pieceOf(node)!.kind === 'constructor') constructors.push(node);
  }
  return constructors;
}
