// Ways to tell that something has changed.
import { createHash } from 'node:crypto';
import fs from 'node:fs';

export const DIGEST_LENGTH = 32;

/** In hexadecimal. Most processors compute SHA-256 themselves, which makes it quicker than MD5. */
export function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex').slice(0, DIGEST_LENGTH);
}

/** Changes whenever a file is written or replaced. It is empty for one that is missing. */
export function stampOf(file: string): string {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';
}
