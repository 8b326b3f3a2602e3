// The facts of stanzas, each kept until its typed trees change. The commands and the rules share one cache.
import fs from 'node:fs';
import path from 'node:path';
import { aboutFile, type Decoder } from '../cmt/index.ts';
import { combine, readAll, typedTreesIn } from '../extract/index.ts';
import type { StanzaFacts } from '../facts/index.ts';
import { ownVersion } from '../installation.ts';
import { recallText, rememberText } from '../wiring/index.ts';
import { digest } from './fingerprint.ts';

interface Wanted {
  /** The stanza's object folder. */
  readonly objects: string;
  /** The name of its file in the cache. */
  readonly name: string;
}

interface Options {
  readonly decoder: Decoder;
  /** Without one, every typed tree is read afresh. */
  readonly cache: string | undefined;
  /** Is told how many stanzas have to be read. */
  readonly onRead?: (count: number) => void;
}

interface Found {
  readonly facts: () => StanzaFacts;
  readonly json: () => string;
}

export function factsCache(state: string, context: string): string {
  return path.join(state, 'facts', context);
}

/** It goes by contents, since a sandbox gives the same files other names, dates and inodes in each build. */
function keyOf(trees: readonly string[]): string {
  return digest(ownVersion(), ...trees.map((tree) => digest(aboutFile(tree, () => fs.readFileSync(tree)))));
}

/** The facts of each stanza, in the same order. Those from the cache are still JSON, which a rule only copies. */
export async function factsOf(
  wanted: readonly Wanted[],
  { decoder, cache, onRead }: Options,
): Promise<Found[]> {
  const entries = wanted.map(({ objects, name }) => {
    const trees = typedTreesIn(objects);
    if (cache === undefined || trees.length === 0) return { trees };
    const [file, key] = [path.join(cache, name), keyOf(trees)];
    return { trees, file, key, known: recallText(file, key) };
  });
  const unknown = entries.filter(({ known }) => !known);
  onRead?.(unknown.length);
  const results = await readAll(
    unknown.flatMap(({ trees }) => trees),
    decoder,
  );
  return entries.map(({ trees, file, key, known }): Found => {
    if (known) return { facts: () => JSON.parse(known) as StanzaFacts, json: () => known };
    const facts = combine(trees.map((tree) => results.get(tree)));
    const json = file && JSON.stringify(facts);
    if (json) rememberText(file, key, json);
    return { facts: () => facts, json: () => json ?? JSON.stringify(facts) };
  });
}
