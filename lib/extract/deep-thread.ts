// A thread with a large stack, for the typed trees that are too deep for the main one.
import { loadZstd } from '../cmt/index.ts';
import { packFile } from '../facts/index.ts';
import { serve } from '../threads.ts';
import { readCompiled } from './extract.ts';

serve(async (files: readonly string[]) => {
  await loadZstd();
  return files.map((file) => packFile(readCompiled(file)));
});
