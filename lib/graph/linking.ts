// Which references make the compiler, or dune, link another unit.

import type { PathId, PieceId } from '../facts/index.ts';
import type { File, Unit } from '../program/index.ts';
import { Resolver } from '../resolve/index.ts';

/** The uses that link a unit. One that the compiler may leave out is not relied on where there is another. */
export function linkingUses(resolver: Resolver, file: File): (readonly [PieceId, PathId])[] {
  const { uses, inlined, droppable } = file.facts;
  const [sure, unsure]: [(readonly [PieceId, PathId])[], (readonly [PieceId, PathId])[]] = [[], []];
  const isDroppable = new Uint8Array(uses.length);
  for (const [start, end] of droppable) isDroppable.fill(1, start, end);
  for (let i = 0; i < uses.length; i += 3) {
    const use = [uses[i] as PieceId, uses[i + 1] as PathId] as const;
    if (!inlined.includes(use[1])) (isDroppable[i] ? unsure : sure).push(use);
  }
  if (unsure.length === 0) return sure;
  const holderOf = ([, path]: readonly [PieceId, PathId]): Unit | string | undefined => {
    const { unit, installed } = resolver.target(file, path);
    return unit ?? installed?.keys.slice(0, -1).join();
  };
  const linked = new Set(sure.map(holderOf));
  return [...sure, ...unsure.filter((use) => !linked.has(holderOf(use)))];
}

/** The units in a subfolder that dune has made a module of, and those in its own subfolders. */
function membersOfGroup(resolver: Resolver, group: Unit): Unit[] {
  const shape = resolver.unitShape(group);
  return [...(shape.kind === 'items' ? shape.entries.values() : [])]
    .flatMap((entry) => resolver.aliased(entry) ?? [])
    .filter(({ name }) => name.startsWith(`${group.name}__`))
    .flatMap((unit) => (unit.implementation?.isWrapper ? membersOfGroup(resolver, unit) : unit));
}

/** With `(include_subdirs qualified)`, a module that names a subfolder depends on all that is in it. */
export function groupNamedBy(resolver: Resolver, file: File, start: PathId): Unit[] {
  const { paths } = file.facts;
  let group: Unit | undefined;
  for (let path = start; path >= 0 && paths[path]![0] >= 0; path = paths[path]![0]) {
    const unit = resolver.aliased(resolver.target(file, path).entry);
    if (unit?.implementation?.isWrapper && unit.stanza === file.unit.stanza) group = unit;
  }
  return group ? membersOfGroup(resolver, group) : [];
}
