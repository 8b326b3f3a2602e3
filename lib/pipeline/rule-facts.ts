// The rule that writes the facts of some stanzas.
import fs from 'node:fs';
import path from 'node:path';
import { PruneError } from '../error.ts';
import type { PackedFile } from '../facts/index.ts';
import { buildFolderOf, stateFolder } from '../wiring/index.ts';
import { factsCache, factsOf, sealedFacts } from './facts.ts';
import { readProbe } from './probe.ts';

/** `pairs` has each stanza's object folder and then its target. */
export async function writeFacts(contextRoot: string, pairs: readonly string[]): Promise<void> {
  if (pairs.length % 2 === 1) throw new PruneError('A facts rule is damaged. Run `dune-prune init`.');
  const contextFolder = path.resolve(contextRoot);
  const listed = pairs.flatMap((objects, i) => (i % 2 === 0 ? { objects, name: pairs[i + 1]! } : []));
  const ruledOut = new Set([...readProbe().keys()].map((id) => `${id}.facts`));
  for (const { name } of listed) if (ruledOut.has(name)) fs.writeFileSync(name, '');
  const wanted = listed.filter(({ name }) => !ruledOut.has(name));
  const cache = factsCache(stateFolder(buildFolderOf(contextFolder)), path.basename(contextFolder));
  const found = await factsOf(wanted, { cache });
  // A typed tree may differ from one checkout to the next, where its facts do not.
  const withoutKey = (file: PackedFile): PackedFile => ({ ...file, key: undefined });
  found.forEach((files, i) => fs.writeFileSync(wanted[i]!.name, sealedFacts(files.map(withoutKey))));
}
