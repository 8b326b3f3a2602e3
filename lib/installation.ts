// The files of the installed package, which `scripts/build.js` makes.
import path from 'node:path';
import { Worker, type WorkerOptions } from 'node:worker_threads';

/** The bundler puts a digest of all our code here. */
declare const BUNDLE_DIGEST: string;

/** Changes with our own code. */
export function ownVersion(): string {
  return BUNDLE_DIGEST;
}

export function startThread(name: 'decoder' | 'deep', options?: WorkerOptions): Worker {
  return new Worker(path.join(__dirname, `${name}.js`), options);
}
