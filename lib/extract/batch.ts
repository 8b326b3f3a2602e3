// Extracts the facts of many files.
import { forEachTree, loadZstd, type Open } from '../cmt/index.ts';
import { type PackedFile, packFile } from '../facts/index.ts';
import { onDeepThread } from '../threads.ts';
import { readCompiled, TooDeep } from './extract.ts';

export async function readAll(files: readonly string[]): Promise<Map<string, PackedFile>> {
  const results = new Map<string, PackedFile>();
  const deep: string[] = [];
  const read = (file: string, open?: Open): void => {
    try {
      results.set(file, packFile(readCompiled(file, open)));
    } catch (error) {
      if (!(error instanceof TooDeep)) throw error;
      deep.push(file);
    }
  };
  await loadZstd();
  forEachTree(files, read);
  const rest = deep.length > 0 ? await onDeepThread<PackedFile[]>('deep', deep) : [];
  rest.forEach((packed, i) => results.set(deep[i]!, packed));
  return results;
}
