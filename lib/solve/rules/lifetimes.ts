// A name, a field or a closure keeps a value alive, even if nothing reads it. It goes only if nothing can tell.

import { type Bytes, bytesFor, oncePer } from '../../collections.ts';
import { type Capture, Does, FILE, forEachUse, type PieceId, TYPE_CLOSURE } from '../../facts/index.ts';
import type { Observer } from '../../graph/index.ts';
import { Exposure } from '../../ocaml/index.ts';
import {
  bindingOf,
  type File,
  type NodeId,
  nodeOf,
  pieceIn,
  piecesOfKind,
  Program,
} from '../../program/index.ts';
import { Dwindling } from '../dwindling.ts';
import type { KeepRule, SolveState } from '../keep-rule.ts';
import { localUsers } from '../usage.ts';
import { WatchSites } from '../watch-sites.ts';
import { Watchers } from '../watchers.ts';

interface Reason {
  readonly kind: 'watched' | 'shared-closure';
  readonly by: Observer;
}

type Demands = Generator<{ node: NodeId; reason: Reason }, void>;

function* fields(state: SolveState, sites: WatchSites): Demands {
  const [{ program }, { live }] = [state.model, state];
  for (const { file, node, members } of state.shrinking.remaining()) {
    const watchers = new Watchers(state, () => sites.beside(file.unit.stanza), true);
    for (const member of live.has(node) ? members : []) {
      if (live.has(member) || !live.has(program.parentOf(member))) continue;
      const by = /^(field|argument)$/.test(program.pieceOf(member)!.kind) ? watchers.of(member) : undefined;
      if (by) yield { node: member, reason: { kind: 'watched', by } };
    }
  }
}

/** The module-level names whose values are more than numbers. */
const namesIn = oncePer(({ files }: Program): NodeId[] =>
  files.flatMap((file) =>
    (file.editable ? piecesOfKind(file, 'value') : [])
      .filter((i) => {
        const { declared, derivedFrom, types } = file.facts.pieces[i]!;
        return types && !declared && derivedFrom === undefined;
      })
      .map((i) => nodeOf(file, i)),
  ),
);

/** Whether a name, or a declaration that some signature may match it with, is dead. */
function mayLoseHolder({ model, live }: SolveState, name: NodeId): boolean {
  const holders = [name];
  for (const holder of holders) {
    if (!live.has(holder)) return true;
    for (const { node } of model.matches.requirers.get(holder) ?? [])
      if (!holders.includes(node)) holders.push(node);
  }
  return false;
}

/** A value is held by its module only while every signature on the way out declares it. */
function lostHolders({ model, live }: SolveState, name: NodeId): NodeId[] {
  const { program } = model;
  const file = program.fileOf(name)!;
  // What other units make of a unit's own items takes nothing from it.
  const counts = (other: File | undefined): boolean =>
    other?.editable === true && (other.unit === file.unit || isGivenValues(file, pieceIn(file, name)));
  const holders = new Set([name]);
  for (const holder of holders) {
    for (const { node, gate } of model.matches.requirers.get(holder) ?? [])
      if (live.has(gate) && counts(program.fileOf(node))) holders.add(node);
  }
  return [...holders].filter((node) => !live.has(node));
}

/** Whether a piece is in a function or a functor, which may be given anything. */
function isGivenValues({ facts: { pieces, modules } }: File, index: PieceId): boolean {
  for (let at = index; at !== FILE; at = pieces[at]!.parent) {
    const { local, module } = pieces[at]!;
    if (local ?? (module !== undefined && modules[module]!.kind === 'functor')) return true;
  }
  return false;
}

/** The pieces within which a name or a variable from elsewhere is used. */
const referringPieces = oncePer(({ facts: { pieces, uses, captures } }: File): Bytes<PieceId> => {
  const found = bytesFor<PieceId>(pieces.length);
  const note = (piece: PieceId): void => {
    for (let at = piece; !found[at]; at = pieces[at]!.parent) found[at] = 1;
  };
  for (const { piece } of captures) note(piece);
  forEachUse(uses, note);
  return found;
});

function* names(state: SolveState, all: readonly NodeId[], sites: WatchSites): Demands {
  const { model, live, effects, exposures } = state;
  const ofClosures = exposures.exposed.get(TYPE_CLOSURE)?.has(Exposure.collected);
  for (const name of all) {
    const file = model.program.fileOf(name)!;
    const binding = nodeOf(file, bindingOf(file, pieceIn(file, name)));
    const lost = live.has(model.program.parentOf(binding)) ? lostHolders(state, name) : [];
    if (lost.length === 0) continue;
    const near = (): Observer | undefined =>
      isGivenValues(file, pieceIn(file, binding))
        ? sites.beside(file.unit.stanza)
        : sites.within([binding, ...localUsers(model, name).filter((user) => live.has(user))]);
    // Any other value is a constant, or is made of what other names and variables hold.
    const isComputed = (effects.does(binding) & (Does.change | Does.read)) !== 0;
    if (!isComputed && !live.has(name) && !referringPieces(file)[pieceIn(file, binding)]) continue;
    const by =
      !isComputed && model.program.pieceOf(binding)!.result === 'function'
        ? live.has(name) && ofClosures && near()
        : new Watchers(state, near, isComputed).of(name);
    if (by) for (const node of lost) yield { node, reason: { kind: 'watched', by } };
  }
}

function* captures(
  state: SolveState,
  all: readonly (readonly [File, Capture])[],
  sites: WatchSites,
): Demands {
  const { live, exposures } = state;
  const comparer = exposures.exposed.get(TYPE_CLOSURE)?.get(Exposure.address);
  for (const [file, { scope, piece, isInClosure, types }] of all) {
    if (live.has(nodeOf(file, piece)) || !live.has(nodeOf(file, scope))) continue;
    const near = (): Observer | undefined =>
      isInClosure ? sites.beside(file.unit.stanza) : sites.within([nodeOf(file, scope)]);
    const by = new Watchers(state, near, false).ofTypes(file, types);
    const node = nodeOf(file, piece);
    if (by) yield { node, reason: { kind: 'watched', by } };
    else if (comparer && isInClosure) yield { node, reason: { kind: 'shared-closure', by: comparer } };
  }
}

/** An object holds its instance variables, and whatever its methods use. */
function* methods({ model: { program, methods: all }, live }: SolveState, sites: WatchSites): Demands {
  for (const node of all) {
    const by =
      live.has(node) || !live.has(program.parentOf(node))
        ? undefined
        : sites.beside(program.fileOf(node)!.unit.stanza);
    if (by) yield { node, reason: { kind: 'watched', by } };
  }
}

export const lifetimes: KeepRule<Reason> = (state) => {
  const { model, live } = state;
  const named = new Dwindling(namesIn(model.program), (name) => mayLoseHolder(state, name));
  const held = Dwindling.inFiles(
    model.program.files,
    ({ facts }) => facts.captures,
    (file, { piece }) => !live.has(nodeOf(file, piece)),
  );
  return {
    *demands() {
      const sites = new WatchSites(state);
      yield* fields(state, sites);
      yield* names(state, named.remaining(), sites);
      yield* captures(state, held.remaining(), sites);
      yield* methods(state, sites);
    },
  };
};
