// The npm package, which is an opam package too.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** `files` are those of dist/, and `work` is an empty folder. Returns the name of the tarball in `out`. */
export function packTarball(root, files, work, out) {
  const read = (name) => fs.readFileSync(path.join(root, name), 'utf8');
  const manifest = JSON.parse(read('package.json'));
  for (const name of ['README.md', 'LICENSE', 'docs'])
    fs.cpSync(path.join(root, name), path.join(work, name), { recursive: true });
  fs.mkdirSync(path.join(work, 'dist'));
  // Bytecode fits one build of Node.js, and opam's repository takes nothing that is compiled.
  for (const [name, contents] of files)
    if (!name.endsWith('.bytecode'))
      fs.writeFileSync(path.join(work, 'dist', name), contents, {
        mode: name === 'dune-prune.js' ? 0o755 : 0o644,
      });
  const opam = read('scripts/dune-prune.opam').replace(/\{\{(\w+)\}\}/g, (_, field) => manifest[field]);
  fs.writeFileSync(path.join(work, 'dune-prune.opam'), opam);
  const published = {
    ...manifest,
    files: [...manifest.files, 'dune-prune.opam'],
    scripts: undefined,
    devDependencies: undefined,
  };
  fs.writeFileSync(path.join(work, 'package.json'), `${JSON.stringify(published, null, 2)}\n`);
  execFileSync('npm', ['pack', '--silent', '--pack-destination', out], { cwd: work });
  return `${manifest.name}-${manifest.version}.tgz`;
}
