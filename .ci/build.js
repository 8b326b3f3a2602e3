// Bundles the command into dist/. The bundle holds its dependencies, and starts sooner than their many files would.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = path.dirname(path.dirname(fileURLToPath(import.meta.url)));
const at = (file) => path.join(root, file);
const modified = (file) => fs.statSync(at(file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// A fresh clone has no packages, and nor has the one that `npm install -g GIT_URL` makes.
if (
  process.env.npm_lifecycle_event === 'prepare'
    ? !modified('node_modules/esbuild')
    : modified('node_modules/.package-lock.json') + 5000 < modified('package-lock.json')
) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_config_(global|prefix|location|dry_run)/i.test(name),
    ),
  );
  const install = spawnSync('npm ci --include=dev --ignore-scripts', {
    cwd: root,
    env,
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  if (install.status !== 0) process.exit(2);
}

const { build } = await import('esbuild');
const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: { 'dune-prune': 'bin/dune-prune.ts', worker: 'lib/facts/worker.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  minifyWhitespace: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  loader: { '.sexp': 'text' },
  // Some dependencies are CommonJS, and ask for Node's own modules with `require`.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  metafile: true,
  write: false,
});

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
);
const licences = [...packages].sort().map((folder) => {
  const file = fs.readdirSync(at(folder)).find((name) => /^licen[cs]e/i.test(name));
  const text = file
    ? fs.readFileSync(at(`${folder}/${file}`), 'utf8')
    : JSON.parse(fs.readFileSync(at(`${folder}/package.json`), 'utf8')).license;
  return `==== ${folder.replace(/^.*node_modules\//, '')}\n\n${text}\n`;
});

// Files that have not changed are left alone, so that a run which is under way does not lose them.
const wanted = new Map([
  ...outputFiles.map((file) => [file.path, file.text]),
  [at('dist/LICENCES.txt'), licences.join('\n')],
]);
fs.mkdirSync(at('dist'), { recursive: true });
for (const [file, text] of wanted) {
  if (!fs.existsSync(file) || fs.readFileSync(file, 'utf8') !== text)
    fs.writeFileSync(file, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
}
for (const name of fs.readdirSync(at('dist')))
  if (!wanted.has(at(`dist/${name}`))) fs.rmSync(at(`dist/${name}`));

// For `npm install -g GIT_URL`, npm prepares its temporary clone with a second global install, which leaves a
// link to that clone where the package is about to be unpacked. The clone is then deleted, package and all.
if (/[\\/]_cacache[\\/]tmp[\\/]git-clone/.test(root) && process.env.npm_config_global_prefix) {
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const place = path.join(process.env.npm_config_global_prefix, modules, 'dune-prune');
  if (
    fs.lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() &&
    fs.existsSync(place) &&
    fs.realpathSync(place) === root
  ) {
    fs.unlinkSync(place);
    fs.mkdirSync(place);
  }
}
