// Members of the types, and items of the first-class modules, that comparison, hashing, Marshal or C can see.
import type { Observer } from '../../graph/index.ts';
import { Exposure, type Threat, threatsTo } from '../../ocaml/index.ts';
import type { KeepRule } from '../keep-rule.ts';
import { nodeOf } from '../../program/index.ts';
import { goingSlots } from '../slots.ts';

interface Reason {
  readonly kind: 'exposed' | 'exposed-module';
  readonly how: Threat;
  readonly by: Observer;
}

export const exposedMembers: KeepRule<Reason> = ({ model, live, exposures, shrinking }) => ({
  *demands() {
    exposures.update();
    for (const { node, members } of shrinking.remaining()) {
      const exposed = live.has(node) ? exposures.exposed.get(node) : undefined;
      for (const member of exposed ? members : []) {
        if (live.has(member) || !live.has(model.program.parentOf(member))) continue;
        const how = threatsTo(model.program.pieceOf(member)!.kind).find((threat) =>
          exposed!.has(Exposure[threat]),
        );
        if (how) yield { node: member, reason: { kind: 'exposed', how, by: exposed!.get(Exposure[how])! } };
      }
    }
    for (const [node, { exposure, by }] of exposures.packed) {
      const how = threatsTo('field').find((threat) => Exposure[threat] === exposure) ?? 'identity';
      if (!live.has(node)) yield { node, reason: { kind: 'exposed-module', how, by } };
    }
    for (const { file, header, node } of exposures.packed.size > 0 ? goingSlots(model, live) : []) {
      const by = exposures.packed.get(nodeOf(file, header.owner))?.by;
      if (by) yield { node, reason: { kind: 'exposed-module', how: 'layout', by } };
    }
  },
});
