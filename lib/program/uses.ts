import { type Bytes, bytesFor, forEachPair } from '../collections.ts';
import { forEachUse, isLocal, type PathId, type PieceId } from '../facts/index.ts';
import type { Position } from '../source/index.ts';
import type { File } from './program.ts';

interface Reference {
  readonly owner: PieceId;
  readonly path: PathId;
  /** Only a use at run time has a position. */
  readonly at: Position | undefined;
}

/** Each path that a file uses or mentions, and each module on the way to it. */
export function referencesOf({ facts: { uses, mentions, paths } }: File): Reference[] {
  const references: Reference[] = [];
  const add = (owner: PieceId, start: PathId, at?: Position): void => {
    for (let path = start; path >= 0; path = paths[path]![0]) references.push({ owner, path, at });
  };
  forEachUse(uses, add);
  forEachPair(mentions, add);
  return references;
}

/** 1 for each piece of a file that something in it refers to, whether or not that stays. */
export function referredPieces({ facts }: File): Bytes<PieceId> {
  const referred = bytesFor<PieceId>(facts.pieces.length);
  forEachPair(facts.links, (_, used) => (referred[used] = 1));
  facts.paths.forEach((path) => {
    if (isLocal(path) && path[2] >= 0) referred[path[2]] = 1;
  });
  return referred;
}
