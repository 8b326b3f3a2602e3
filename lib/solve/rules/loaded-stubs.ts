// A C file is linked only while an `external` names something in it, and only then do its initialisers run.

import { append } from '../../collections.ts';
import { initialisingStubs, type Stanza } from '../../dune/index.ts';
import { isInlined } from '../../ocaml/index.ts';
import { type NodeId, nodeOf, piecesOfKind } from '../../program/index.ts';
import type { KeepRule } from '../keep-rule.ts';

interface Reason {
  readonly kind: 'loads-stubs';
  readonly file: string;
}

export const loadedStubs: KeepRule<Reason> = ({ model: { program }, live }) => {
  const externals = new Map<Stanza, NodeId[]>();
  for (const file of program.files) {
    for (const i of piecesOfKind(file, 'external')) {
      const { primitive, declared } = file.facts.pieces[i]!;
      if (primitive && !isInlined(primitive) && !declared)
        append(externals, file.unit.stanza, nodeOf(file, i));
    }
  }
  const stubs = [...externals]
    .filter(([, nodes]) => nodes.some((node) => !live.has(node)))
    .flatMap(([stanza, nodes]) =>
      [...initialisingStubs(program.workspace, stanza)].map(([file, text]) => ({
        file,
        links: nodes.filter((node) => text.includes(program.pieceOf(node)!.primitive!)),
      })),
    );
  return {
    *demands() {
      for (const { file, links } of stubs)
        if (links.length > 0 && !links.some((node) => live.has(node)))
          yield { node: links[0]!, reason: { kind: 'loads-stubs', file } };
    },
  };
};
