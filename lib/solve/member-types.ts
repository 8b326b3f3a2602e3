import { oncePer } from '../collections.ts';
import { type File, membersOf, type NodeId, nodeOf, piecesOfKind, type Program } from '../program/index.ts';

export interface MemberType {
  readonly file: File;
  readonly node: NodeId;
  readonly members: readonly NodeId[];
}

/** The records and variants in the files that can be edited. */
export const memberTypes = oncePer(({ files }: Program): readonly MemberType[] =>
  files.flatMap((file) =>
    (file.editable ? piecesOfKind(file, 'type') : []).flatMap((i) => {
      const members = membersOf(file, i);
      return members.size > 0 ? { file, node: nodeOf(file, i), members: [...members.values()] } : [];
    }),
  ),
);
