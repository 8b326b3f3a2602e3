// Turns what is dead into edits of the sources.
import type { MemberId } from '../facts/index.ts';
import { deprecations, isReported } from '../findings/index.ts';
import { memberNode } from '../graph/index.ts';
import { type File, filesOf, pieceIn } from '../program/index.ts';
import { type Entry, openedIn, Resolver } from '../resolve/index.ts';
import { deadPieces, isDeadUnit, type Solution } from '../solve/index.ts';
import { Cutting } from './cuts.ts';
import { markDeprecated } from './deprecate.ts';
import { headerOf, removeIdleComments } from './headings.ts';
import { removeItems } from './items.ts';
import { removeMembersAndArms } from './lists.ts';
import { type Change, changeOf } from './mapping.ts';
import { removeFieldUses } from './records.ts';
import { removeParameters } from './parameters.ts';
import { removeShells } from './shells.ts';
import { removeTupleParts } from './tuples.ts';
import { dedented, keptApart, resolveCuts } from './render.ts';
import type { Edit } from './spacing.ts';
import { removeKeyword, removeWords, unbind } from './words.ts';

/** What the compiler found unused and is no piece, or found to be a function, by its offsets in the original. */
export interface Repair {
  readonly path: string;
  readonly kind: 'variable' | 'rec' | 'function';
  readonly start: number;
  readonly end: number;
}

function hidesIgnore(resolver: Resolver, file: File): boolean {
  const { pieces, bindsIgnore } = file.facts;
  const isOwn = (entry: Entry | undefined): boolean =>
    entry !== undefined &&
    (entry.outside ? entry.outside.item() !== undefined && entry.outside.name !== 'Stdlib.ignore' : true);
  return (
    bindsIgnore ||
    pieces.some(({ name }) => name === 'ignore') ||
    openedIn(resolver, file).some(
      (shape) => shape.kind === 'unknown' || isOwn(resolver.child(shape, 'vignore')),
    )
  );
}

function editsOf(solution: Solution, file: File, repairs: readonly Repair[]): Edit[] {
  const { model, live } = solution;
  const { source } = file.origin!;
  const { pieces } = file.facts;
  if (isDeadUnit(solution, file.unit)) {
    return source.code.length === 0 ? [] : [{ start: 0, end: source.text.length, text: headerOf(source) }];
  }
  const dead = deadPieces(solution, file);
  const marked = deprecations(solution).filter(
    (each) => each.action === 'deprecate' && each.file === file.path,
  );
  const fieldGoes = (reference: MemberId): boolean => !live.has(memberNode(model, file, reference));
  if (
    !pieces.some((_, i) => dead[i]) &&
    repairs.length === 0 &&
    marked.length === 0 &&
    !file.facts.members.some((_, reference) => fieldGoes(reference))
  )
    return [];
  // A type can be a function's without showing it.
  const functions = repairs
    .filter(({ kind }) => kind === 'function')
    .map(({ start }) => source.position(start))
    .map((at) =>
      pieces.findLastIndex(
        ({ kind, start, end }) => /binding|initialiser|assigned/.test(kind) && start <= at && at < end,
      ),
    );
  const c = new Cutting(
    file,
    (piece) => dead[piece] === 1,
    () => hidesIgnore(model.resolver, file),
    (piece) => pieces[piece]!.result === 'function' || functions.includes(piece),
  );
  removeItems(c);
  removeMembersAndArms(c);
  removeFieldUses(c, fieldGoes);
  removeTupleParts(c, fieldGoes);
  removeParameters(c);
  removeShells(c);
  removeWords(c);
  removeIdleComments(c);
  for (const { nodes } of marked) markDeprecated(c, file.facts.pieces[pieceIn(file, nodes[0]!)]!);
  for (const repair of repairs) {
    if (repair.kind === 'variable') unbind(c, repair);
    else if (repair.kind === 'rec') removeKeyword(c, 'rec', source.before(repair.start)!.start);
  }
  return dedented(source, keptApart(source, resolveCuts(source, c.cuts)), c.dedents);
}

/** The sources that change, by path; or `only` that one. */
export function rewrite(solution: Solution, repairs: readonly Repair[], only?: string): Map<string, Change> {
  const changes = new Map<string, Change>();
  for (const file of solution.model.program.units.flatMap(filesOf)) {
    if ((only !== undefined && file.path !== only) || !isReported(solution, file)) continue;
    const { source } = file.origin!;
    const edits = editsOf(
      solution,
      file,
      repairs.filter(({ path }) => path === file.path),
    );
    const change = edits.length > 0 ? changeOf(source, edits) : undefined;
    if (change && change.edited.text !== source.text) changes.set(file.path, change);
  }
  return changes;
}
