// Our other threads. `scripts/bundle.js` makes a file for each, and `bin/executable.ts` holds them all.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import v8 from 'node:v8';
import { parentPort, Worker, workerData, type WorkerOptions } from 'node:worker_threads';
import { PruneError } from './error.ts';
import { isExecutable } from './installation.ts';

type DeepName = 'deep' | 'compare';

export function startThread(name: 'decoder' | DeepName, options?: WorkerOptions): Worker {
  return new Worker(isExecutable() ? process.argv[1]! : path.join(__dirname, `${name}.js`), options);
}

/** Enough for expressions nested some 100,000 deep. Only the part that is used takes memory. */
const STACK_MB = 256;

/** Names the job of a process that the executable has started in place of a thread. */
export const JOB_VARIABLE = 'DUNE_PRUNE_JOB';

type Reply<Result> = { readonly result: Result } | { readonly error: string };

async function askThread<Result>(name: DeepName, job: unknown): Promise<Reply<Result>> {
  const thread = startThread(name, { workerData: job, resourceLimits: { stackSizeMb: STACK_MB } });
  return ((await once(thread, 'message')) as [Reply<Result>])[0];
}

/** Bun gives every thread a small stack. Only the first of a process can have more, if the system is asked before it starts. */
async function askProcess<Result>(name: DeepName, job: unknown): Promise<Reply<Result>> {
  const raise = `{ ulimit -s ${STACK_MB * 1024} || ulimit -s "$(ulimit -H -s)"; } 2>/dev/null; exec "$0"`;
  // On Windows the size is in the file's header, where `scripts/executables.js` sets it.
  const [program, ...words] =
    process.platform === 'win32' ? [process.execPath] : ['/bin/sh', '-c', raise, process.execPath];
  const env = {
    ...process.env,
    [JOB_VARIABLE]: name,
    BUN_JSC_maxPerThreadStackUsage: String(STACK_MB * 2 ** 20),
  };
  const child = spawn(program, words, { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const stop = (): void => void child.kill('SIGKILL');
  process.prependListener('exit', stop);
  // If it dies before it has read the job, its status says so.
  child.stdin.on('error', () => undefined).end(v8.serialize(job));
  const [reply, ending] = await Promise.all([buffer(child.stdout), once(child, 'close')]);
  process.off('exit', stop);
  if (ending[0] !== 0) throw new Error(`the process for "${name}" ended with ${ending[0] ?? ending[1]}`);
  return v8.deserialize(reply) as Reply<Result>;
}

/** Has a job done with a large stack, by an entry that calls `serve`. */
export async function onDeepThread<Result>(name: DeepName, job: unknown): Promise<Result> {
  const reply = await (isExecutable() ? askProcess : askThread)<Result>(name, job);
  if ('error' in reply) throw new PruneError(reply.error);
  return reply.result;
}

export function serve<Job, Result>(work: (job: Job) => Promise<Result>): void {
  const receive = async (): Promise<Job> =>
    (parentPort ? workerData : v8.deserialize(await buffer(process.stdin))) as Job;
  const send = (reply: Reply<Result>): unknown =>
    parentPort ? parentPort.postMessage(reply) : process.stdout.write(v8.serialize(reply));
  void receive()
    .then(work)
    .then(
      (result) => send({ result }),
      (error: unknown) => {
        if (!(error instanceof PruneError)) throw error;
        send({ error: error.message });
      },
    );
}
