import type { Position } from '../source/index.ts';
import type { File } from './program.ts';

interface Reference {
  readonly owner: number;
  readonly path: number;
  /** Only a use at run time has a position. */
  readonly at: Position | undefined;
}

/** Each path that a file uses or mentions, and each module on the way to it. */
export function referencesOf({ facts: { uses, mentions, paths } }: File): Reference[] {
  const references: Reference[] = [];
  const add = (owner: number, start: number, at?: Position): void => {
    for (let path = start; path >= 0; path = paths[path]![0]) references.push({ owner, path, at });
  };
  for (let i = 0; i < uses.length; i += 3) add(uses[i]!, uses[i + 1]!, uses[i + 2]);
  for (let i = 0; i < mentions.length; i += 2) add(mentions[i]!, mentions[i + 1]!);
  return references;
}
