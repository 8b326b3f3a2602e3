import fs from 'node:fs';
import path from 'node:path';
import { PruneError } from '../error.ts';
import { readText } from '../source/index.ts';
import { realPath, toPosix } from './paths.ts';
import { atoms, fault, field, fieldAtoms, head, lists, parseSexps, type Sexp, tail } from './sexp.ts';

/** The workspace around a folder, by dune's rule: the outermost `dune-workspace`, or else the outermost project. */
export function findRoot(from: string): string {
  const ancestors = [realPath(from)];
  while (path.dirname(ancestors[0]!) !== ancestors[0]) ancestors.unshift(path.dirname(ancestors[0]!));
  for (const marker of ['dune-workspace', 'dune-project']) {
    const root = ancestors.find((folder) => fs.existsSync(path.join(folder, marker)));
    if (root) return root;
  }
  throw new PruneError(
    `There is no dune-project file in ${from} or above it. Run this inside a dune project.`,
  );
}

/** Reads a file of s-expressions by its path from the root. */
export function readSexps(root: string, file: string): Sexp[] {
  return parseSexps(readText(path.join(root, file), file), file);
}

/** The `(lang dune X.Y)` of the project in a folder, or of the workspace, as 100 X + Y. */
export function languageVersion(root: string): number {
  const file = fs.existsSync(path.join(root, 'dune-project')) ? 'dune-project' : 'dune-workspace';
  const [first] = readSexps(root, file);
  const version = /^lang dune (\d+)\.(\d+)$/.exec(atoms(first ? [first] : []).join(' '));
  if (!version) throw fault(first ?? { file, line: 1, column: 0 }, 'the first line must be (lang dune X.Y).');
  return 100 * Number(version[1]) + Number(version[2]);
}

export function projectStanzas(root: string, project: string): Sexp[] {
  const file = path.posix.join(project, 'dune-project');
  return fs.existsSync(path.join(root, file)) ? readSexps(root, file) : [];
}

function workspaceStanzas(root: string): Sexp[] {
  return fs.existsSync(path.join(root, 'dune-workspace')) ? readSexps(root, 'dune-workspace') : [];
}

/** Whether dune builds the workspace's dependencies itself. A lock folder anywhere else is only data. */
export function hasLockFolder(root: string): boolean {
  const named = workspaceStanzas(root)
    .flatMap(lists)
    .filter((list) => head(list) === 'lock_dir')
    .flatMap((list) => atoms(tail(field(list, 'path') ?? list)));
  return ['dune.lock', ...named].some((folder) => fs.existsSync(path.join(root, folder, 'lock.dune')));
}

export interface BuildContext {
  readonly name: string;
  readonly profile: string;
  /** dune defines `@check` only in Merlin's context, and this one is not that. */
  readonly lacksCheck?: boolean;
}

/** The one context that is analysed: Merlin's, which is `default` unless another is marked, or else the first. */
export function mainContext(root: string): BuildContext {
  const stanzas = workspaceStanzas(root);
  const shared = atoms(tail(stanzas.find((stanza) => head(stanza) === 'profile')))[0];
  const contexts = stanzas
    .filter((stanza) => head(stanza) === 'context')
    .flatMap(tail)
    .map((context) => ({
      name: fieldAtoms(context, 'name')[0] ?? fieldAtoms(context, 'switch')[0] ?? 'default',
      profile: atoms(tail(field(context, 'profile')))[0],
      isMarked: field(context, 'merlin') !== undefined,
    }));
  const merlins =
    contexts.find(({ isMarked }) => isMarked) ?? contexts.find(({ name }) => name === 'default');
  const context = merlins ?? contexts[0];
  return {
    name: context?.name ?? 'default',
    profile: process.env.DUNE_PROFILE ?? context?.profile ?? shared ?? 'dev',
    ...(context !== merlins && { lacksCheck: true }),
  };
}

/** The way to the root of a workspace from that of the git repository which it is in. */
export function placeInRepository(root: string): string {
  for (let folder = root; folder !== path.dirname(folder); folder = path.dirname(folder))
    if (fs.existsSync(path.join(folder, '.git'))) return toPosix(path.relative(folder, root));
  return '';
}
