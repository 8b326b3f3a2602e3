// A name, a field or a closure keeps a value alive, even if nothing reads it. It goes only if nothing can tell.

import { Does, FILE, forEachUse, type PieceId, TYPE_CLOSURE } from '../../facts/index.ts';
import type { Observer } from '../../graph/index.ts';
import { Exposure } from '../../ocaml/index.ts';
import { bindingOf, type File, type NodeId, nodeOf, pieceIn, Program } from '../../program/index.ts';
import type { KeepRule, SolveState } from '../keep-rule.ts';
import { memberTypes } from '../member-types.ts';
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
  for (const { file, node, members } of memberTypes(program)) {
    const watchers = new Watchers(state, () => sites.beside(file.unit.stanza), true);
    for (const member of live.has(node) ? members : []) {
      if (live.has(member) || !live.has(program.parentOf(member))) continue;
      const by = /^(field|argument)$/.test(program.pieceOf(member)!.kind) ? watchers.of(member) : undefined;
      if (by) yield { node: member, reason: { kind: 'watched', by } };
    }
  }
}

/** The module-level names whose values are more than numbers. */
function namesIn({ files }: Program): NodeId[] {
  return files.flatMap((file) =>
    file.facts.pieces.flatMap(({ kind, declared, derivedFrom, types }, i) =>
      file.editable && kind === 'value' && types && !declared && derivedFrom === undefined
        ? nodeOf(file, i)
        : [],
    ),
  );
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

const referring = new WeakMap<File, ReadonlySet<PieceId>>();

/** The pieces within which a name or a variable from elsewhere is used. */
function referringPieces(file: File): ReadonlySet<PieceId> {
  if (!referring.has(file)) {
    const { pieces, uses, captures } = file.facts;
    const found = new Set(captures.map(({ piece }) => piece));
    forEachUse(uses, (owner) => found.add(owner));
    for (const piece of found) found.add(pieces[piece]!.parent);
    referring.set(file, found);
  }
  return referring.get(file)!;
}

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
    if (!isComputed && !live.has(name) && !referringPieces(file).has(pieceIn(file, binding))) continue;
    const by =
      !isComputed && model.program.pieceOf(binding)!.result === 'function'
        ? live.has(name) && ofClosures && near()
        : new Watchers(state, near, isComputed).of(name);
    if (by) for (const node of lost) yield { node, reason: { kind: 'watched', by } };
  }
}

function* captures(state: SolveState, sites: WatchSites): Demands {
  const { model, live, exposures } = state;
  const comparer = exposures.exposed.get(TYPE_CLOSURE)?.get(Exposure.address);
  for (const file of model.program.files) {
    for (const { scope, piece, isInClosure, types } of file.facts.captures) {
      if (live.has(nodeOf(file, piece)) || !live.has(nodeOf(file, scope))) continue;
      const near = (): Observer | undefined =>
        isInClosure ? sites.beside(file.unit.stanza) : sites.within([nodeOf(file, scope)]);
      const by = new Watchers(state, near, false).ofTypes(file, types);
      const node = nodeOf(file, piece);
      if (by) yield { node, reason: { kind: 'watched', by } };
      else if (comparer && isInClosure) yield { node, reason: { kind: 'shared-closure', by: comparer } };
    }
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
  const all = namesIn(state.model.program);
  return {
    *demands() {
      const sites = new WatchSites(state);
      yield* fields(state, sites);
      yield* names(state, all, sites);
      yield* captures(state, sites);
      yield* methods(state, sites);
    },
  };
};
