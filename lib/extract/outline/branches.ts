// Makes the nodes of an outline. The same is done to the code before and after an edit, and it takes away just those
// differences that an edit may make. Any other shows.
import type { Anchor, Branch } from '../../facts/index.ts';

/** Kinds of our own. Those of the compiler are from 0 up. */
export const Kind = {
  sequence: -1,
  alternatives: -2,
  /** `let` with its bindings and then its body, and an item or an open before a body. */
  prefix: -3,
  binding: -4,
  arm: -5,
  field: -6,
  record: -7,
  /** A match of a tuple that is written in place. */
  direct: -8,
  item: -9,
  /** Added to the tag of a pattern or of a module. */
  pattern: 1000,
  module: 2000,
} as const;

export function branch(
  kind: number,
  anchor: Anchor | undefined,
  parts: readonly Branch[],
): Branch | undefined {
  return anchor === undefined && parts.length === 0 ? undefined : { kind, anchor, parts };
}

/** For sequences and or-patterns, which do not depend on how they are grouped. */
export function flat(kind: number, parts: readonly Branch[]): Branch | undefined {
  if (parts.length < 2) return parts[0];
  return {
    kind,
    anchor: undefined,
    parts: parts.flatMap((part) => (part.kind === kind ? part.parts : part)),
  };
}

/** A prefix of which nothing is left is only its body. */
export function prefixed(before: readonly Branch[], body: readonly Branch[]): Branch | undefined {
  return before.length === 0 ? body[0] : branch(Kind.prefix, undefined, [...before, ...body]);
}

/** A tuple, a call or a `try` of which one part is left is that part. */
export function grouped(kind: number, parts: readonly Branch[]): Branch | undefined {
  return parts.length === 1 && parts[0]!.kind !== Kind.arm ? parts[0] : branch(kind, undefined, parts);
}

/** A function is the same however many `fun`s its parameters are dealt out to. */
export function lambda(kind: number, given: readonly Branch[]): Branch | undefined {
  const isSoleArm = given.filter((part) => part.kind === Kind.arm).length === 1;
  const parts = given.flatMap((part) => (isSoleArm && part.kind === Kind.arm ? part.parts : part));
  const last = parts.at(-1);
  return branch(kind, undefined, last?.kind === kind ? [...parts.slice(0, -1), ...last.parts] : parts);
}
