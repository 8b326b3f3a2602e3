import { type File, membersOf, type NodeId, nodeOf, type Program } from '../program/index.ts';

interface MemberType {
  readonly file: File;
  readonly node: NodeId;
  readonly members: readonly NodeId[];
}

const known = new WeakMap<Program, readonly MemberType[]>();

/** The records and variants in the files that can be edited. */
export function memberTypes(program: Program): readonly MemberType[] {
  if (!known.has(program)) {
    const types: MemberType[] = [];
    for (const file of program.files.filter(({ editable }) => editable)) {
      file.facts.pieces.forEach(({ kind }, i) => {
        const members = kind === 'type' ? membersOf(file, i) : undefined;
        if (members?.size) types.push({ file, node: nodeOf(file, i), members: [...members.values()] });
      });
    }
    known.set(program, types);
  }
  return known.get(program)!;
}
