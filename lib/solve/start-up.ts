// A top-level definition that reads no input does the same on every run. If it raised or looped, the program would
// never start, so that need not count as an effect.
import { append, oncePer, remembered } from '../collections.ts';
import { knowledgeOf } from '../evaluate/index.ts';
import { Does, FILE, forEachUse, type PathId, type PieceId } from '../facts/index.ts';
import type { Model } from '../graph/index.ts';
import { handlesUncaught, listedBehaviour } from '../ocaml/index.ts';
import { bindingOf, type File, type NodeId, nodeOf, pieceIn } from '../program/index.ts';

const INPUT = -1;

/** By the pieces at the top of a file or a module, where their uses are in `uses`, or `INPUT`. */
const usesByItem = oncePer((file: File) => {
  const { pieces, uses, inputs } = file.facts;
  const table = new Map<PieceId, number[]>();
  const note = (owner: PieceId, use: number): void => {
    for (let at = owner; at !== FILE; at = pieces[at]!.parent) if (isItem(file, at)) append(table, at, use);
  };
  forEachUse(uses, (owner, _path, _at, use) => note(owner, use));
  for (const owner of inputs) note(owner, INPUT);
  return table;
});

/** All that an item uses, with `undefined` for an input. Unless it `isCalled`, the function that it gives does not run. */
function usedIn(file: File, item: PieceId, isCalled: boolean): (PathId | undefined)[] {
  const { uses, postponed } = file.facts;
  const [, start = 0, end = 0] = (!isCalled && postponed.find(([binding]) => binding === item)) || [];
  return (usesByItem(file).get(item) ?? [])
    .filter((use) => use < start || use >= end)
    .map((use) => (use === INPUT ? undefined : (uses[use + 1] as PathId)));
}

function isItem({ facts }: File, index: PieceId): boolean {
  const { kind, local } = facts.pieces[index]!;
  return !local && (kind === 'binding' || kind === 'module' || kind === 'include');
}

/** Whether a piece is evaluated once, when its unit is loaded. */
function isAtTop(file: File, index: PieceId): boolean {
  const { pieces, modules } = file.facts;
  for (let at = pieces[index]!.parent; at !== FILE; at = pieces[at]!.parent) {
    let module =
      isItem(file, at) && pieces[at]!.module !== undefined ? modules[pieces[at]!.module!] : undefined;
    while (module?.kind === 'constraint') module = modules[module.module];
    if (module?.kind !== 'items') return false;
  }
  return isItem(file, index);
}

/** Whether the values that an item uses, and those that they use, are the same on every run. */
function usesOnlyConstants(model: Model, start: NodeId): boolean {
  const { program, resolver, matches, open, textUsers } = model;
  const nodes = new Set([start]);
  for (const node of nodes) {
    const [file, piece] = [program.fileOf(node), program.pieceOf(node)];
    if (!file || !piece || open.has(node) || textUsers.varying.has(file.unit)) return false;
    const index = pieceIn(file, node);
    if (piece.kind === 'external' || piece.kind === 'exception' || piece.kind === 'extension') continue;
    if (piece.kind === 'value' && piece.declared) {
      const providers = matches.providers.get(node) ?? [];
      if (providers.length !== 1) return false;
      nodes.add(providers[0]!.node);
    } else if (piece.kind === 'value') nodes.add(nodeOf(file, bindingOf(file, index)));
    else if (
      !isAtTop(file, index) ||
      (piece.kind !== 'binding' && node !== start) ||
      (file.editable && model.frozen[node])
    )
      return false;
    else if (knowledgeOf(model).judge.piece(file, index) & (Does.change | Does.read)) return false;
    else {
      for (const path of usedIn(file, index, node !== start)) {
        const entry = path === undefined ? undefined : resolver.target(file, path).entry;
        if (!entry || (entry.outside && !listedBehaviour(entry.outside.name))) return false;
        if (!entry.outside) nodes.add(entry.node);
      }
    }
  }
  return true;
}

/** Whether a piece, or an item in it, gives nothing. It is then a check, and is there in order to fail. */
function isCheck(file: File, index: PieceId): boolean {
  const { pieces } = file.facts;
  const inside = new Set([index]);
  for (let i = index; i < pieces.length && pieces[i]!.start <= pieces[index]!.end; i++) {
    if (i !== index && (!inside.has(pieces[i]!.parent) || pieces[i]!.local)) continue;
    if (pieces[i]!.result === 'unit' || (pieces[i]!.fixed && pieces[i]!.effect)) return true;
    inside.add(i);
  }
  return false;
}

/** With a handler for uncaught exceptions, to raise one can be a way to finish. */
const outlivesFailure = oncePer(({ program }: Model) =>
  program.files.some(({ facts }) => facts.paths.some(([, key]) => handlesUncaught(key))),
);

const settled = oncePer<Model, Map<NodeId, boolean>>(() => new Map());

/** Whether a piece that only may fail is known not to, since the program starts. A test is there to find out. */
export function isSettledByStarting(model: Model, node: NodeId): boolean {
  const file = model.program.fileOf(node)!;
  const index = pieceIn(file, node);
  return remembered(
    settled(model),
    node,
    () =>
      !file.isTest &&
      !outlivesFailure(model) &&
      isAtTop(file, index) &&
      !isCheck(file, index) &&
      usesOnlyConstants(model, node),
  );
}
