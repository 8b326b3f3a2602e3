// C and `Obj` can call a method by its name.
import { type PathId, TYPE_OBJECT } from '../../facts/index.ts';
import type { Observer } from '../../graph/index.ts';
import { Exposure } from '../../ocaml/index.ts';
import type { NodeId } from '../../program/index.ts';
import type { KeepRule } from '../keep-rule.ts';

interface Reason {
  readonly kind: 'exposed';
  readonly how: 'layout';
  readonly by: Observer;
}

export const exposedMethods: KeepRule<Reason> = ({ model: { methods, program }, live, exposures }) => ({
  *demands() {
    if (methods.every((node) => live.has(node))) return;
    const seer = (node: NodeId | PathId): Observer | undefined =>
      exposures.exposed.get(node)?.get(Exposure.layout);
    const classes = [...exposures.exposed.keys()].filter(
      (node) => node >= 0 && /^class/.test(program.pieceOf(node as NodeId)?.kind ?? ''),
    );
    // An object of any class may have the type of another.
    const by = [TYPE_OBJECT, ...classes].map(seer).find(Boolean);
    for (const node of by ? methods : [])
      if (!live.has(node) && live.has(program.parentOf(node)))
        yield { node, reason: { kind: 'exposed', how: 'layout', by: by! } };
  },
});
