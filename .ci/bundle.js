// The files of dist/, by name. The bundles hold their dependencies, and start sooner than many files would.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';
import { build } from 'esbuild';

/** These are run by Node.js. */
const SCRIPTS = {
  'dune-prune': 'bin/dune-prune.ts',
  decoder: 'lib/cmt/decoder-thread.ts',
  deep: 'lib/facts/deep-thread.ts',
};
/** These are run by bin/dune-prune.ts, each as one function with its bytecode. */
const PROGRAMS = { main: 'bin/main.ts', facts: 'bin/facts.ts' };

/** V8 reads JSON several times faster than the same data as code. */
const jsonAsText = {
  name: 'json-as-text',
  setup(bundler) {
    bundler.onLoad({ filter: /layouts.\d+\.json$/ }, ({ path: file }) => {
      const compact = JSON.stringify(JSON.parse(fs.readFileSync(file, 'utf8')));
      return { contents: `export default JSON.parse(${JSON.stringify(compact)});` };
    });
  },
};

/** The bytecode of every function in a script. V8 would otherwise compile each only when it is first called. */
function bytecodeOf(text) {
  v8.setFlagsFromString('--no-lazy');
  const script = new vm.Script(text);
  // The data is stamped with the flags in force, which must be those of an ordinary run.
  v8.setFlagsFromString('--lazy');
  return script.createCachedData();
}

function licencesOf(root, inputs) {
  const packages = new Set(
    inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  const licences = [...packages].sort().map((folder) => {
    const read = (name) => fs.readFileSync(path.join(root, folder, name), 'utf8');
    const file = fs.readdirSync(path.join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    const text = file ? read(file) : JSON.parse(read('package.json')).license;
    return `==== ${folder.replace(/^.*node_modules\//, '')}\n\n${text}\n`;
  });
  return licences.join('\n');
}

export async function bundle(root) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: { ...SCRIPTS, ...PROGRAMS },
    outdir: 'dist',
    bundle: true,
    minifyWhitespace: true,
    legalComments: 'none',
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    loader: { '.sexp': 'text' },
    plugins: [jsonAsText],
    metafile: true,
    write: false,
  });
  const digest = outputFiles.reduce((hash, { text }) => hash.update(text), createHash('md5')).digest('hex');
  const files = new Map([
    ['package.json', '{ "type": "commonjs" }\n'],
    ['LICENCES.txt', licencesOf(root, Object.keys(metafile.inputs))],
  ]);
  for (const output of outputFiles) {
    const name = path.basename(output.path, '.js');
    const text = output.text.replace(/\bBUNDLE_DIGEST\b/, `"${digest}"`);
    const script = name in PROGRAMS ? `(function(require,__dirname){"use strict";${text}})` : text;
    files.set(`${name}.js`, script);
    if (name in PROGRAMS) files.set(`${name}.bytecode`, bytecodeOf(script));
  }
  return files;
}
