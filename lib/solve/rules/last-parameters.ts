// A function needs a parameter to delay its body, and an optional one needs a plain one after it.
import type { Header, Parameter } from '../../facts/index.ts';
import type { Slot } from '../../graph/index.ts';
import { type File, type NodeId, nodeOf } from '../../program/index.ts';
import type { KeepRule } from '../keep-rule.ts';
import { goingSlots } from '../slots.ts';

interface Reason {
  readonly kind: 'last-parameter' | 'unimplemented';
}

export const lastParameters: KeepRule<Reason> = ({ model, live }) => {
  const needed = (file: File, { parameters, takesMore }: Header): NodeId | undefined => {
    const stays = ({ piece }: Parameter): boolean => piece === undefined || live.has(nodeOf(file, piece));
    const last = parameters.findLast((each) => stays(each) && each.label[0] !== '~');
    const isShort = parameters.some(stays) ? last?.label[0] === '?' : true;
    const after = last ? parameters.slice(parameters.indexOf(last)) : parameters;
    const chosen = after.findLast(({ label }) => !label) ?? (last ? undefined : after.at(-1));
    return isShort && !takesMore && chosen ? nodeOf(file, chosen.piece!) : undefined;
  };
  const isDeclared = ({ node }: Slot): boolean => model.program.pieceOf(node)!.declared === true;
  const isImplemented = (slot: Slot): boolean => {
    const twins = new Set([slot]);
    for (const each of twins) for (const twin of each.twins) twins.add(twin);
    return [...twins].some((twin) => !isDeclared(twin) && live.has(model.program.parentOf(twin.node)));
  };
  return {
    *demands() {
      for (const slot of goingSlots(model, live)) {
        const node = isDeclared(slot) ? undefined : needed(slot.file, slot.header);
        if (node !== undefined) yield { node, reason: { kind: 'last-parameter' } };
        else if (!isImplemented(slot)) yield { node: slot.node, reason: { kind: 'unimplemented' } };
      }
    },
  };
};
