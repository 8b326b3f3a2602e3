// Extracts the facts of many files.
import { type Decoder, loadZstd, type Open } from '../cmt/index.ts';
import type { Compiled } from '../facts/index.ts';
import { onDeepThread } from '../threads.ts';
import { readCompiled, TooDeep } from './extract.ts';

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
  const rest = deep.length > 0 ? await onDeepThread<(Compiled | undefined)[]>('deep', deep) : [];
  rest.forEach((compiled, i) => results.set(deep[i]!, compiled));
  return results;
}
