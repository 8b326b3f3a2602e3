// The files of dist/, by name. The bundles hold their dependencies, and start sooner than many files would.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { build, transform } from 'esbuild';

const entryPoints = {
  'dune-prune': 'bin/dune-prune.ts',
  main: 'bin/main.ts',
  'opam-build': 'bin/opam-build.ts',
  decoder: 'lib/cmt/decoder-thread.ts',
  deep: 'lib/extract/deep-thread.ts',
  compare: 'lib/verify/compare-thread.ts',
};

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

async function importTypeScript(file) {
  const { code } = await transform(fs.readFileSync(file, 'utf8'), { loader: 'ts' });
  return import(`data:text/javascript,${encodeURIComponent(code)}`);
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

function compile(root, entryPoints, define) {
  return build({
    absWorkingDir: root,
    entryPoints,
    define,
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
}

const digestOf = (files) =>
  files.reduce((hash, { text }) => hash.update(text), createHash('md5')).digest('hex');

/** The one script that the self-contained executable runs. */
export async function bundleExecutable(root) {
  const { outputFiles } = await compile(root, ['bin/executable.ts'], { IS_EXECUTABLE: 'true' });
  return `"use strict";const BUNDLE_DIGEST="${digestOf(outputFiles)}";${outputFiles[0].text}`;
}

export async function bundle(root) {
  const { outputFiles, metafile } = await compile(root, entryPoints, { IS_EXECUTABLE: 'false' });
  const digest = digestOf(outputFiles);
  const texts = Object.fromEntries(outputFiles.map((file) => [path.basename(file.path), file.text]));
  const { bytecodeName, bytecodeOf } = await importTypeScript(path.join(root, 'bin/bytecode.ts'));
  // bin/dune-prune.ts calls this function.
  const main = `(function(require,__dirname){"use strict";const BUNDLE_DIGEST="${digest}";${texts['main.js']}})`;
  return new Map(
    Object.entries({
      ...texts,
      'main.js': main,
      [bytecodeName()]: bytecodeOf(main),
      // dune runs a rule again when its command's file changes, and looks at no other file of ours.
      'dune-prune.js': `${texts['dune-prune.js']}// ${digest}\n`,
      'package.json': '{ "type": "commonjs" }\n',
      'LICENCES.txt': licencesOf(root, Object.keys(metafile.inputs)),
    }),
  );
}
