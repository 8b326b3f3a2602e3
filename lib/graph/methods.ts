// Any object with the right methods will do, so a method is known by its name alone. So is an instance variable.
import { forEachPair, remembered } from '../collections.ts';
import { closureOf } from '../dune/index.ts';
import { isOpenToOutsiders, type NodeId, nodeOf, piecesOfKind, ROOT, type Text } from '../program/index.ts';
import type { Matches } from './matching.ts';
import type { Basis } from './model.ts';
import type { Reshaping } from './reshaping.ts';

/** Gives, for a class or an object, a node that stays if code which we cannot see shares its methods by inheritance. */
function connectFamilies(
  { program, graph, resolver }: Basis,
  { providers }: Matches,
  { unseenUses }: Reshaping,
): (holder: NodeId) => NodeId {
  const nodes = new Map<NodeId, NodeId>();
  const shared = (holder: NodeId): NodeId => remembered(nodes, holder, () => graph.node());
  const isClass = (node: NodeId): boolean => /^class/.test(program.pieceOf(node)?.kind ?? '');
  const ofClass = (node: NodeId = ROOT): NodeId => (isClass(node) ? shared(node) : ROOT);
  for (const file of program.files) {
    forEachPair(file.facts.inherits, (heir, path) =>
      graph.tie(
        shared(nodeOf(file, heir)),
        ofClass(resolver.target(file, path).entry?.node),
        nodeOf(file, heir),
      ),
    );
  }
  for (const [required, others] of providers)
    for (const { node, gate } of others)
      if (isClass(required) || isClass(node)) graph.tie(ofClass(required), ofClass(node), gate);
  for (const [node, gate] of unseenUses) graph.edge(ROOT, ofClass(node), gate);
  return shared;
}

/** Returns the nodes of all methods and instance variables. */
export function connectMethods(
  basis: Basis,
  matches: Matches,
  reshaping: Reshaping,
  texts: readonly Text[],
): NodeId[] {
  const { program, graph } = basis;
  const parts = program.files.flatMap((file) =>
    piecesOfKind(file, 'method', 'instance-variable').map((i) => [file, i] as const),
  );
  if (parts.length === 0) return [];
  const names = new Map<string, NodeId>();
  const named = (name: string): NodeId => remembered(names, name, () => graph.node());
  for (const file of program.files)
    for (const [owner, name] of file.facts.messages)
      graph.edge(nodeOf(file, owner), named(name.replace(/^</, '#')));
  const used = new Set(names.keys());
  const wanted = new Set(parts.map(([file, index]) => file.facts.pieces[index]!.name ?? ''));
  const inText = new Set(
    texts.flatMap((text) =>
      (text.raw?.match(/[\w']+/g) ?? text.tokens().map((token) => token.text)).filter((word) =>
        wanted.has(word),
      ),
    ),
  );
  // The type of a public value may show an object, with no class named.
  const published = closureOf(
    [...program.unitsOf.keys()].filter((stanza) => isOpenToOutsiders(program, stanza)),
    program.workspace.findLibrary,
  );
  const shared = connectFamilies(basis, matches, reshaping);
  for (const [file, index] of parts) {
    const { kind, name = '', parent } = file.facts.pieces[index]!;
    const [node, holder, key] = [
      nodeOf(file, index),
      nodeOf(file, parent),
      named(kind === 'method' ? `#${name}` : name),
    ];
    const isHeld =
      inText.has(name) || published.has(file.unit.stanza) || (kind !== 'method' && !used.has(name));
    graph.edge(node, key);
    graph.edge(holder, node, isHeld ? ROOT : key);
    graph.edge(holder, node, shared(holder));
    graph.edge(holder, node, reshaping.off.method);
  }
  return parts.map(([file, index]) => nodeOf(file, index));
}
