// A thread that extracts facts. It takes files from the same queue as the thread that started it.
import { parentPort, workerData } from 'node:worker_threads';
import { loadZstd } from '../cmt/zstd.ts';
import { PruneError } from '../error.ts';
import type { Job, Reply } from './parallel.ts';
import { readCompiled } from './stanza.ts';

const { files, taken } = workerData as Job;
const reply = (message: Reply): void => parentPort!.postMessage(message);

await loadZstd();
for (let index; (index = Atomics.add(taken, 0, 1)) < files.length;) {
  try {
    // One string crosses threads much faster than many small objects.
    reply({ index, json: JSON.stringify(readCompiled(files[index]!) ?? null) });
  } catch (error) {
    if (!(error instanceof PruneError)) throw error;
    reply({ index, error: error.message });
  }
}
