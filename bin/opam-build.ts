// The build step of the opam package. It needs no network, and writes the list of what opam is to install.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { bytecodeName, bytecodeOf } from './bytecode.ts';

if (parseInt(process.versions.node) < 20) {
  console.error(
    `dune-prune needs Node.js 20 or later, and \`node\` is ${process.version}. Its self-contained executable needs none.`,
  );
  process.exit(2);
}

const read = (name: string): string => fs.readFileSync(path.join('dist', name), 'utf8');
const printed = (...words: string[]): Buffer =>
  execFileSync(process.execPath, ['dist/dune-prune.js', ...words]);

/**
 * opam copies files and makes no links. The last line is our digest, since dune watches this file alone. A local switch
 * may be under a package.json that makes this a module.
 */
const command = `#!/usr/bin/env node
const main = '../lib/dune-prune/dune-prune.js';
if (typeof require === 'function') require(main);
else import(main);
${read('dune-prune.js').trimEnd().split('\n').at(-1)}
`;

const made = [
  ['bin', 'dune-prune', command],
  ['lib', bytecodeName(), bytecodeOf(read('main.js'))],
  ['man', 'man1/dune-prune.1', printed('manual')],
  ['share_root', 'bash-completion/completions/dune-prune', printed('completion', 'bash')],
  ['share_root', 'zsh/site-functions/_dune-prune', printed('completion', 'zsh')],
  ['share_root', 'fish/vendor_completions.d/dune-prune.fish', printed('completion', 'fish')],
] as const;

const sections: Record<string, string[]> = {};
const list = (section: string, from: string, to: string): unknown =>
  (sections[section] ??= []).push(`  "${from}" {"${to}"}\n`);

fs.mkdirSync('made', { recursive: true });
made.forEach(([section, to, contents], i) => {
  fs.writeFileSync(`made/${i}`, contents);
  list(section, `made/${i}`, to);
});
for (const name of fs.readdirSync('dist')) if (!name.endsWith('.bytecode')) list('lib', `dist/${name}`, name);
for (const name of ['README.md', 'LICENSE', ...fs.readdirSync('docs').map((page) => `docs/${page}`)])
  list('doc', name, name);
fs.writeFileSync(
  'dune-prune.install',
  Object.entries(sections)
    .map(([section, files]) => `${section}: [\n${files.join('')}]\n`)
    .join(''),
);
