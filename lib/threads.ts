// Our other threads. `scripts/bundle.js` makes a file for each.
import { once } from 'node:events';
import path from 'node:path';
import { parentPort, Worker, workerData, type WorkerOptions } from 'node:worker_threads';
import { PruneError } from './error.ts';

export function startThread(name: 'decoder' | 'deep' | 'compare', options?: WorkerOptions): Worker {
  return new Worker(path.join(__dirname, `${name}.js`), options);
}

/** Enough for expressions nested some 100,000 deep. Only the part that is used takes memory. */
const STACK_MB = 256;

type Reply<Result> = { readonly result: Result } | { readonly error: string };

/** Has a job done by a thread with a large stack, whose entry calls `serve`. */
export async function onDeepThread<Result>(name: 'deep' | 'compare', job: unknown): Promise<Result> {
  const thread = startThread(name, { workerData: job, resourceLimits: { stackSizeMb: STACK_MB } });
  const [reply] = (await once(thread, 'message')) as [Reply<Result>];
  if ('error' in reply) throw new PruneError(reply.error);
  return reply.result;
}

export function serve<Job, Result>(work: (job: Job) => Promise<Result>): void {
  const send = (reply: Reply<Result>): void => parentPort!.postMessage(reply);
  void work(workerData as Job).then(
    (result) => send({ result }),
    (error: unknown) => {
      if (!(error instanceof PruneError)) throw error;
      send({ error: error.message });
    },
  );
}
