// The edges between a piece and what it stands in.
import { FILE, FIRST_PIECE, type PieceId } from '../facts/index.ts';
import { type File, isMember, nodeOf, referredPieces, variablesOf } from '../program/index.ts';
import { Graph } from './graph.ts';
import { isDerivedAnew } from './member-edges.ts';
import type { Basis, Frozen } from './model.ts';

/** These go when our removals orphan them. One that was unused before is the author's business. */
const ONLY_IF_ORPHANED = new Set(['rec', 'local-open', 'functor-parameter']);

function isOfLet(file: File, binding: PieceId): boolean {
  const { pieces } = file.facts;
  return !pieces[binding]!.fixed && pieces[variablesOf(file, binding)[0] ?? FILE]!.kind === 'variable';
}

/** Derived code goes with its declaration, and with every type of that declaration's chain. */
function connectDerived(graph: Graph, file: File, index: PieceId): void {
  const { pieces } = file.facts;
  const { parent, derivedFrom, kind } = pieces[index]!;
  if (pieces[parent]!.derivedFrom !== undefined) {
    // A deriver binds what an arm calls in front of the match.
    const isOfArm =
      kind === 'arm' ||
      kind === 'alternative' ||
      kind === 'variable' ||
      (kind === 'binding' && isOfLet(file, index));
    if (!isOfArm || !isDerivedAnew(file, index)) graph.edge(nodeOf(file, parent), nodeOf(file, index));
    return;
  }
  for (let i = derivedFrom!; i < index && pieces[i]!.derivedFrom === undefined; i++) {
    if (pieces[i]!.parent === parent) graph.tie(nodeOf(file, i), nodeOf(file, index));
  }
}

/** What a ppx adds to every file is no reason to keep the file, unless it has an effect. */
export function isAddedByPpx(file: File, index: PieceId, frozen: Frozen): boolean {
  const { parent, fixed, effect } = file.facts.pieces[index]!;
  return parent === FILE && fixed === true && frozen[nodeOf(file, index)] === 1 && (file.editable || !effect);
}

function connectFile(graph: Graph, file: File, frozen: Frozen): void {
  const { facts, unit } = file;
  const referred = referredPieces(file);
  for (let i = FIRST_PIECE; i < facts.pieces.length; i++) {
    const piece = facts.pieces[i]!;
    const [node, parent] = [nodeOf(file, i), nodeOf(file, piece.parent)];
    // A member does not keep its type, since a tie may reach it from a type that has nothing to do with that.
    if (!isMember(piece) && piece.parent !== FILE) graph.edge(node, parent);
    if (piece.derivedFrom !== undefined) {
      connectDerived(graph, file, i);
      continue;
    }
    if (piece.parent === FILE && !isAddedByPpx(file, i, frozen)) graph.edge(node, unit.node);
    const stays =
      piece.fixed === true ||
      frozen[node] === 1 ||
      (piece.wanted ?? (isMember(piece) && facts.pieces[piece.parent]!.name?.startsWith('_'))) ||
      (ONLY_IF_ORPHANED.has(piece.kind) && !referred[i]);
    const isIdleOpen = piece.kind === 'open' && piece.parent === FILE;
    if (stays) graph.edge(isIdleOpen && !frozen[node] ? unit.node : parent, node);
  }
}

/** What stays for its effect has no edge. That is judged while solving, and only for what would otherwise go. */
export function connectPieces({ program, graph }: Basis, frozen: Frozen): void {
  for (const file of program.files) if (!file.isWrapper) connectFile(graph, file, frozen);
}
