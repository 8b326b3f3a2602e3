// The facts of a whole stanza.
import fs from 'node:fs';
import path from 'node:path';
import type { Compiled, StanzaFacts } from '../facts/index.ts';

/** The `.cmt` and `.cmti` files in a stanza's object folder, sorted. */
export function typedTreesIn(folder: string): string[] {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return names
    .filter((name) => /\.cmti?$/.test(name))
    .sort()
    .map((name) => path.join(folder, name));
}

export function combine(results: readonly (Compiled | undefined)[]): StanzaFacts {
  const compiled = results.filter((result) => result !== undefined);
  return {
    files: compiled.map(({ facts }) => facts),
    loadPath: [...new Set(compiled.flatMap(({ loadPath }) => loadPath))],
    derived: compiled.find(({ derived }) => derived)?.derived,
  };
}
