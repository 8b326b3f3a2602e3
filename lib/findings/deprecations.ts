// With `(deprecate)`, the public exports that a closed world would lose are marked, and stay.
import { forEachPair } from '../collections.ts';
import { FILE, forEachUse, isApplied, type PathId, type Piece, type PieceId } from '../facts/index.ts';
import { Level } from '../graph/index.ts';
import { type File, type NodeId, nodeOf, pieceIn } from '../program/index.ts';
import { deadPieces, type Solution } from '../solve/index.ts';
import { NOWHERE } from '../source/index.ts';
import { type Finding, findingAt, findingKinds, isReported } from './findings.ts';
import type { Reason } from './reasons.ts';

const MARKABLE = /^(value|external|type|exception|module|module-type|class|class-type)$/;
const MARK = /\[@@?\s*(ocaml\.)?(deprecated\b|alert\s+deprecated\b)/;

function isWrittenItem({ kind, local, derivedFrom, start }: Piece): boolean {
  return MARKABLE.test(kind) && !local && derivedFrom === undefined && start !== NOWHERE;
}

function isMarked(file: File, piece: Piece): boolean {
  const { source } = file.origin!;
  const text = source.text.slice(source.offset(piece.start), source.offset(piece.end));
  return MARK.test(
    /^(module|class)/.test(piece.kind) ? text.replace(/\b(sig|struct|object)\b[^]*\bend\b/, '') : text,
  );
}

/** What the code that stays names or requires. The compiler would warn there. */
function stillNamed(solution: Solution): Set<NodeId> {
  const { model, live } = solution;
  const named = new Set<NodeId>();
  for (const file of model.program.files) {
    const { paths, uses, mentions } = file.facts;
    const [dead, seen] = [deadPieces(solution, file), new Set<PathId>()];
    // To name an item is to name the modules on the way to it.
    const add = (index: PathId): void => {
      if (index < 0 || seen.has(index)) return;
      seen.add(index);
      const [path, { entry }] = [paths[index]!, model.resolver.target(file, index)];
      if (entry) named.add(entry.node);
      for (const next of isApplied(path) ? [path[2], path[3]] : [path[0]]) add(next);
    };
    const note = (owner: PieceId, path: PathId): void => (dead[owner] ? undefined : add(path));
    forEachUse(uses, note);
    forEachPair(mentions, note);
  }
  for (const [node, requirers] of model.matches.requirers)
    if (requirers.some((each) => live.has(each.node))) named.add(node);
  return named;
}

const known = new WeakMap<Solution, readonly Finding[]>();

export function deprecations(solution: Solution): readonly Finding[] {
  if (known.has(solution)) return known.get(solution)!;
  const { model, keeper } = solution;
  const { program, unwanted } = model;
  const exported = new Set(
    model.roots.flatMap(({ node, level }) => (level === Level.api && unwanted.has(node) ? node : [])),
  );
  const named = exported.size > 0 ? stillNamed(solution) : new Set<NodeId>();
  /** The items whose mark covers their contents. */
  const covering = new Set<NodeId>();
  const isCovered = (file: File, node: NodeId): boolean =>
    node !== nodeOf(file, FILE) && (covering.has(node) || isCovered(file, program.parentOf(node)));
  const whyUnmarked = (file: File, piece: Piece, node: NodeId): Reason | undefined => {
    if (isMarked(file, piece)) return { kind: 'deprecated' };
    if (keeper.overrides.has(node)) return keeper.overrides.get(node);
    if (named.has(node)) return { kind: 'would-alert' };
    // On a `let` the attribute alerts nobody, and later compilers warn that it is misplaced.
    return piece.kind === 'value' && !piece.declared ? { kind: 'no-val' } : undefined;
  };
  const findings = [...exported]
    .sort((a, b) => a - b)
    .flatMap((node): Finding[] => {
      const file = program.fileOf(node);
      const piece = file && isReported(solution, file) && !model.frozen[node] && program.pieceOf(node);
      if (!piece || !isWrittenItem(piece) || isCovered(file, node)) return [];
      const kind = findingKinds.get(piece.kind)!;
      const reason = whyUnmarked(file, piece, node);
      if (reason?.kind !== 'would-alert') covering.add(node);
      return [findingAt(file, pieceIn(file, node), { kind, action: reason ? 'keep' : 'deprecate', reason })];
    });
  known.set(solution, findings);
  return findings;
}
