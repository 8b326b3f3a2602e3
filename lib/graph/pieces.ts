// The edges that come from one file: between its pieces, and from them to what they use.
import { LOCAL } from '../facts/index.ts';
import { type File, isMember, ROOT } from '../program/index.ts';
import { isDerivedAnew } from './members.ts';
import type { Model } from './model.ts';
import type { Purity } from './purity.ts';

export function connectUses(model: Model, file: File): void {
  const { graph, resolver } = model;
  const { base, facts, unit } = file;
  const connect = (owner: number, path: number, links: boolean): void => {
    const target = resolver.target(file, path);
    // A tie can keep a member of a type that goes, and then what the member mentions is not needed.
    let type = owner - base;
    while (isMember(facts.pieces[type]!)) type = facts.pieces[type]!.parent;
    graph.edge(owner, target.node, type === owner - base ? ROOT : base + type);
    if (!target.unit || file.isWrapper) return;
    if (links && !facts.isInterface) model.refer(model.links, unit, target.unit, owner);
    if (target.unit.stanza === unit.stanza) model.refer(model.dependencies, unit, target.unit, owner);
    if (target.head !== target.unit && target.head?.stanza === unit.stanza)
      model.refer(model.dependencies, unit, target.head, owner);
  };
  for (let i = 0; i < facts.uses.length; i += 3) connect(base + facts.uses[i]!, facts.uses[i + 1]!, true);
  for (let i = 0; i < facts.mentions.length; i += 2)
    connect(base + facts.mentions[i]!, facts.mentions[i + 1]!, false);
  for (let i = 0; i < facts.links.length; i += 2) {
    // A variable of an or-pattern is bound once in each alternative, and must not keep one that cannot match.
    let around = facts.links[i + 1]!;
    while (facts.pieces[around]!.kind === 'variable' || facts.pieces[around]!.kind === 'field-pattern')
      around = facts.pieces[around]!.parent;
    const gate = facts.pieces[around]!.kind === 'alternative' ? base + around : ROOT;
    graph.edge(base + facts.links[i]!, base + facts.links[i + 1]!, gate);
  }
}

/** A path through a module of unknown shape may lead to any value of its name that a signature declares. */
export function holdUnresolvedUses(model: Model): void {
  const { files } = model.program;
  const users = new Map<string, File>();
  for (const file of files) {
    file.facts.paths.forEach((path, i) => {
      if (!model.resolver.target(file, i).entry && path[0] >= 0 && path[1][0] === 'v')
        users.set(path[1].slice(1), file);
    });
  }
  for (const { base, facts } of users.size > 0 ? files : []) {
    facts.pieces.forEach(({ kind, name, declared, parent }, i) => {
      const user = kind === 'value' && declared ? users.get(name!) : undefined;
      const reason = `${user?.path} uses this name, through a module that could not be resolved`;
      if (user) model.requests.push({ node: base + i, gate: base + parent, reason });
    });
  }
}

/** 1 for each piece of a file that something in it refers to, whether or not that stays. */
export function referredPieces({ facts }: File): Uint8Array {
  const referred = new Uint8Array(facts.pieces.length);
  for (let i = 1; i < facts.links.length; i += 2) referred[facts.links[i]!] = 1;
  for (const path of facts.paths) if (path[0] === LOCAL && path[2]! >= 0) referred[path[2]!] = 1;
  return referred;
}

/** These go when our removals orphan them. One that was unused before is the author's business. */
const ONLY_IF_ORPHANED = new Set(['rec', 'local-open', 'functor-parameter']);

/** Derived code goes with its declaration, and with every type of that declaration's chain. */
function connectDerived({ graph }: Model, file: File, index: number): void {
  const {
    base,
    facts: { pieces },
  } = file;
  const { parent, derivedFrom, kind } = pieces[index]!;
  if (pieces[parent]!.derivedFrom !== undefined) {
    const isArm = kind === 'arm' || kind === 'alternative';
    if (!isArm || !isDerivedAnew(file, index)) graph.edge(base + parent, base + index);
    return;
  }
  for (let i = derivedFrom!; i < index && pieces[i]!.derivedFrom === undefined; i++) {
    if (pieces[i]!.parent === parent) graph.tie(base + i, base + index);
  }
}

export function connectPieces(model: Model, file: File, purity: Purity): void {
  const { graph, frozen } = model;
  const { base, facts, unit } = file;
  const referred = referredPieces(file);
  for (let i = 1; i < facts.pieces.length; i++) {
    const piece = facts.pieces[i]!;
    const [node, parent] = [base + i, base + piece.parent];
    if (file.isWrapper) continue;
    // A member does not keep its type, since a tie may reach it from a type that has nothing to do with that.
    if (!isMember(piece) && piece.parent !== 0) graph.edge(node, parent);
    if (piece.derivedFrom !== undefined) {
      connectDerived(model, file, i);
      continue;
    }
    const hasEffect = piece.effect !== undefined && !purity.isPure(file, piece.effect);
    if (hasEffect) model.effectful.add(node);
    // What a ppx adds to every file is no reason to keep the file.
    if (piece.parent === 0 && (!frozen[node] || hasEffect || !piece.fixed)) graph.edge(node, unit.node);
    const stays =
      hasEffect ||
      piece.fixed === true ||
      frozen[node] === 1 ||
      (piece.wanted ?? (isMember(piece) && facts.pieces[piece.parent]!.name?.startsWith('_'))) ||
      (ONLY_IF_ORPHANED.has(piece.kind) && !referred[i]);
    const isIdleOpen = piece.kind === 'open' && piece.parent === 0 && !hasEffect;
    if (stays) graph.edge(isIdleOpen && !frozen[node] ? unit.node : parent, node);
  }
}

/** A source that is compiled more than once is edited only as all its copies agree. */
export function tieCopies(model: Model, copies: readonly File[]): void {
  const { graph, frozen } = model;
  const [first] = copies as [File];
  if (!first.editable || (copies.length === 1 && !first.origin!.rewritten)) return;
  const places = new Map<string, { nodes: number[]; files: Set<File> }>();
  for (const file of copies) {
    graph.tie(file.unit.node, first.unit.node);
    file.facts.pieces.forEach(({ kind, start, end }, i) => {
      if (i === 0 || frozen[file.base + i]) return;
      const key = `${kind} ${start} ${end}`;
      if (!places.has(key)) places.set(key, { nodes: [], files: new Set() });
      places.get(key)!.nodes.push(file.base + i);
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
