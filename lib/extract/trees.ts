import fs from 'node:fs';
import path from 'node:path';

/** The `.cmt` and `.cmti` files in a stanza's object folder, sorted. */
export function typedTreesIn(folder: string): string[] {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return names
    .filter((name) => /\.cmti?$/.test(name))
    .sort()
    .map((name) => path.join(folder, name));
}
