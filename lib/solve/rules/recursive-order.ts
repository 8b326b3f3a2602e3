// `let rec` evaluates some kinds of binding before others, and a plain `let` takes them as they come.

import { nodeOf, piecesOfKind } from '../../program/index.ts';
import { lineOf } from '../../source/index.ts';
import type { KeepRule } from '../keep-rule.ts';

interface Reason {
  readonly kind: 'recursive-order';
  readonly file: string;
  readonly line: number;
}

export const recursiveOrder: KeepRule<Reason> = ({ model, live, effects }) => {
  const chains = model.program.files.flatMap((file) => {
    const { pieces } = file.facts;
    return piecesOfKind(file, 'rec').flatMap((i) => {
      const { orders, start, parent } = pieces[i]!;
      if (!orders) return [];
      // The bindings of a local chain are pieces only if one of them can go.
      const bindings = piecesOfKind(file, 'binding').flatMap((j) => {
        const { group } = pieces[j]!;
        return group !== undefined && pieces[group]!.start === start ? nodeOf(file, j) : [];
      });
      const reason = { kind: 'recursive-order', file: file.path, line: lineOf(start) } as const;
      return { node: nodeOf(file, i), parent: nodeOf(file, parent), bindings, reason };
    });
  });
  return {
    *demands() {
      for (const { node, parent, bindings, reason } of chains) {
        if (live.has(node) || !live.has(parent)) continue;
        const active = bindings.filter(
          (each) => live.has(each) && (effects.does(each) !== 0 || model.program.pieceOf(each)!.fixed),
        );
        if (bindings.length === 0 || active.length > 1) yield { node, reason };
      }
    },
  };
};
