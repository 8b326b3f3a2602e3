// Keeping dead code, together with whatever the compiler needs in order not to warn about it.
import { append } from '../collections.ts';
import type { Choice } from '../facts/index.ts';
import {
  constructorsOf,
  interfaceOf,
  Level,
  memberNode,
  type Model,
  partsOf,
  referencesIn,
} from '../graph/index.ts';
import { warningFor } from '../ocaml/index.ts';
import {
  containerOf,
  type File,
  isMember,
  isNamedItem,
  referencesOf,
  variablesOf,
} from '../program/index.ts';
import type { Liveness } from './liveness.ts';

const usersByFile = new WeakMap<File, Map<number, number[]>>();

/** The nodes that refer to a node from within its own file. */
export function localUsers({ resolver, program }: Model, node: number): readonly number[] {
  const file = program.fileOf(node)!;
  let users = usersByFile.get(file);
  if (!users) {
    const table = (users = new Map<number, number[]>());
    usersByFile.set(file, table);
    const { links } = file.facts;
    for (const { owner, path } of referencesOf(file)) {
      const { entry } = resolver.target(file, path);
      for (const used of entry ? [entry.node, ...entry.via] : []) append(table, used, file.base + owner);
    }
    for (let i = 0; i < links.length; i += 2) append(table, file.base + links[i + 1]!, file.base + links[i]!);
  }
  return users.get(node) ?? [];
}

export class Keeper {
  /** Why each node is kept that nothing alive needs. */
  readonly reasons = new Map<number, string>();
  /** Every node that something asked to keep, alive or not. */
  readonly asked = new Set<number>();

  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
  ) {}

  /** Whether other units can name a piece although no signature lists it. */
  isExportedFreely(file: File, index: number): boolean {
    const { pieces, modules } = file.facts;
    if (pieces[index]!.declared) return true;
    if (pieces[index]!.local ?? interfaceOf(this.model, file.unit)) return false;
    for (let at = containerOf(file, index); at !== 0; at = pieces[at]!.parent) {
      if (modules[pieces[at]!.module ?? -1]?.kind === 'constraint') return false;
    }
    return true;
  }

  #isInside(node: number, outer: number): boolean {
    const { program } = this.model;
    let at = node;
    while (at !== outer && program.pieceOf(at)!.kind !== 'file') at = program.parentOf(at);
    return at === outer;
  }

  /** What has to stay for the compiler to see a piece as used, or for the piece to make sense. */
  #supports(file: File, node: number): readonly number[] {
    const { model, live } = this;
    const index = node - file.base;
    const piece = file.facts.pieces[index]!;
    if (model.dependsOn.has(node)) return model.dependsOn.get(node)!;
    if (piece.kind === 'binding')
      return variablesOf(file, index)
        .slice(0, 1)
        .map((variable) => file.base + variable);
    if (piece.kind === 'arm' || piece.kind === 'alternative') {
      const partOf = (choice: Choice): Choice['arms'][number] | undefined =>
        partsOf(choice).find((part) => part.piece === index);
      const choice = file.facts.choices.find(partOf)!;
      const named = referencesIn(partOf(choice)!.pattern).map((member) => memberNode(model, file, member));
      return named.some((member) => !live.has(member)) ? named : constructorsOf(model, file, choice);
    }
    if (isMember(piece) || (model.frozen[node] && !live.has(node))) return [];
    const requirers = (model.requirers.get(node) ?? []).filter((requirer) => requirer.node !== node);
    const requirer =
      requirers.find(({ node, gate }) => live.has(node) && live.has(gate)) ??
      requirers.find(({ gate }) => live.has(gate));
    if (requirer && !piece.declared) return [requirer.node];
    // The compiler also looks for uses of a `val` that an implementation declares and its interface repeats.
    const isRepeated =
      piece.kind === 'value' &&
      !file.facts.isInterface &&
      requirer !== undefined &&
      model.program.fileOf(requirer.node) === file.unit.interface;
    if (isNamedItem(piece) && !isRepeated && this.isExportedFreely(file, index)) return [];
    const whole = piece.kind === 'value' ? file.base + piece.parent : node;
    const users = localUsers(model, node).filter((user) => !this.#isInside(user, whole));
    if (users.some((user) => live.has(user))) return [];
    return requirers[0] ? [requirers[0].node, requirers[0].gate] : users.slice(0, 1);
  }

  /** What stays for its effect, or because it cannot be edited, is unused to the compiler once nothing exports it. */
  keepExportsOfStranded(): void {
    const { model, live } = this;
    for (const [node, requirers] of model.requirers) {
      const isStranded = (model.frozen[node] === 1 || model.effectful.has(node)) && live.has(node);
      if (!isStranded || requirers.some((each) => live.has(each.node) && live.has(each.gate))) continue;
      const [file, piece] = [model.program.fileOf(node)!, model.program.pieceOf(node)!];
      const warns =
        file.facts.warnings.includes(warningFor(piece.kind) ?? 0) &&
        !piece.wanted &&
        piece.derivedFrom === undefined;
      if (
        !warns ||
        isMember(piece) ||
        model.program.interfacesOnly ||
        this.isExportedFreely(file, node - file.base)
      )
        continue;
      const why = model.frozen[node]
        ? `its definition in ${file.path} cannot be edited`
        : 'its definition may have an effect';
      for (const support of this.#supports(file, node))
        this.keep(support, `${why}, and the compiler would call that unused`);
    }
  }

  keep(start: number, reason: string): void {
    const { model, live } = this;
    this.asked.add(start);
    const nodes = new Set([start]);
    for (const node of nodes) {
      if (live.has(node) && (live.levels[node] !== Level.kept || this.reasons.has(node))) continue;
      const file = model.program.fileOf(node);
      const wasAlive = live.has(node);
      this.reasons.set(node, reason);
      if (wasAlive) continue;
      for (const part of model.graph.conjunctions.get(node) ?? []) nodes.add(part);
      if (file && node !== file.base) {
        for (const support of this.#supports(file, node)) nodes.add(support);
        if (!isMember(model.program.pieceOf(node)!)) nodes.add(model.program.parentOf(node));
      }
      if (!model.graph.conjunctions.has(node)) live.mark(node, node);
    }
  }
}
