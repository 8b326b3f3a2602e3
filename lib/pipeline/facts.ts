// The facts of stanzas, each file's kept until its typed tree changes. The commands and the rules share one cache.
import fs from 'node:fs';
import path from 'node:path';
import { aboutFile } from '../cmt/index.ts';
import { digest } from '../digest.ts';
import { readAll, typedTreesIn } from '../extract/index.ts';
import { joinFiles, type PackedFile, splitFiles } from '../facts/index.ts';
import { ownVersion } from '../installation.ts';
import { readSealed, sealed, writeWhole } from '../wiring/index.ts';

interface Wanted {
  /** The stanza's object folder. */
  readonly objects: string;
  /** The name of its file in the cache. */
  readonly name: string;
}

interface Options {
  /** Without one, every typed tree is read afresh. */
  readonly cache: string | undefined;
  /** Is told how many typed trees have to be read. */
  readonly onRead?: (count: number) => void;
}

export function factsCache(state: string, context: string): string {
  return path.join(state, 'facts', context);
}

/** It goes by contents, since a sandbox gives the same files other names, dates and inodes in each build. */
function keyOf(tree: string): string {
  return digest(
    path.basename(tree),
    aboutFile(tree, () => fs.readFileSync(tree)),
  );
}

/** The facts in a file of the cache or in a rule's target, unless that is damaged or is another version's. */
export function readFacts(file: string): PackedFile[] | undefined {
  const joined = readSealed(file, ownVersion());
  return joined && splitFiles(joined);
}

export function sealedFacts(files: readonly PackedFile[]): Buffer {
  return sealed(ownVersion(), joinFiles(files));
}

/** The facts of each stanza's files, in the same order. */
export async function factsOf(
  wanted: readonly Wanted[],
  { cache, onRead }: Options,
): Promise<PackedFile[][]> {
  const stanzas = wanted.map(({ objects, name }) => {
    const paths = typedTreesIn(objects);
    const file = cache !== undefined && paths.length > 0 ? path.join(cache, name) : undefined;
    const stored = new Map(file === undefined ? [] : readFacts(file)?.map((each) => [each.key, each]));
    const trees = paths.map((tree) => {
      const key = file && keyOf(tree);
      return { tree, key, known: stored.get(key) };
    });
    return { file, trees };
  });
  const unknown = stanzas.flatMap(({ trees }) => trees.flatMap(({ tree, known }) => (known ? [] : tree)));
  if (unknown.length > 0) onRead?.(unknown.length);
  const results = await readAll(unknown);
  return stanzas.map(({ file, trees }) => {
    const files = trees.map(({ tree, key, known }) => known ?? { ...results.get(tree)!, key });
    if (file && trees.some(({ known }) => !known)) writeWhole(file, sealedFacts(files));
    return files;
  });
}
