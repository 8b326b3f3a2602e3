// What `@prune` last offered. Promoting a part of it can leave a project that does not compile.
import fs from 'node:fs';
import path from 'node:path';
import { digest } from '../digest.ts';
import { Sources } from '../program/index.ts';
import type { Texts } from '../verify/index.ts';
import { recall, remember } from '../wiring/index.ts';

/** By file, the digest of what it held and the text that was offered. */
type Offered = readonly (readonly [file: string, before: string, text: string])[];

const FORMAT = 'offer 1';

const fileIn = (state: string): string => path.join(state, 'offered');

export function noteOffer(state: string, texts: Texts, sources: Sources): void {
  const offered: Offered = [...texts].map(([file, text]) => [file, digest(sources.get(file).text), text!]);
  remember(fileIn(state), FORMAT, offered);
}

/** The rest of an offer of which some files have been promoted, and the others are as they were. */
export function restOfOffer(root: string, state: string, sources: Sources): Texts | undefined {
  const offered = recall<Offered>(fileIn(state), FORMAT) ?? [];
  if (!offered.every(([file]) => fs.existsSync(path.join(root, file)))) return undefined;
  const rest = offered.filter(([file, , text]) => sources.get(file).text !== text);
  const isHalfway = rest.length > 0 && rest.length < offered.length;
  return isHalfway && rest.every(([file, before]) => digest(sources.get(file).text) === before)
    ? new Map(rest.map(([file, , text]) => [file, text]))
    : undefined;
}
