// The compiler warns about an exception that is only caught, once it is not exported.
import { forEachPair } from '../../collections.ts';
import type { Model } from '../../graph/index.ts';
import { warningFor } from '../../ocaml/index.ts';
import { type File, type NodeId, nodeOf, pieceIn, piecesOfKind } from '../../program/index.ts';
import type { KeepRule } from '../keep-rule.ts';
import { isExportedFreely } from '../usage.ts';

interface Reason {
  readonly kind: 'builds-exception';
  readonly name: string;
}

/** The exceptions and extension constructors of a file, each with the pieces of that file that build it. */
function buildersIn({ resolver }: Model, file: File): Map<NodeId, NodeId[]> {
  const builders = new Map<NodeId, NodeId[]>();
  for (const i of piecesOfKind(file, 'exception', 'extension', 'fixed')) {
    const { kind, name, module } = file.facts.pieces[i]!;
    if (kind !== 'fixed' || (name !== undefined && module === undefined)) builders.set(nodeOf(file, i), []);
  }
  forEachPair(file.facts.builds, (builder, path) => {
    const { entry } = resolver.target(file, path);
    if (entry?.file === file) builders.get(entry.node)?.push(nodeOf(file, builder));
  });
  return builders;
}

export const buildersOfCaught: KeepRule<Reason> = ({ model, live }) => {
  const exceptions = model.program.files
    .filter(({ editable, facts }) => editable && facts.warnings.includes(warningFor('exception')!))
    .flatMap((file) =>
      [...buildersIn(model, file)].filter(
        ([node]) =>
          model.program.pieceOf(node)!.kind === 'fixed' ||
          !isExportedFreely(model, file, pieceIn(file, node)),
      ),
    );
  return {
    *demands() {
      for (const [node, builders] of exceptions) {
        const { name, wanted } = model.program.pieceOf(node)!;
        const exports = (model.matches.requirers.get(node) ?? []).filter(({ gate }) => live.has(gate));
        const candidates = [...exports.map((each) => each.node), ...builders];
        if (live.has(node) && !wanted && candidates.length > 0 && !candidates.some((each) => live.has(each)))
          yield { node: candidates[0]!, reason: { kind: 'builds-exception', name: name! } };
      }
    },
  };
};
