// A name or a field that nothing reads still keeps its value alive. It goes only if nothing can tell.
import { remembered } from '../../collections.ts';
import { closureOf, type Stanza } from '../../dune/index.ts';
import { knowledgeOf } from '../../evaluate/index.ts';
import { Does, type PathId, TYPE_BLOCK, TYPE_FOREIGN, TYPE_TEXT } from '../../facts/index.ts';
import type { Observer } from '../../graph/index.ts';
import { Exposure, makeUpOf, plainName } from '../../ocaml/index.ts';
import { bindingOf, membersOf, type NodeId, nodeOf, pieceIn, Program, ROOT } from '../../program/index.ts';
import type { Outside } from '../../resolve/index.ts';
import type { KeepRule, SolveState } from '../keep-rule.ts';
import { memberTypes } from '../member-types.ts';

interface Reason {
  readonly kind: 'watched';
  readonly by: Observer;
}

/** The stanzas that some program may link with this one. */
function companionsOf({ workspace }: Program, stanza: Stanza): ReadonlySet<Stanza> {
  const closures = workspace.stanzas.map((each) => closureOf([each], workspace.findLibrary));
  return new Set(closures.filter((closure) => closure.has(stanza)).flatMap((closure) => [...closure]));
}

/** Finds what could tell when the values of a type are collected, with all that stays so far in some stanzas. */
class Watchers {
  #any: { readonly by: Observer | undefined } | undefined;

  constructor(
    private readonly state: SolveState,
    private readonly stanzas: () => ReadonlySet<Stanza>,
  ) {}

  #library(property: 'watches' | 'isForeign', items: readonly Outside[]): Observer | undefined {
    const { libraries } = knowledgeOf(this.state.model);
    const unit = libraries.firstThat(
      property,
      items.map((item) => libraries.holderOf(item)),
    );
    return unit === undefined ? undefined : { kind: 'library', name: unit.replaceAll('__', '.') };
  }

  /** A value whose type does not show what it holds may hold whatever is watched. */
  #ofAnything(): Observer | undefined {
    if (this.#any) return this.#any.by;
    const { model, live, exposures } = this.state;
    const stanzas = this.stanzas();
    const used = (): Outside[] =>
      [...model.installedLinks]
        .flatMap(([{ stanza }, targets]) => (stanzas.has(stanza) ? [...targets] : []))
        .flatMap(([item, nodes]) => (nodes.some((node) => live.has(node)) ? item : []));
    const own = [...exposures.watchers].find(([stanza]) => stanzas.has(stanza));
    return (this.#any = { by: own?.[1] ?? this.#library('watches', used()) }).by;
  }

  #ofMark(mark: PathId): Observer | undefined {
    if (mark === TYPE_FOREIGN) return { kind: 'library', name: 'Bigarray' };
    const isPlain = mark === TYPE_TEXT || mark === TYPE_BLOCK;
    return isPlain ? this.state.exposures.exposed.get(mark)?.get(Exposure.collected) : this.#ofAnything();
  }

  #ofOutside(outside: Outside, seen: Set<NodeId>): Observer | undefined {
    const standard = plainName(outside.name);
    if (standard === undefined) return this.#library('isForeign', [outside]) ?? this.#ofAnything();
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
  of(node: NodeId, seen = new Set<NodeId>()): Observer | undefined {
    const { program, resolver } = this.state.model;
    for (const type of program.pieceOf(node)!.types ?? []) {
      const { entry } = resolver.target(program.fileOf(node)!, type);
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

/** The module-level names whose values are computed. Any other is a constant, or is made of other names' values. */
function computedNames({ files }: Program): NodeId[] {
  return files.flatMap((file) => {
    const { pieces } = file.facts;
    return pieces.flatMap(({ kind, declared, derivedFrom, types }, i) =>
      kind === 'value' &&
      types &&
      !declared &&
      derivedFrom === undefined &&
      pieces[bindingOf(file, i)]!.effect
        ? nodeOf(file, i)
        : [],
    );
  });
}

export const lifetimes: KeepRule<Reason> = (state) => {
  const { model, live, effects } = state;
  const { program } = model;
  const names = computedNames(program);
  const companions = new Map<Stanza, ReadonlySet<Stanza>>();
  /** A value is held by its module only while every signature on the way out declares it. */
  const holdersOf = (name: NodeId): NodeId[] => {
    const holders = new Set([name]);
    for (const holder of holders) {
      for (const { node, gate } of model.matches.requirers.get(holder) ?? [])
        if (live.has(gate) && program.fileOf(node)?.editable) holders.add(node);
    }
    return [...holders];
  };
  return {
    *demands() {
      const watchers = new Map<Stanza, Watchers>();
      const watcherOf = (node: NodeId): Observer | undefined => {
        const { stanza } = program.fileOf(node)!.unit;
        return remembered(
          watchers,
          stanza,
          () =>
            new Watchers(state, () => remembered(companions, stanza, () => companionsOf(program, stanza))),
        ).of(node);
      };
      for (const member of memberTypes(program).flatMap(({ node, members }) =>
        live.has(node) ? members : [],
      )) {
        const isDeadField =
          !live.has(member) &&
          live.has(program.parentOf(member)) &&
          program.pieceOf(member)!.kind === 'field';
        const by = isDeadField ? watcherOf(member) : undefined;
        if (by) yield { node: member, reason: { kind: 'watched', by } };
      }
      for (const name of names) {
        const file = program.fileOf(name)!;
        const binding = nodeOf(file, bindingOf(file, pieceIn(file, name)));
        const dead = live.has(program.parentOf(binding))
          ? holdersOf(name).filter((node) => !live.has(node))
          : [];
        const by =
          dead.length > 0 && effects.does(binding) & (Does.change | Does.read) ? watcherOf(name) : undefined;
        if (by) for (const node of dead) yield { node, reason: { kind: 'watched', by } };
      }
    },
  };
};
