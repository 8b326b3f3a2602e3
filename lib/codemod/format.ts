// Keeps formatted files formatted. Line ends do not count, since git may have changed them.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { atoms, isOnPath, isWithin, projectStanzas, type Workspace } from '../dune/index.ts';
import { withLineEndsOf } from '../source/index.ts';

function usesOcamlformat(root: string, file: string): boolean {
  const parts = file.split('/');
  return parts.some((_, i) => fs.existsSync(path.join(root, ...parts.slice(0, i), '.ocamlformat')));
}

function formatted(root: string, file: string, text: string): string | Error {
  // A large process takes long to fork, even for a program that is not there.
  if (!isOnPath('ocamlformat')) return new Error('ocamlformat is not on PATH');
  const kind = file.endsWith('.mli') ? '--intf' : '--impl';
  const run = spawnSync('ocamlformat', [kind, `--name=${file}`, '-'], {
    cwd: root,
    input: Buffer.from(text, 'latin1'),
    maxBuffer: 2 ** 30,
  });
  if (run.error) return run.error;
  return run.status === 0
    ? withLineEndsOf(text, run.stdout.toString('latin1'))
    : new Error(run.stderr.toString().trim().replace(/\s+/g, ' '));
}

/** The new text of a file, formatted if the old one was. An error says why ocamlformat could not tell. */
export function keepFormat(root: string, file: string, before: string, after: string): string | Error {
  if (!usesOcamlformat(root, file)) return after;
  const result = formatted(root, file, after);
  if (result instanceof Error || result === after) return result;
  return formatted(root, file, before) === before ? result : after;
}

/** The same for a dune file. Its format depends on the language version of the project that it is in. */
export function keepDuneFormat(
  { root, folders }: Workspace,
  file: string,
  before: string,
  after: string,
): string {
  const { project } = folders.findLast((folder) => isWithin(file, folder.path))!;
  const [, , version] = atoms(projectStanzas(root, project).slice(0, 1));
  const byDune = (text: string): string | undefined => {
    const flags = version ? [`--dune-version=${version}`] : [];
    const run = spawnSync('dune', ['format-dune-file', ...flags], {
      input: Buffer.from(text, 'latin1'),
      cwd: os.tmpdir(),
    });
    return run.status === 0 ? withLineEndsOf(text, run.stdout.toString('latin1')) : undefined;
  };
  return (byDune(before) === before ? byDune(after) : undefined) ?? after;
}
