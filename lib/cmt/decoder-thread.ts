// The thread that decodes ahead for `forEachTree`.
import fs from 'node:fs';
import { parentPort } from 'node:worker_threads';
import { PruneError } from '../error.ts';
import type { Delivery, Job } from './ahead.ts';
import { readCmt } from './file.ts';
import { Ring } from './ring.ts';
import { loadZstd } from './zstd.ts';

/** The heap of a larger file would not fit in the ring. */
const LARGEST_FILE = 4 * 2 ** 20;

function decodeAhead({ files, taken, memory, port }: Job): void {
  const ring = new Ring(memory);
  for (let index; (index = Atomics.add(taken, 0, 1)) < files.length;) {
    if ((fs.statSync(files[index]!, { throwIfNoEntry: false })?.size ?? 0) > LARGEST_FILE) continue;
    try {
      readCmt(files[index]!, (heap, { number }) => {
        const parcel = ring.put(heap);
        if (parcel) port.postMessage({ index, number, parcel } satisfies Delivery);
      });
    } catch (error) {
      if (!(error instanceof PruneError)) throw error;
    }
  }
}

void loadZstd().then(() => parentPort!.once('message', decodeAhead));
