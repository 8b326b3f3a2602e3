// Reads the summary of an installed `.cmt` file, or recalls it.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { PruneError, systemCode } from '../error.ts';
import { readCompiled } from '../extract/index.ts';
import { ownVersion } from '../installation.ts';
import { summarise, type Summary } from './summary.ts';

/** Where texts are kept between runs. One is given back only under the key that it was stored with. */
export interface Shelf {
  recall(name: string, key: string): string | undefined;
  remember(name: string, key: string, text: string): void;
}

function digestOf(contents: string | Buffer): string {
  return createHash('md5').update(contents).digest('hex');
}

/** There is none for a file that is missing, or that cannot be read. That is no error: the worst is assumed. */
export function readSummary(file: string, shelf: Shelf | undefined): Summary | undefined {
  let summary: Summary | undefined;
  let name: string, key: string;
  try {
    [name, key] = [
      `${path.basename(file)}.${digestOf(file)}`,
      ownVersion() + digestOf(fs.readFileSync(file)),
    ];
    const known = shelf?.recall(name, key);
    if (known) return JSON.parse(known) as Summary;
    const facts = readCompiled(file)?.facts;
    summary = facts && summarise(facts);
  } catch (error) {
    if (error instanceof PruneError || systemCode(error)) return undefined;
    throw error;
  }
  if (summary) shelf?.remember(name, key, JSON.stringify(summary));
  return summary;
}
