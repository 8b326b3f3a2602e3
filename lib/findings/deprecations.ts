// With `(deprecate)`, the public exports that a closed world would lose are marked, and stay.
import { FILE, forEachUse, type Piece } from '../facts/index.ts';
import { Level } from '../graph/index.ts';
import { bindingOf, type File, type NodeId, nodeOf, pieceIn, variablesOf } from '../program/index.ts';
import { deadPieces, type Solution } from '../solve/index.ts';
import { NOWHERE } from '../source/index.ts';
import { type Finding, findingAt, findingKinds, isReported } from './findings.ts';

const MARKABLE = /^(value|external|type|exception|module|module-type|class|class-type)$/;
const MARK = /\[@@?\s*(ocaml\.)?(deprecated\b|alert\s+deprecated\b)/;

/** The piece that the attribute follows, if the item has one to itself. */
export function markedPiece(file: File, node: NodeId): Piece | undefined {
  const { pieces } = file.facts;
  const index = pieceIn(file, node);
  const piece = pieces[index]!;
  if (!MARKABLE.test(piece.kind) || piece.local || piece.derivedFrom !== undefined || piece.start === NOWHERE)
    return undefined;
  if (piece.kind !== 'value' || piece.declared) return piece;
  const binding = bindingOf(file, index);
  return binding === piece.parent && variablesOf(file, binding).length === 1 ? pieces[binding] : undefined;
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
  const { program } = model;
  const named = new Set<NodeId>();
  const add = (node: NodeId): void => {
    for (
      let at = node;
      program.fileOf(at) && pieceIn(program.fileOf(at)!, at) !== FILE && !named.has(at);
      at = program.parentOf(at)
    )
      named.add(at);
  };
  for (const file of program.files) {
    const dead = deadPieces(solution, file);
    forEachUse(file.facts.uses, (owner, path) => {
      const entry = dead[owner] ? undefined : model.resolver.target(file, path).entry;
      if (!entry) return;
      // Within a module, its own items are named without it.
      if (entry.file === file) named.add(entry.node);
      else add(entry.node);
    });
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
  const findings = [...exported]
    .sort((a, b) => a - b)
    .flatMap((node): Finding[] => {
      const file = program.fileOf(node);
      const piece = file && isReported(solution, file) && !model.frozen[node] && markedPiece(file, node);
      if (!piece || isCovered(file, node)) return [];
      const kind = findingKinds.get(program.pieceOf(node)!.kind)!;
      const asked = keeper.overrides.get(node);
      const reason = isMarked(file, piece)
        ? ({ kind: 'deprecated' } as const)
        : (asked ?? (named.has(node) ? ({ kind: 'would-alert' } as const) : undefined));
      if (reason?.kind !== 'would-alert') covering.add(node);
      return [findingAt(file, pieceIn(file, node), { kind, action: reason ? 'keep' : 'deprecate', reason })];
    });
  known.set(solution, findings);
  return findings;
}
