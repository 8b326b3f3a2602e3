// A thread with a large stack, for the typed trees that are too deep for the main one.
import { parentPort, workerData } from 'node:worker_threads';
import { loadZstd } from '../cmt/index.ts';
import { PruneError } from '../error.ts';
import type { Reply } from './batch.ts';
import { readCompiled } from './extract.ts';

function reply(files: readonly string[]): Reply {
  try {
    return { compiled: files.map((file) => readCompiled(file)) };
  } catch (error) {
    if (error instanceof PruneError) return { error: error.message };
    throw error;
  }
}

void loadZstd().then(() => parentPort!.postMessage(reply(workerData as string[])));
