// Builds the command into dist/.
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

const files = await (await import('./bundle.js')).bundle(root);
fs.mkdirSync(at('dist'), { recursive: true });
// Each file is replaced in one step, so that a run which is under way never reads half of one.
for (const [name, contents] of files) {
  const partial = at(`dist/.${process.pid}`);
  fs.writeFileSync(partial, contents, { mode: name === 'dune-prune.js' ? 0o755 : 0o644 });
  fs.renameSync(partial, at(`dist/${name}`));
}
for (const name of fs.readdirSync(at('dist')))
  if (!files.has(name) && name[0] !== '.') fs.rmSync(at(`dist/${name}`), { force: true });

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
