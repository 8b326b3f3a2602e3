// Reads the summary of an installed `.cmt` file, or recalls it.
import fs from 'node:fs';
import path from 'node:path';
import { digest } from '../digest.ts';
import { PruneError, systemCode } from '../error.ts';
import { readCompiled } from '../extract/index.ts';
import { pack, unpack } from '../facts/index.ts';
import { ownVersion } from '../installation.ts';
import { summarise, type Summary } from './summary.ts';

/** Where bytes are kept between runs. They are given back only under the key that they were stored with. */
export interface Shelf {
  recall(name: string, key: string): Buffer | undefined;
  remember(name: string, key: string, bytes: Buffer): void;
}

/** There is none for a file that is missing, or that cannot be read. That is no error: the worst is assumed. */
export function readSummary(file: string, shelf: Shelf): Summary | undefined {
  let summary: Summary | undefined;
  let name: string, key: string;
  try {
    [name, key] = [`${path.basename(file)}.${digest(file)}`, ownVersion() + digest(fs.readFileSync(file))];
    const known = shelf.recall(name, key);
    if (known) return unpack<Summary>(known);
    const facts = readCompiled(file)?.facts;
    summary = facts && summarise(facts);
  } catch (error) {
    if (error instanceof PruneError || systemCode(error)) return undefined;
    throw error;
  }
  if (summary) shelf.remember(name, key, pack(summary));
  return summary;
}
