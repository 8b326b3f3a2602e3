// The compiler finds the type of a record from its labels. With fewer of them, it may find another.
import { append, forEachPair, oncePer } from '../../collections.ts';
import { FILE, keyOf, type MemberId, type PieceId, type RecordExpression } from '../../facts/index.ts';
import { memberNode, type Model } from '../../graph/index.ts';
import {
  type File,
  membersOf,
  type NodeId,
  nodeOf,
  pieceIn,
  piecesOfKind,
  qualifiedName,
  ROOT,
} from '../../program/index.ts';
import { openedIn, type Shape } from '../../resolve/index.ts';
import { lineOf } from '../../source/index.ts';
import type { KeepRule } from '../keep-rule.ts';

interface Reason {
  readonly kind: 'rival-record';
  readonly rival: string;
  readonly file: string;
  readonly line: number;
}

/** A record expression or pattern. */
interface Site {
  readonly file: File;
  /** For each label, its piece and its field. */
  readonly labels: readonly (readonly [piece: PieceId, field: NodeId])[];
  /** It has to give every field. */
  readonly isClosed: boolean;
}

function sitesIn(model: Model, file: File): Site[] {
  const { records, fieldPatterns, pieces } = file.facts;
  const patterns = new Map<PieceId, (readonly [PieceId, MemberId])[]>();
  forEachPair(fieldPatterns, (piece, member) =>
    append(patterns, pieces[piece]!.group!, [piece, member] as const),
  );
  const site = (fields: RecordExpression['fields'], isClosed: boolean): Site => ({
    file,
    labels: fields.map(([piece, member]) => [piece, memberNode(model, file, member)]),
    isClosed,
  });
  return [
    ...records.map(({ fields, base }) => site(fields, base === undefined)),
    ...[...patterns.values()].map((fields) => site(fields, false)),
  ];
}

/** The record types of a file that have each label. */
const typesByLabel = oncePer((file: File): ReadonlyMap<string, readonly NodeId[]> => {
  const types = new Map<string, NodeId[]>();
  for (const field of piecesOfKind(file, 'field')) {
    const { name, parent } = file.facts.pieces[field]!;
    if (file.facts.pieces[parent]!.kind === 'type') append(types, name!, nodeOf(file, parent));
  }
  return types;
});

const allSites = oncePer((model: Model) =>
  model.program.files
    .flatMap((file) => sitesIn(model, file))
    .filter(({ labels }) => labels.every(([, field]) => field !== ROOT)),
);

/** The files whose types a file can name with no path. */
const filesInScope = oncePer(({ program, resolver }: Model) => {
  const filesOf = oncePer((shape: Shape) => [
    ...new Set(
      shape.kind === 'items'
        ? [...shape.entries.values()].flatMap(({ node }) => program.fileOf(node) ?? [])
        : [],
    ),
  ]);
  return oncePer((file: File) => new Set([file, ...[...new Set(openedIn(resolver, file))].flatMap(filesOf)]));
});

/** Whether the labels of another type may be in scope at a site, and come before those of its own. */
function mayPrevail(model: Model, { file, labels }: Site, own: NodeId, rival: NodeId): boolean {
  const { program, resolver } = model;
  if (program.parentOf(rival) === program.parentOf(own))
    return rival > own || program.pieceOf(own)!.group !== undefined;
  const use = labels[0]![0];
  for (let at = use; program.fileOf(rival) === file && at !== FILE;) {
    at = file.facts.pieces[at]!.parent;
    if (program.parentOf(rival) === nodeOf(file, at))
      return rival < nodeOf(file, use) && (program.fileOf(own) !== file || rival > own);
  }
  const key = keyOf(program.pieceOf(rival)!);
  return openedIn(resolver, file).some(
    (shape) => shape.kind === 'items' && shape.entries.get(key)?.node === rival,
  );
}

export const rivalRecords: KeepRule<Reason> = ({ model, live, shrinking }) => {
  const { program } = model;
  const nameOf = (field: NodeId): string => program.pieceOf(field)!.name!;
  const fieldsOf = (type: NodeId): NodeId[] =>
    [...membersOf(program.fileOf(type)!, pieceIn(program.fileOf(type)!, type)).values()].filter(
      (node) => program.pieceOf(node)!.kind === 'field',
    );
  const rivalsAt = (file: File, own: NodeId, label: string): NodeId[] =>
    [...new Set([program.fileOf(own) ?? file, ...filesInScope(model)(file)])]
      .flatMap((each) => typesByLabel(each).get(label) ?? [])
      .sort((a, b) => a - b);
  const shrinkingLabels = new Set(
    shrinking.remaining().flatMap(({ node }) => (live.has(node) ? fieldsOf(node).map(nameOf) : [])),
  );
  const sites = allSites(model).filter(({ labels }) =>
    labels.some(([, field]) => shrinkingLabels.has(nameOf(field))),
  );
  return {
    *demands() {
      for (const site of sites) {
        const { file, labels, isClosed } = site;
        const { parent, start } = file.facts.pieces[labels[0]![0]]!;
        const stays = ([piece, field]: Site['labels'][number]): boolean =>
          live.has(field) && live.has(nodeOf(file, piece));
        const [before, after] = [labels, labels.filter(stays)].map((each) =>
          each.map(([, field]) => nameOf(field)),
        ) as [string[], string[]];
        const own = program.parentOf(labels[0]![1]);
        const fits = (names: readonly string[], fields: readonly NodeId[]): boolean =>
          (!isClosed || names.length === fields.length) &&
          names.every((name) => fields.some((field) => nameOf(field) === name));
        for (const rival of live.has(nodeOf(file, parent)) ? rivalsAt(file, own, after[0] ?? '') : []) {
          const fields = fieldsOf(rival);
          if (rival === own || !live.has(rival) || fits(before, fields)) continue;
          if (
            !fits(
              after,
              fields.filter((field) => live.has(field)),
            ) ||
            !mayPrevail(model, site, own, rival)
          )
            continue;
          const other = program.fileOf(rival)!;
          const reason = {
            kind: 'rival-record',
            rival: qualifiedName(other, pieceIn(other, rival)),
            file: file.path,
            line: lineOf(start),
          } as const;
          const lost = labels.filter((label) => !stays(label)).map(([piece]) => nodeOf(file, piece));
          for (const node of lost.length > 0 ? lost : fields.filter((field) => !live.has(field)).slice(0, 1))
            yield { node, reason };
        }
      }
    },
  };
};
