// Our own folder inside dune's build folder, and the lock on it.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { digest, DIGEST_LENGTH } from '../digest.ts';
import { PruneError, systemCode } from '../error.ts';

/** dune leaves a name with a leading dot alone, and `dune clean` removes it with the rest. */
export function stateFolder(buildFolder: string): string {
  return path.join(buildFolder, '.dune-prune');
}

/** The build folder, from that of a context as a rule sees it. */
export function buildFolderOf(contextFolder: string): string {
  // From (lang dune 3.24) every rule runs in a sandbox, which is `.sandbox/DIGEST` in the build folder.
  return path.dirname(contextFolder).replace(/[\\/]\.sandbox[\\/][^\\/]+$/, '');
}

function readIfThere(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes(systemCode(error) ?? '')) return undefined;
    throw error;
  }
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
  // A process that was killed still answers until its parent has collected it.
  return !/\) Z /.test(readIfThere(`/proc/${pid}/stat`)?.toString() ?? '');
}

const swept = new Set<string>();

/** Removes what runs that were killed had half written in a folder. */
function sweep(folder: string): void {
  if (swept.has(folder)) return;
  swept.add(folder);
  for (const name of fs.readdirSync(folder)) {
    const writer = /\.(\d+)\.partial$/.exec(name)?.[1];
    if (writer && !isRunning(Number(writer))) fs.rmSync(path.join(folder, name), { force: true });
  }
}

/** On Windows a file cannot be replaced while an editor, a scanner or another run has it open. That is seldom for long. */
export function replaceFile(from: string, to: string): void {
  for (let pause = 10; ; pause *= 2) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (pause > 1000 || !['EPERM', 'EACCES', 'EBUSY'].includes(systemCode(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** Writes a file so that it is never seen in part. */
export function writeWhole(file: string, contents: string | Buffer): void {
  const partial = `${file}.${process.pid}.partial`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  sweep(path.dirname(file));
  try {
    fs.writeFileSync(partial, contents);
    replaceFile(partial, file);
  } finally {
    fs.rmSync(partial, { force: true });
  }
}

/** After a power cut even a renamed file can be torn, so a digest comes first and vouches for the rest. */
export function sealed(key: string, contents: Buffer): Buffer {
  return Buffer.concat([Buffer.from(digest(key, contents)), contents]);
}

export function storeSealed(file: string, key: string, contents: Buffer): void {
  writeWhole(file, sealed(key, contents));
}

/** The bytes that were stored under a key, if they are whole. */
export function readSealed(file: string, key: string): Buffer | undefined {
  const stored = readIfThere(file);
  const contents = stored?.subarray(DIGEST_LENGTH);
  return contents && stored!.toString('latin1', 0, DIGEST_LENGTH) === digest(key, contents)
    ? contents
    : undefined;
}

export function remember(file: string, key: string, value: unknown): void {
  storeSealed(file, key, Buffer.from(JSON.stringify(value)));
}

/** The value that was remembered under a key, if it is whole. */
export function recall<T>(file: string, key: string): T | undefined {
  const text = readSealed(file, key)?.toString();
  return text === undefined ? undefined : (JSON.parse(text) as T);
}

/** The process that holds a lock, or nothing once this one has taken it. */
function tryLock(file: string): number | undefined {
  for (;;) {
    try {
      fs.writeFileSync(file, String(process.pid), { flag: 'wx' });
      return undefined;
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw error;
    }
    const [text, written] = [readIfThere(file)?.toString(), fs.statSync(file, { throwIfNoEntry: false })];
    if (text === undefined || !written) continue;
    const holder = Number(text);
    // An empty file is a lock that is being taken, unless it has been empty for a while.
    const isHeld =
      holder > 0 ? holder !== process.pid && isRunning(holder) : Date.now() - written.mtimeMs < 2000;
    if (isHeld) return holder;
    // The holder may have ended in good order just now, and another run have taken its place.
    if (readIfThere(file)?.toString() === text) fs.rmSync(file, { force: true });
  }
}

const PATIENCE_MINUTES = 30;

/** Does some work that no other run may do at the same time, after waiting for its turn. */
export async function exclusively<T>(
  state: string,
  name: string,
  onWait: (holder: number) => void,
  work: () => T | Promise<T>,
): Promise<T> {
  const file = path.join(state, `${name}.lock`);
  fs.mkdirSync(state, { recursive: true });
  const deadline = Date.now() + PATIENCE_MINUTES * 60_000;
  for (let waits = 0, holder; (holder = tryLock(file)) !== undefined; await setTimeout(25)) {
    if (waits++ === 0) onWait(holder);
    if (Date.now() > deadline)
      throw new PruneError(
        `Process ${holder} has held ${file} for too long. If it is no dune-prune, delete that file.`,
      );
  }
  const release = (): void => fs.rmSync(file, { force: true });
  process.on('exit', release);
  try {
    return await work();
  } finally {
    process.off('exit', release);
    release();
  }
}
