// Fields whose removal would lose or move an effect, or share a record that is now copied.
import type { PieceId, RecordExpression } from '../../facts/index.ts';
import { memberNode, siblingsOf } from '../../graph/index.ts';
import { type File, type NodeId, nodeOf } from '../../program/index.ts';
import { lineOf } from '../../source/index.ts';
import { Dwindling } from '../dwindling.ts';
import type { KeepRule, SolveState } from '../keep-rule.ts';

type Reason =
  | {
      readonly kind: 'effect-order' | 'shared-copy' | 'effect-in-base';
      readonly file: string;
      readonly line: number;
    }
  | { readonly kind: 'effect-in-target'; readonly file: string };

/** Fields are evaluated from last to first, after the record that is copied. An effect can only move to the front. */
function* guardRecord(
  { model, live, effects }: SolveState,
  file: File,
  { fields, base, start }: RecordExpression,
): Generator<{ node: NodeId; reason: Reason }, void> {
  const where = { file: file.path, line: lineOf(start) };
  const isInert = (piece: PieceId): boolean => effects.does(nodeOf(file, piece)) === 0;
  const siblings = [...(siblingsOf(model, file, fields[0]![1]) ?? [])];
  const given = fields.map(([, reference]) => memberNode(model, file, reference));
  const mutables = siblings.filter(([name, node]) => name.startsWith('mutable ') && live.has(node));
  const hasBase = base !== undefined && live.has(nodeOf(file, base));
  // Copying a field that can change is a read.
  let isFirst =
    !hasBase || (isInert(base) && mutables.every(([, node]) => given.includes(model.program.parentOf(node))));
  for (const [piece, reference] of fields.toReversed()) {
    const field = memberNode(model, file, reference);
    if (live.has(field)) isFirst &&= isInert(piece);
    else if (!isFirst && effects.has(nodeOf(file, piece)))
      yield { node: field, reason: { kind: 'effect-order', ...where } };
  }
  if (base === undefined) return;
  if (!given.some((field) => live.has(field)) && mutables.length > 0)
    yield { node: given[0]!, reason: { kind: 'shared-copy', ...where } };
  const copied = model.members.dependsOn.get(nodeOf(file, base))![0];
  const copies = siblings.some(
    ([, node]) => model.program.pieceOf(node)!.kind === 'field' && live.has(node) && !given.includes(node),
  );
  if (hasBase && !copies && copied !== undefined)
    yield { node: copied, reason: { kind: 'effect-in-base', ...where } };
}

export const fieldEffects: KeepRule<Reason> = (state) => {
  const { model, live, effects } = state;
  const isTouched = ([file, { fields, base }]: readonly [File, RecordExpression]): boolean =>
    fields.some(([, reference]) => !live.has(memberNode(model, file, reference))) ||
    (base !== undefined && effects.has(nodeOf(file, base)));
  const records = new Dwindling(
    model.program.files
      .filter(({ editable }) => editable)
      .flatMap((file) => file.facts.records.map((record) => [file, record] as const)),
    isTouched,
  );
  return {
    *demands() {
      for (const [file, record] of records.remaining()) {
        if (live.has(model.program.parentOf(nodeOf(file, record.fields[0]![0]))))
          yield* guardRecord(state, file, record);
      }
      for (const file of model.program.files) {
        for (const { piece, member } of file.facts.assignments) {
          if (live.has(nodeOf(file, piece)))
            yield {
              node: memberNode(model, file, member),
              reason: { kind: 'effect-in-target', file: file.path },
            };
        }
      }
    },
  };
};
