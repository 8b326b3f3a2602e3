// Writes the layout table of a compiler: `npm run layout -- "$(ocamlc -where)"`.
import fs from 'node:fs';
import path from 'node:path';
import { layoutsBefore } from './compilers.ts';
import { deriveLayout } from './derive.ts';
import { bindVocabulary } from './vocabulary.ts';

const stdlib = process.argv[2] ?? '.';
const number = fs.readFileSync(path.join(stdlib, 'stdlib.cmi')).toString('latin1', 9, 12);
const layout = deriveLayout(path.join(stdlib, 'compiler-libs'));
bindVocabulary(layout, layoutsBefore(number));
const rows = Object.keys(layout)
  .sort()
  .map((name) => `${JSON.stringify(name)}:${JSON.stringify(layout[name])}`);
fs.writeFileSync(new URL(`layouts/${number}.json`, import.meta.url), `{\n${rows.join(',\n')}\n}\n`);
console.log(`Wrote lib/cmt/layouts/${number}.json. List it in lib/cmt/compilers.ts.`);
