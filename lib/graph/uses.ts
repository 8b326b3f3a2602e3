// The edges from each piece to what it uses.
import { forEachPair } from '../collections.ts';
import { forEachUse, type PathId, type PieceId } from '../facts/index.ts';
import { type File, isMember, type NodeId, nodeOf, ROOT } from '../program/index.ts';
import type { Outside } from '../resolve/index.ts';
import { Graph } from './graph.ts';
import { groupNamedBy, linkingUses } from './linking.ts';
import type { Basis, Model } from './model.ts';
import { ReferenceList } from './unit-references.ts';

type Uses = Pick<Model, 'links' | 'installedLinks' | 'dependencies'>;

/** A tie or a text can keep a member of a type that goes, and then what the member mentions is not needed. */
function typeGate(file: File, piece: PieceId): NodeId {
  const { pieces } = file.facts;
  let type = piece;
  while (isMember(pieces[type]!)) type = pieces[type]!.parent;
  return type === piece ? ROOT : nodeOf(file, type);
}

function connectLinks(graph: Graph, file: File): void {
  const { pieces, links } = file.facts;
  forEachPair(links, (user, used) => {
    // A variable of an or-pattern is bound once in each alternative, and must not keep one that cannot match.
    let around = used;
    while (pieces[around]!.kind === 'variable' || pieces[around]!.kind === 'field-pattern')
      around = pieces[around]!.parent;
    const gate = pieces[around]!.kind === 'alternative' ? nodeOf(file, around) : ROOT;
    graph.edge(nodeOf(file, user), nodeOf(file, used), gate === ROOT ? typeGate(file, user) : gate);
  });
}

export function connectUses({ program, graph, resolver }: Basis): Uses {
  const [links, dependencies] = [new ReferenceList(), new ReferenceList()];
  const installedLinks = new ReferenceList<Outside>();
  for (const file of program.files) {
    const { facts, unit } = file;
    const hasGroups = unit.stanza.hasSubfolders;
    const connect = (piece: PieceId, path: PathId): void => {
      const owner = nodeOf(file, piece);
      const target = resolver.target(file, path);
      graph.edge(owner, target.node, typeGate(file, piece));
      if (file.isWrapper) return;
      for (const member of hasGroups ? groupNamedBy(resolver, file, path) : [])
        dependencies.add(unit, member, owner);
      if (target.unit?.stanza === unit.stanza) dependencies.add(unit, target.unit, owner);
      if (target.head !== target.unit && target.head?.stanza === unit.stanza)
        dependencies.add(unit, target.head, owner);
    };
    // Resolving a path can add nodes, and liveness needs them all, so none is left for later.
    facts.paths.forEach((_, path) => resolver.target(file, path));
    forEachUse(facts.uses, connect);
    forEachPair(facts.mentions, connect);
    for (const [piece, path] of file.isWrapper || facts.isInterface ? [] : linkingUses(resolver, file)) {
      const target = resolver.target(file, path);
      links.add(unit, target.unit, nodeOf(file, piece));
      installedLinks.add(unit, target.installed, nodeOf(file, piece));
    }
    connectLinks(graph, file);
  }
  return { links: links.table, installedLinks: installedLinks.table, dependencies: dependencies.table };
}
