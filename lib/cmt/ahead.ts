// Reads many typed trees while a second thread decodes ahead. Only decoding is shared out: each thread that
// walked trees would have to wait for V8 to compile the walk, and then send its results back.
import fs from 'node:fs';
import os from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { startThread } from '../installation.ts';
import { compilerFor } from './compilers.ts';
import { aboutFile, type Open, readCmt } from './file.ts';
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

/** A thread takes about as long to start as this many bytes take to decode. */
const WORTH_A_THREAD = 2 * 2 ** 20;

/** Calls `visit` once for each file, in no fixed order.  */
export function forEachCmt(files: readonly string[], visit: (file: string, open: Open) => void): void {
  const sizes = new Map(files.map((file) => [file, fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0]));
  // The largest come first, so that neither thread is left alone with one at the end.
  const order = files.toSorted((a, b) => sizes.get(b)! - sizes.get(a)!);
  const waiting = new Set(order);
  const visitHere = (file: string): void => {
    waiting.delete(file);
    visit(file, (read) => readCmt(file, read));
  };
  const total = [...sizes.values()].reduce((sum, size) => sum + size, 0);
  if (total < WORTH_A_THREAD || os.availableParallelism() < 2) return order.forEach(visitHere);

  const ring = new Ring();
  const taken = new Int32Array(new SharedArrayBuffer(4));
  const { port1: inbox, port2: port } = new MessageChannel();
  const job: Job = { files: order, taken, memory: ring.memory, port };
  // The thread only ever saves time. Whatever it does not deliver is read here, where errors are reported.
  const thread = startThread('decoder', { workerData: job, transferList: [port] }).on(
    'error',
    () => undefined,
  );
  try {
    for (;;) {
      const delivery = receiveMessageOnPort(inbox)?.message as Delivery | undefined;
      const file = order[delivery?.index ?? Atomics.add(taken, 0, 1)];
      if (file === undefined) return waiting.forEach(visitHere);
      if (!delivery) visitHere(file);
      else {
        waiting.delete(file);
        visit(file, (read) =>
          aboutFile(file, () => read(ring.take(delivery.parcel), compilerFor(delivery.number))),
        );
        ring.release(delivery.parcel);
      }
    }
  } finally {
    inbox.close();
    void thread.terminate();
  }
}
