// What the compiler counts as a use, and so what must stay for it not to warn.
import { append, forEachPair } from '../collections.ts';
import { type Choice, FILE, type PieceId } from '../facts/index.ts';
import {
  constructorsOf,
  interfaceOf,
  memberNode,
  type Model,
  partsOf,
  referencesIn,
} from '../graph/index.ts';
import {
  containerOf,
  type File,
  isMember,
  isNamedItem,
  type NodeId,
  nodeOf,
  pieceIn,
  type Program,
  referencesOf,
  variablesOf,
} from '../program/index.ts';
import type { Liveness } from './liveness.ts';

const usersByFile = new WeakMap<File, Map<NodeId, NodeId[]>>();

/** The nodes that refer to a node from within its own file. */
export function localUsers({ resolver, program }: Model, node: NodeId): readonly NodeId[] {
  const file = program.fileOf(node)!;
  let users = usersByFile.get(file);
  if (!users) {
    const table = (users = new Map<NodeId, NodeId[]>());
    usersByFile.set(file, table);
    const { links } = file.facts;
    for (const { owner, path } of referencesOf(file)) {
      const { entry } = resolver.target(file, path);
      for (const used of entry ? [entry.node, ...entry.via] : []) append(table, used, nodeOf(file, owner));
    }
    forEachPair(links, (user, used) => append(table, nodeOf(file, used), nodeOf(file, user)));
  }
  return users.get(node) ?? [];
}

/** Whether the compiler takes a piece as used because other units can name it. */
export function isExportedFreely(model: Model, file: File, index: PieceId): boolean {
  const { pieces, modules, isInterface } = file.facts;
  const { kind, declared, local } = pieces[index]!;
  // It does look for uses of a `val` or a type that an implementation declares.
  if (declared && ((kind !== 'value' && kind !== 'type') || isInterface)) return true;
  if (local ?? interfaceOf(model, file.unit)) return false;
  // A signature does not hide its own items.
  let inner = index;
  while (pieces[inner]!.declared) inner = pieces[inner]!.parent;
  // Nor does anything export those of a functor's parameter.
  if (declared && modules[pieces[inner]!.module!]?.kind === 'functor') return false;
  for (let at = containerOf(file, inner); at !== FILE; at = pieces[at]!.parent) {
    const { kind, module } = pieces[at]!;
    // What stands in an application is its argument.
    if (kind === 'open' || (module !== undefined && /constraint|apply/.test(modules[module]!.kind)))
      return false;
  }
  return true;
}

function isInside(program: Program, node: NodeId, outer: NodeId): boolean {
  let at = node;
  while (at !== outer && program.pieceOf(at)!.kind !== 'file') at = program.parentOf(at);
  return at === outer;
}

/** What has to stay for the compiler to see a piece as used, or for the piece to make sense. */
export function supportsOf(model: Model, live: Liveness, file: File, node: NodeId): readonly NodeId[] {
  const index = pieceIn(file, node);
  const piece = file.facts.pieces[index]!;
  if (model.members.dependsOn.has(node)) return model.members.dependsOn.get(node)!;
  const receiver = model.parameters.receivers.get(node)?.node ?? model.arguments.receivers.get(node);
  if (receiver !== undefined) return [receiver];
  if (piece.kind === 'binding')
    return variablesOf(file, index)
      .slice(0, 1)
      .map((variable) => nodeOf(file, variable));
  if (piece.kind === 'arm' || piece.kind === 'alternative') {
    const partOf = (choice: Choice): Choice['arms'][number] | undefined =>
      partsOf(choice).find((part) => part.piece === index);
    const choice = file.facts.choices.find(partOf)!;
    const named = referencesIn(partOf(choice)!.pattern).map((member) => memberNode(model, file, member));
    return named.some((member) => !live.has(member)) ? named : constructorsOf(model, file, choice);
  }
  if (piece.kind === 'constructor') return model.arguments.of.get(node) ?? [];
  if (isMember(piece) || (model.frozen[node] && !live.has(node) && piece.kind !== 'variable')) return [];
  const requirers = (model.matches.requirers.get(node) ?? []).filter((requirer) => requirer.node !== node);
  const requirer =
    requirers.find(({ node, gate }) => live.has(node) && live.has(gate)) ??
    requirers.find(({ gate }) => live.has(gate));
  if (requirer && !piece.declared) return [requirer.node];
  if (isNamedItem(piece) && isExportedFreely(model, file, index)) return [];
  const whole = piece.kind === 'value' && !piece.declared ? nodeOf(file, piece.parent) : node;
  const users = localUsers(model, node).filter((user) => !isInside(model.program, user, whole));
  if (users.some((user) => live.has(user))) return [];
  return requirers[0] ? [requirers[0].node, requirers[0].gate] : users.slice(0, 1);
}
