// What could tell when a value is collected.

import { knowledgeOf } from '../evaluate/index.ts';
import { type PathId, TYPE_BLOCK, TYPE_BOXED, TYPE_FOREIGN, TYPE_TEXT } from '../facts/index.ts';
import type { Observer } from '../graph/index.ts';
import { Exposure, makeUpOf, plainName } from '../ocaml/index.ts';
import { type File, membersOf, type NodeId, pieceIn, ROOT } from '../program/index.ts';
import type { Outside } from '../resolve/index.ts';
import type { SolveState } from './keep-rule.ts';

export class Watchers {
  /**
   * `near` is any watcher that can have met the value. With `looksInside`, it counts for all that a value of
   * an opaque type may hold.
   */
  constructor(
    private readonly state: SolveState,
    private readonly near: () => Observer | undefined,
    private readonly looksInside: boolean,
  ) {}

  #ofAnything(): Observer | undefined {
    return this.looksInside ? this.near() : undefined;
  }

  #library(property: 'watches' | 'isForeign', item: Outside): Observer | undefined {
    const name = knowledgeOf(this.state.model).libraries.firstThat(property, item);
    return name === undefined ? undefined : { kind: 'library', name };
  }

  #ofMark(mark: PathId): Observer | undefined {
    if (mark === TYPE_FOREIGN) return { kind: 'library', name: 'Bigarray' };
    if (mark !== TYPE_TEXT && mark !== TYPE_BLOCK && mark !== TYPE_BOXED) return this.#ofAnything();
    return this.state.exposures.exposed.get(mark)?.has(Exposure.collected) ? this.near() : undefined;
  }

  #ofOutside(outside: Outside, seen: Set<NodeId>): Observer | undefined {
    const standard = plainName(outside.name);
    if (standard === undefined)
      return this.#library('isForeign', outside) ?? this.#library('watches', outside) ?? this.#ofAnything();
    // The elements of a set are named only in the argument of its functor.
    return outside.node === ROOT
      ? this.#ofMark(makeUpOf(standard) ?? TYPE_BLOCK)
      : (this.#ofType(outside.node, seen) ?? this.#ofAnything());
  }

  #ofType(node: NodeId, seen: Set<NodeId>): Observer | undefined {
    if (seen.has(node)) return undefined;
    seen.add(node);
    const { model, exposures } = this.state;
    const [file, piece, exposed] = [
      model.program.fileOf(node),
      model.program.pieceOf(node),
      exposures.exposed.get(node),
    ];
    const parts = file ? [node, ...membersOf(file, pieceIn(file, node)).values()] : [];
    const isAbstract = piece?.kind === 'type' && !piece.types && parts.length === 1;
    // C makes the values of a type that has no definition, and may free something with them.
    let by =
      exposed?.get(Exposure.collected) ??
      (isAbstract && !piece.declared ? exposed?.get(Exposure.layout) : undefined);
    if (model.open.has(node) || (piece && piece.kind !== 'type')) by ??= this.#ofAnything();
    for (const part of parts) by ??= this.of(part, seen);
    for (const { node: provided, outside } of isAbstract ? (model.matches.providers.get(node) ?? []) : [])
      by ??= outside ? this.#ofOutside(outside, seen) : this.#ofType(provided, seen);
    return by;
  }

  /** For the types of a piece. */
  of(node: NodeId, seen?: Set<NodeId>): Observer | undefined {
    const { program } = this.state.model;
    return this.ofTypes(program.fileOf(node)!, program.pieceOf(node)!.types ?? [], seen);
  }

  ofTypes(file: File, types: readonly PathId[], seen = new Set<NodeId>()): Observer | undefined {
    for (const type of types) {
      const { entry } = this.state.model.resolver.target(file, type);
      const by = !entry
        ? this.#ofMark(type)
        : entry.outside
          ? this.#ofOutside(entry.outside, seen)
          : this.#ofType(entry.node, seen);
      if (by) return by;
    }
    return undefined;
  }
}
