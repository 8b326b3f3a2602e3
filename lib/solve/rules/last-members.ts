// A record needs a field, and the constructors of a type that is never built may be there to tell types apart.
import { append } from '../../collections.ts';
import type { NodeId } from '../../program/index.ts';
import type { KeepRule } from '../keep-rule.ts';

interface Reason {
  readonly kind: 'last-members';
  readonly isRecord: boolean;
}

export const lastMembers: KeepRule<Reason> = ({ model: { program }, live, shrinking }) => ({
  *demands() {
    for (const { node, members } of shrinking.remaining()) {
      if (!live.has(node)) continue;
      // The fields of an inline record are in their constructor.
      const lists = new Map<NodeId, NodeId[]>();
      for (const member of members)
        if (!/^(mutable|argument)$/.test(program.pieceOf(member)!.kind))
          append(lists, program.parentOf(member), member);
      for (const [parent, own] of lists) {
        if (!live.has(parent) || own.some((member) => live.has(member))) continue;
        const isRecord = program.pieceOf(own[0]!)!.kind === 'field';
        for (const member of own) yield { node: member, reason: { kind: 'last-members', isRecord } };
      }
    }
  },
});
