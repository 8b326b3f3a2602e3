// What stays for its effect, or because it cannot be edited, is unused to the compiler once nothing exports it.
import { warningFor } from '../../ocaml/index.ts';
import { isMember, pieceIn } from '../../program/index.ts';
import type { KeepRule } from '../keep-rule.ts';
import { isExportedFreely, supportsOf } from '../usage.ts';

interface Reason {
  readonly kind: 'stranded';
  /** Where the definition is, if it cannot be edited there. */
  readonly file?: string;
}

export const strandedExports: KeepRule<Reason> = ({ model, live, effects }) => ({
  *demands() {
    if (model.program.interfacesOnly) return;
    for (const [node, requirers] of model.matches.requirers) {
      if (!live.has(node) || requirers.some((each) => live.has(each.node) && live.has(each.gate))) continue;
      if (model.frozen[node] !== 1 && !effects.has(node)) continue;
      const [file, piece] = [model.program.fileOf(node)!, model.program.pieceOf(node)!];
      const warns =
        file.facts.warnings.includes(warningFor(piece.kind) ?? 0) &&
        !piece.wanted &&
        piece.derivedFrom === undefined;
      if (!warns || isMember(piece) || isExportedFreely(model, file, pieceIn(file, node))) continue;
      const reason = { kind: 'stranded', file: model.frozen[node] ? file.path : undefined } as const;
      for (const support of supportsOf(model, live, file, node)) yield { node: support, reason };
    }
  },
});
