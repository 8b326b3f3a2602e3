// Extracts the facts of many files.
import { once } from 'node:events';
import { type Decoder, loadZstd, type Open } from '../cmt/index.ts';
import { PruneError } from '../error.ts';
import type { Compiled } from '../facts/index.ts';
import { startThread } from '../installation.ts';
import { readCompiled, TooDeep } from './extract.ts';

export type Reply = { readonly compiled: readonly (Compiled | undefined)[] } | { readonly error: string };

/** Enough for expressions nested some 100,000 deep. Only the part that is used takes memory. */
const STACK_MB = 256;

async function readDeep(files: readonly string[]): Promise<readonly (Compiled | undefined)[]> {
  const thread = startThread('deep', { workerData: files, resourceLimits: { stackSizeMb: STACK_MB } });
  const [reply] = (await once(thread, 'message')) as [Reply];
  if ('error' in reply) throw new PruneError(reply.error);
  return reply.compiled;
}

export async function readAll(
  files: readonly string[],
  decoder: Decoder,
): Promise<Map<string, Compiled | undefined>> {
  const results = new Map<string, Compiled | undefined>();
  const deep: string[] = [];
  const read = (file: string, open?: Open): void => {
    try {
      results.set(file, readCompiled(file, open));
    } catch (error) {
      if (!(error instanceof TooDeep)) throw error;
      deep.push(file);
    }
  };
  await loadZstd();
  decoder.forEach(files, read);
  if (deep.length > 0) (await readDeep(deep)).forEach((compiled, i) => results.set(deep[i]!, compiled));
  return results;
}
