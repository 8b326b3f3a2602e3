// `lazy x` is already forced. So where a program asks about that, a suspension must not come down to a bare value.

import { tellsIfForced } from '../../ocaml/index.ts';
import { nodeOf } from '../../program/index.ts';
import type { KeepRule } from '../keep-rule.ts';

interface Reason {
  readonly kind: 'suspends';
  readonly file: string;
}

export const suspensions: KeepRule<Reason> = ({ model, live }) => {
  const { files } = model.program;
  const asker = files.find(({ facts }) => facts.paths.some(([, key]) => tellsIfForced(key)));
  const suspended = (asker ? files : []).flatMap((file) =>
    file.facts.suspensions.map((pieces) => pieces.map((piece) => nodeOf(file, piece))),
  );
  return {
    *demands() {
      for (const nodes of suspended) {
        if (live.has(model.program.parentOf(nodes[0]!)) && !nodes.some((node) => live.has(node)))
          yield { node: nodes[0]!, reason: { kind: 'suspends', file: asker!.path } };
      }
    },
  };
};
