// The compiler warns about a member that stays, once it is neither exported nor used in its own module.
import { warningFor } from '../../ocaml/index.ts';
import { isMember, type NodeId, pieceIn, type Program, ROOT } from '../../program/index.ts';
import type { KeepRule } from '../keep-rule.ts';
import { memberTypes } from '../member-types.ts';
import { isExportedFreely } from '../usage.ts';

interface Reason {
  readonly kind: 'uses-member';
  readonly name: string;
}

function typeAround(program: Program, member: NodeId): NodeId {
  let node = member;
  while (node !== ROOT && isMember(program.pieceOf(node)!)) node = program.parentOf(node);
  return node;
}

export const usersOfMembers: KeepRule<Reason> = ({ model, live }) => ({
  *demands() {
    const { program } = model;
    for (const { file, node, members } of memberTypes(program)) {
      if (
        !live.has(node) ||
        program.pieceOf(node)!.declared ||
        isExportedFreely(model, file, pieceIn(file, node))
      )
        continue;
      for (const member of members) {
        const { kind, name, wanted } = program.pieceOf(member)!;
        if (!live.has(member) || !live.has(program.parentOf(member))) continue;
        if (wanted || model.members.equated.has(member) || !file.facts.warnings.includes(warningFor(kind)!))
          continue;
        const users = model.members.users.get(member) ?? [];
        if (users.some((user) => live.has(user))) continue;
        const exports = (model.matches.requirers.get(member) ?? [])
          .filter(({ gate }) => live.has(gate))
          .map(({ node }) => typeAround(program, node));
        const candidate = exports[0] ?? users[0];
        if (candidate !== undefined && !exports.some((type) => live.has(type)))
          yield { node: candidate, reason: { kind: 'uses-member', name: name! } };
      }
    }
  },
});
