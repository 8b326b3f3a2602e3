// Which pieces cannot be cut.
import { type Bytes, bytesFor } from '../collections.ts';
import { FILE } from '../facts/index.ts';
import { type File, type NodeId, nodeOf, uneditablePieces } from '../program/index.ts';
import type { Graph } from './graph.ts';
import type { Basis, Frozen } from './model.ts';

/** A source that is compiled more than once is edited only as all its copies agree. */
function tieCopies(graph: Graph, frozen: Bytes<NodeId>, copies: readonly File[]): void {
  const [first] = copies as [File];
  if (!first.editable || (copies.length === 1 && !first.origin!.rewritten)) return;
  const places = new Map<string, { nodes: NodeId[]; files: Set<File> }>();
  for (const file of copies) {
    graph.tie(file.unit.node, first.unit.node);
    file.facts.pieces.forEach(({ kind, start, end }, i) => {
      if (i === FILE || frozen[nodeOf(file, i)]) return;
      const key = `${kind} ${start} ${end}`;
      if (!places.has(key)) places.set(key, { nodes: [], files: new Set() });
      places.get(key)!.nodes.push(nodeOf(file, i));
      places.get(key)!.files.add(file);
    });
  }
  for (const { nodes, files } of places.values()) {
    for (const node of nodes) {
      graph.tie(node, nodes[0]!);
      if (files.size < copies.length) frozen[node] = 1;
    }
  }
}

export function freezePieces({ program, graph }: Basis): Frozen {
  const frozen = bytesFor<NodeId>(program.size);
  for (const file of program.files) {
    const uneditable = uneditablePieces(file);
    for (let i = FILE; i < file.facts.pieces.length; i++) frozen[nodeOf(file, i)] = uneditable[i]!;
  }
  for (const copies of program.copies.values()) tieCopies(graph, frozen, copies);
  return frozen;
}
