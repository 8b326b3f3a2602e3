// A dune project in a scratch folder, and the commands that a user would run in it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';

export const checkout = path.dirname(path.dirname(fileURLToPath(import.meta.url)));

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'dune-prune-test-')));
process.on('exit', () => process.env.KEEP_PROJECTS || fs.rmSync(scratch, { recursive: true, force: true }));

/** `npm test` installs the package and names its folder. A test file that is run alone uses the bundle. */
function commandFolder() {
  if (process.env.DUNE_PRUNE_TEST_BIN) return process.env.DUNE_PRUNE_TEST_BIN;
  fs.mkdirSync(path.join(scratch, 'bin'));
  fs.symlinkSync(path.join(checkout, 'dist/dune-prune.js'), path.join(scratch, 'bin/dune-prune'));
  return path.join(scratch, 'bin');
}

export const environment = {
  ...process.env,
  PATH: commandFolder() + path.delimiter + process.env.PATH,
  DUNE_CACHE: 'disabled',
  // Nothing here uses the network, and reading certificates more than doubles the time that Node.js takes to start.
  NODE_EXTRA_CA_CERTS: undefined,
};

function versionOf(command) {
  const [major, minor] = spawnSync(command, { shell: true, encoding: 'utf8' }).stdout.split('.').map(Number);
  return { text: `${major}.${minor}`, number: 100 * major + minor };
}

export const ocaml = versionOf('ocamlc -version');
export const dune = versionOf('dune --version');

export function succeeds(command) {
  return spawnSync(command, { shell: true, stdio: 'ignore' }).status === 0;
}

export class Project {
  /** It gets a dune-project, and a library `lib` and a program `bin/main.ml` need no dune file. */
  constructor(files, folder = 'project') {
    this.root = path.join(fs.mkdtempSync(path.join(scratch, 'p')), folder);
    const has = (prefix) => Object.keys(files).some((name) => name.startsWith(prefix));
    const project = files['dune-project'] ?? '';
    this.write({
      ...(has('lib/') && { 'lib/dune': '(library (name lib))\n' }),
      ...(has('bin/') && {
        'bin/dune': `(executable (name main)${has('lib/') ? ' (libraries lib)' : ''})\n`,
      }),
      ...files,
      'dune-project': project.startsWith('(lang') ? project : `(lang dune ${dune.text})\n${project}`,
    });
  }

  path(name) {
    return path.join(this.root, name);
  }

  write(files) {
    for (const [name, contents] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), contents);
    }
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  /** Runs a shell command. `output` is both of its streams. */
  run(command, env = {}) {
    const options = {
      cwd: this.root,
      env: { ...environment, ...env },
      shell: true,
      input: '',
      timeout: 600_000,
      maxBuffer: 2 ** 28,
    };
    const { status, stdout, stderr } = spawnSync(command, { ...options, encoding: 'utf8' });
    return { status, stdout, stderr, output: stdout + stderr };
  }

  /** Runs a command that must succeed. */
  ok(command, env = {}) {
    const result = this.run(command, env);
    assert.is(result.status, 0, `\`${command}\` failed in ${this.root}:\n${result.output}`);
    return result;
  }

  /** The findings of `dune-prune show`. */
  findings(flags = '') {
    return JSON.parse(this.ok(`dune-prune show --format json ${flags}`).stdout).findings;
  }
}
