// What a reference to a constructor or a field means.
import { oncePer } from '../collections.ts';
import type { MemberId, PathId } from '../facts/index.ts';
import { type File, membersOf, type NodeId, pieceIn, ROOT } from '../program/index.ts';
import type { Entry } from '../resolve/index.ts';
import type { Basis } from './model.ts';

/** The members of a type, through abbreviations of it. There are none for a type from outside. */
export function membersBehind(basis: Basis, start: Entry): ReadonlyMap<string, NodeId> | undefined {
  let entry: Entry | undefined = start;
  for (let depth = 0; entry?.file && depth < 50; depth++) {
    const file: File = entry.file;
    const members = membersOf(file, pieceIn(file, entry.node));
    if (members.size > 0) return members;
    const equals: PathId | undefined = file.facts.pieces[pieceIn(file, entry.node)]!.equals;
    entry = equals === undefined ? undefined : basis.resolver.target(file, equals).entry;
  }
  return undefined;
}

/** The declaration at the end of a type's equations. */
export function originalType({ resolver }: Basis, start: File, path: PathId): NodeId {
  let { entry } = resolver.target(start, path);
  for (let depth = 0; entry?.file && depth < 50; depth++) {
    const { equals } = entry.file.facts.pieces[pieceIn(entry.file, entry.node)]!;
    if (equals === undefined) return entry.node;
    entry = resolver.target(entry.file, equals).entry;
  }
  return ROOT;
}

/** By member reference. A file belongs to one model, so this does too. */
const siblings = oncePer(
  ({ facts }: File) => new Array<ReadonlyMap<string, NodeId> | null | undefined>(facts.members.length),
);

/** The members of the type that a member reference is about. */
export function siblingsOf(
  basis: Basis,
  file: File,
  reference: MemberId,
): ReadonlyMap<string, NodeId> | undefined {
  const known = siblings(file);
  if (known[reference] === undefined) {
    const { entry } = basis.resolver.target(file, file.facts.members[reference]![0]);
    known[reference] = (entry && membersBehind(basis, entry)) ?? null;
  }
  return known[reference] ?? undefined;
}

/** The node of a member reference. One that is not the project's is the root: always there, and never removed. */
export function memberNode(basis: Basis, file: File, reference: MemberId, prefix = ''): NodeId {
  return siblingsOf(basis, file, reference)?.get(prefix + file.facts.members[reference]![1]) ?? ROOT;
}

/** Two declarations of one type lose a member together, or not at all. */
export function tieMembers(
  basis: Basis,
  members: ReadonlyMap<string, NodeId>,
  other: Entry | undefined,
  gate: NodeId,
): void {
  const others = other && membersBehind(basis, other);
  for (const [name, node] of members) basis.graph.tie(node, others?.get(name) ?? ROOT, gate);
}
