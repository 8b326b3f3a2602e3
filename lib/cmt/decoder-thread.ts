// The thread that decodes ahead for `forEachCmt`.
import { workerData } from 'node:worker_threads';
import { PruneError } from '../error.ts';
import type { Delivery, Job } from './ahead.ts';
import { readCmt } from './file.ts';
import { Ring } from './ring.ts';
import { loadZstd } from './zstd.ts';

function decodeAhead({ files, taken, memory, port }: Job): void {
  const ring = new Ring(memory);
  for (let index; (index = Atomics.add(taken, 0, 1)) < files.length;) {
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

void loadZstd().then(() => decodeAhead(workerData as Job));
