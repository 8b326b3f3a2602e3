// Writes what users install into release/. `npm run release -- PLATFORM...` makes only some of the executables.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle, bundleExecutable } from './bundle.js';
import { buildExecutable, platforms, RUNTIME_NOTICE } from './executables.js';
import { packTarball } from './tarball.js';

const root = path.dirname(path.dirname(fileURLToPath(import.meta.url)));
const out = path.join(root, 'release');

async function release(asked, work) {
  const unknown = asked.find((platform) => !(platform in platforms));
  if (unknown)
    throw new Error(`There is no platform ${unknown}. They are ${Object.keys(platforms).join(', ')}.`);
  const write = (name, text) => fs.writeFileSync(path.join(out, name), text);
  fs.rmSync(out, { recursive: true, force: true });
  fs.mkdirSync(out);
  const files = await bundle(root);
  const names = [packTarball(root, files, path.join(work, 'package'), out), 'LICENCES.txt'];
  const own = `==== dune-prune\n\n${fs.readFileSync(path.join(root, 'LICENSE'), 'utf8')}`;
  write('LICENCES.txt', [own, files.get('LICENCES.txt'), RUNTIME_NOTICE].join('\n'));
  const script = path.join(work, 'dune-prune.cjs');
  fs.writeFileSync(script, await bundleExecutable(root));
  for (const platform of asked.length > 0 ? asked : Object.keys(platforms)) {
    const name = buildExecutable(script, platform, path.join(root, 'node_modules/.cache/bun'), out);
    if (name) names.push(name);
    else console.error(`The registry has no runtime for ${platform}, so that is left out.`);
  }
  const sumOf = (name) =>
    createHash('sha256')
      .update(fs.readFileSync(path.join(out, name)))
      .digest('hex');
  write('SHA256SUMS', names.map((name) => `${sumOf(name)}  ${name}\n`).join(''));
  for (const name of [...names, 'SHA256SUMS']) console.log(`release/${name}`);
}

const work = fs.mkdtempSync(path.join(os.tmpdir(), 'dune-prune-release-'));
try {
  await release(process.argv.slice(2), work);
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
} finally {
  fs.rmSync(work, { recursive: true, force: true });
}
