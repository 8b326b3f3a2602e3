import fs from 'node:fs';

/** The text before the first `-- NAME --`, and the files that follow, by name. */
export function readTxtar(file) {
  const [header, ...parts] = fs.readFileSync(file, 'utf8').split(/^-- (.+) --\n/m);
  return {
    header,
    files: Object.fromEntries(parts.flatMap((part, i) => (i % 2 === 0 ? [[part, parts[i + 1]]] : []))),
  };
}
