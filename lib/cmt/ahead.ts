// Reads many typed trees while a second thread decodes ahead. Only decoding is shared out: each thread that
// walked trees would have to wait for V8 to compile the walk, and then send its results back.
import fs from 'node:fs';
import os from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort, type Worker } from 'node:worker_threads';
import { startThread } from '../threads.ts';
import { compilerFor } from './compilers.ts';
import { aboutFile, type Open } from './file.ts';
import { type Parcel, Ring } from './ring.ts';

export interface Job {
  readonly files: readonly string[];
  /** How many files have been taken, by either thread. */
  readonly taken: Int32Array;
  readonly memory: SharedArrayBuffer;
  readonly port: MessagePort;
}

export interface Delivery {
  readonly index: number;
  /** The compiler's number. */
  readonly number: string;
  readonly parcel: Parcel;
}

/** The thread takes some 50 ms to start, and in that time the main one decodes about this many bytes. */
const WORTH_A_THREAD = 2 ** 20;

function threadFor(files: readonly string[]): Worker | undefined {
  let bytes = 0;
  const isMuch = files.some(
    (file) => (bytes += fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0) > WORTH_A_THREAD,
  );
  return isMuch && files.length > 2 && os.availableParallelism() > 1 ? startThread('decoder') : undefined;
}

/**
 * Calls `visit` once for each file, in no fixed order. The thread only ever saves time: what it does not deliver is
 * decoded by the main one, which reports errors.
 */
export function forEachTree(
  files: readonly string[],
  visit: (file: string, open?: Open) => void,
  thread = threadFor(files),
): void {
  if (!thread) return files.forEach((file) => visit(file));
  thread.on('error', () => undefined).unref();
  const ring = new Ring();
  const taken = new Int32Array(new SharedArrayBuffer(4));
  const { port1: inbox, port2: port } = new MessageChannel();
  const waiting = new Set(files);
  let delivered = 0;
  thread.postMessage({ files, taken, memory: ring.memory, port } satisfies Job, [port]);
  try {
    for (;;) {
      const delivery = receiveMessageOnPort(inbox)?.message as Delivery | undefined;
      const file = files[delivery?.index ?? Atomics.add(taken, 0, 1)];
      if (file === undefined) break;
      waiting.delete(file);
      if (!delivery) visit(file);
      else {
        const { parcel, number } = delivery;
        visit(file, (read) => aboutFile(file, () => read(ring.take(parcel), compilerFor(number))));
        ring.release(parcel);
        delivered++;
      }
    }
    for (const file of waiting) visit(file);
    if (process.env.DUNE_PRUNE_DEBUG)
      console.error(`The second thread decoded ${delivered} of ${files.length} typed trees.`);
  } finally {
    inbox.close();
    void thread.terminate();
  }
}
