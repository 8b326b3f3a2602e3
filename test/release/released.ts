// The files of `npm run release`, and the README's lines that install them.
import fs from 'node:fs';
import path from 'node:path';
import * as assert from 'uvu/assert';
import { assertHolds, pruned, sample } from '../commands/sample.ts';
import { checkout, Project } from '../project.ts';

export const release = path.join(checkout, 'release');

/** A user's machine, with the release at hand and no dune-prune on PATH. */
export function newUser(PATH = process.env.PATH) {
  const machine = new Project({});
  const HOME = machine.path('my home');
  fs.mkdirSync(HOME);
  const env = { HOME, PATH: `${HOME}/.local/bin:${PATH}`, npm_config_offline: 'true' };
  const lines = fs.readFileSync(path.join(checkout, 'README.md'), 'utf8').split('\n');
  const install = (start, more = {}) =>
    machine.ok(`cd "${release}" && ${lines.find((line) => line.startsWith(start))}`, { ...env, ...more });
  return { machine, env, install };
}

/** `within` starts each command. */
export function assertPrunes(env, within = '', files = {}) {
  const project = new Project({ ...sample, ...files });
  project.ok(`${within} dune-prune init`, env);
  assert.match(project.run(`${within} dune build @prune`, env).output, 'To remove: 2 values, 1 export');
  project.ok(`dune promote && ${within} dune build @prune`, env);
  assertHolds(project, pruned);
  return project;
}
