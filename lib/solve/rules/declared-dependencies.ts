// An alias that nothing has ever used or exported can only be there to say that a module must load first.
import type { Model } from '../../graph/index.ts';
import { type NodeId, pieceIn, type Unit } from '../../program/index.ts';
import { DIRECT } from '../../resolve/index.ts';
import type { KeepRule } from '../keep-rule.ts';
import { isExportedFreely, localUsers } from '../usage.ts';

interface Reason {
  readonly kind: 'declared-dependency';
  readonly unit: string;
}

function isIdleAlias(model: Model, node: NodeId, unit: Unit): boolean {
  const file = model.program.fileOf(node)!;
  return (
    model.resolver.aliased({ node, via: DIRECT, file }) === unit &&
    model.program.parentOf(node) === file.base &&
    !model.matches.requirers.has(node) &&
    !isExportedFreely(model, file, pieceIn(file, node)) &&
    localUsers(model, node).length === 0
  );
}

export const declaredDependencies: KeepRule<Reason> = ({ model, live, effects }) => {
  const aliases = [...model.dependencies.values()]
    .flatMap((targets) => [...targets])
    .flatMap(([to, nodes]) =>
      nodes.filter((node) => !live.has(node) && isIdleAlias(model, node, to)).map((node) => ({ node, to })),
    );
  return {
    *demands() {
      for (const { node, to } of aliases)
        if (!live.has(node) && effects.showsWhenLoaded(to))
          yield { node, reason: { kind: 'declared-dependency', unit: to.display } };
    },
  };
};
