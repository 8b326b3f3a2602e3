// Extracts the facts of many files on several cores.
import fs from 'node:fs';
import os from 'node:os';
import { Worker } from 'node:worker_threads';
import { loadZstd } from '../cmt/zstd.ts';
import { PruneError } from '../error.ts';
import type { Compiled } from './facts.ts';
import { readCompiled, TooDeep } from './stanza.ts';

export interface Job {
  readonly files: readonly string[];
  /** How many files have been taken, shared between the threads. */
  readonly taken: Int32Array;
}

export interface Reply {
  readonly index: number;
  readonly json?: string;
  readonly error?: string;
}

/** Enough for expressions nested some 100,000 deep. Only the part that is used takes memory. */
const STACK_MB = 256;
/** A thread takes about as long to start and warm up as this many bytes take to read. */
const BYTES_PER_THREAD = 3 * 2 ** 20;
const MAX_THREADS = 4;

type Results = Map<string, Compiled | undefined>;

/** Starts a thread on a job. */
function help(job: Job, results: Results): Promise<void> {
  const worker = new Worker(new URL('worker.js', import.meta.url), {
    workerData: job,
    resourceLimits: { stackSizeMb: STACK_MB },
  });
  return new Promise((resolve, reject) => {
    worker.on('message', ({ index, json, error }: Reply) => {
      if (json === undefined) reject(new PruneError(error));
      else results.set(job.files[index]!, (JSON.parse(json) as Compiled | null) ?? undefined);
    });
    worker.on('error', reject);
    worker.on('exit', () => resolve());
  });
}

function jobOf(files: readonly string[]): Job {
  return { files, taken: new Int32Array(new SharedArrayBuffer(4)) };
}

/** `inParallel` is off under dune, which runs the rules of several stanzas at once. */
export async function readAll(files: readonly string[], inParallel: boolean): Promise<Results> {
  const sizes = new Map(files.map((file) => [file, inParallel ? fs.statSync(file).size : 0]));
  const total = [...sizes.values()].reduce((sum, size) => sum + size, 0);
  // The largest come first, so that no thread is left alone with one at the end.
  const job = jobOf(files.toSorted((a, b) => sizes.get(b)! - sizes.get(a)!));
  const results: Results = new Map();
  const helpers = Math.min(os.availableParallelism(), MAX_THREADS, Math.ceil(total / BYTES_PER_THREAD)) - 1;
  const helping = Promise.all(Array.from({ length: helpers }, () => help(job, results)));
  helping.catch(() => Atomics.store(job.taken, 0, files.length));
  const deep: string[] = [];
  await loadZstd();
  for (let index; (index = Atomics.add(job.taken, 0, 1)) < files.length;) {
    try {
      results.set(job.files[index]!, readCompiled(job.files[index]!));
    } catch (error) {
      if (!(error instanceof TooDeep)) throw error;
      deep.push(job.files[index]!);
    }
  }
  await helping;
  if (deep.length > 0) await help(jobOf(deep), results);
  return results;
}
