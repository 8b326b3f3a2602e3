// Makes a fresh clone ready for `npm start` and `npm test`: OCaml, dune, the npm packages and the bundle.
import { spawnSync } from 'node:child_process';

const has = (program, flag) => spawnSync(program, [flag]).status === 0;
const missing = [
  ...(has('ocamlc', '-version') ? [] : ['ocaml', 'ocaml-findlib']),
  ...(has('dune', '--version') ? [] : ['ocaml-dune']),
];

if (missing.length > 0) {
  const command = `apt-get update && apt-get install -y --no-install-recommends ${missing.join(' ')}`;
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  if (process.getuid?.() !== 0 || spawnSync(command, { shell: true, stdio: 'inherit', env }).status !== 0) {
    console.error(`OCaml and dune are needed. On Debian or Ubuntu, run:\n\n  sudo sh -c '${command}'\n`);
    process.exit(2);
  }
}

await import('./build.js');
