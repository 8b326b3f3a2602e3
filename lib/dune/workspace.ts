import path from 'node:path';
import { oncePer } from '../collections.ts';
import { type Availability, readAvailability } from './availability.ts';
import { quotedFiles } from './documents.ts';
import { readDuneFiles } from './dune-files.ts';
import { type Generation, readGeneration } from './generation.ts';
import { isOutside, isWithin } from './paths.ts';
import type { BuildContext } from './root.ts';
import type { Settings } from './settings.ts';
import { kindOf, type SourceFile } from './source-files.ts';
import { closureOf, readStanzas, type Stanza } from './stanzas.ts';
import { type Folder, readTree } from './tree.ts';
import { type Checkout, readCheckouts } from './users.ts';

export interface Workspace extends Availability {
  readonly root: string;
  readonly context: BuildContext;
  readonly settings: Settings;
  readonly folders: readonly Folder[];
  readonly stanzas: readonly Stanza[];
  readonly generation: Generation;
  readonly sources: ReadonlyMap<string, SourceFile>;
  /** Each file that stanzas are read from, and whether it may be edited. */
  readonly duneFiles: ReadonlyMap<string, boolean>;
  readonly users: readonly Checkout[];
  /** The folder that is pruned. */
  readonly home: string;
  readonly warnings: readonly string[];
}

export interface WorkspaceOptions {
  readonly context: BuildContext;
  readonly settings: Settings;
  /** Folders that hold no sources: our own, and the build folder. */
  readonly ignored: readonly string[];
  /** Whether a folder holds our rules. A project with such a folder is pruned by that alone. */
  readonly hasRules: (folder: string) => boolean;
  /** The project whose sources are edited, if not the whole workspace. */
  readonly home?: string;
  /** The root that the folders of `users` start from, where this workspace is a copy of that one. */
  readonly usersFrom?: string;
}

/** The files that some globs match. A folder stands for all that is in it. */
async function matching(
  root: string,
  home: string,
  setting: string,
  globs: readonly string[],
  warnings: string[],
): Promise<Set<string>> {
  const files = new Set<string>();
  if (globs.length === 0) return files;
  // It takes 50 ms to load, and most projects have no glob.
  const { default: fastGlob } = await import('fast-glob');
  for (const glob of globs) {
    const patterns = [glob, fastGlob.posix.escapePath(glob)].flatMap((pattern) => [pattern, `${pattern}/**`]);
    const options = {
      cwd: path.join(root, home),
      ignore: ['_build/**', '_opam/**', '**/node_modules/**'],
      suppressErrors: true,
      deep: 64,
    };
    const found = await fastGlob(patterns, options);
    if (found.length === 0) warnings.push(`(${setting} ${glob}) matches no file.`);
    for (const file of found) files.add(path.posix.join(home, file));
  }
  return files;
}

export async function readWorkspace(
  root: string,
  { context, settings, ignored, hasRules, home = '.', usersFrom = root }: WorkspaceOptions,
): Promise<Workspace> {
  const warnings: string[] = [];
  const others: string[] = [];
  const folders = readTree(
    root,
    (folder) => ignored.includes(folder) || (hasRules(folder) && others.push(folder) > 0),
  );
  const foreign = others
    .map((other) => folders.findLast((folder) => isWithin(other, folder.path))!.project)
    .filter((project) => !isWithin(home, project));
  const stanzas = readStanzas(folders);
  const generation = readGeneration(folders);
  const readOnly = await matching(root, home, 'read_only', settings.readOnly, warnings);
  const skipped = await matching(root, home, 'skip', settings.skip, warnings);
  const quoted = quotedFiles(root, folders);
  const isHeld = (file: string): boolean =>
    [readOnly, skipped, generation.generated].some((set) => set.has(file)) ||
    !isWithin(file, home) ||
    foreign.some((project) => isWithin(file, project));
  const duneFiles = new Map(
    [...readDuneFiles(root, folders)].map(([file, isOwn]) => [file, isOwn && !isHeld(file)]),
  );
  const sources = new Map<string, SourceFile>();
  for (const folder of folders) {
    for (const name of folder.files) {
      const kind = kindOf(name);
      if (!kind) continue;
      const file = folder.path === '.' ? name : `${folder.path}/${name}`;
      const real = folder.links.get(name) ?? file;
      const reader = generation.generated.has(file)
        ? undefined
        : (generation.inputs.get(file) ?? quoted.get(file));
      const isFree = reader === undefined && !isHeld(file) && !isOutside(real);
      const editable = kind === 'ocaml' && folder.status !== 'vendored' && isFree;
      sources.set(file, { path: file, folder, kind, real, editable, reader, skipped: skipped.has(file) });
    }
  }
  const isSkipped = ({ folder }: Stanza): boolean => {
    const own =
      skipped.size === 0 ? [] : (folders.find((candidate) => candidate.path === folder)?.files ?? []);
    const code = own
      .map((name) => path.posix.join(folder, name))
      .filter((file) => sources.get(file)?.kind === 'ocaml');
    const hasDuneFile = ['dune', 'dune-file'].some((name) => skipped.has(path.posix.join(folder, name)));
    return hasDuneFile || (code.length > 0 && code.every((file) => skipped.has(file)));
  };
  const availability = readAvailability({ root, folders, stanzas, generation, context, isSkipped });
  return {
    root,
    context,
    settings,
    folders,
    stanzas,
    generation,
    sources,
    duneFiles,
    users: await readCheckouts(usersFrom, home, settings.users, stanzas),
    home,
    warnings,
    ...availability,
  };
}

export function builtStanzas({ stanzas, unbuilt }: Workspace): Stanza[] {
  return stanzas.filter((stanza) => !unbuilt.has(stanza));
}

const closures = oncePer(({ stanzas, findLibrary }: Workspace) =>
  stanzas.map((each) => closureOf([each], findLibrary)),
);

const companions = oncePer((workspace: Workspace) =>
  oncePer((stanza: Stanza) => {
    const found = new Set<Stanza>();
    for (const program of closures(workspace))
      if (program.has(stanza)) for (const each of program) found.add(each);
    return found;
  }),
);

/** The stanzas that some program may link with this one. */
export function companionsOf(workspace: Workspace, stanza: Stanza): ReadonlySet<Stanza> {
  return companions(workspace)(stanza);
}

/** The same workspace, once a build has shown that some stanzas fail. Those that need them fail too. */
export function withBroken(workspace: Workspace, errors: ReadonlyMap<Stanza, string>): Workspace {
  const unbuilt = new Map(workspace.unbuilt);
  for (const stanza of builtStanzas(workspace)) {
    const needed = stanza.needs.find((name) => {
      const library = workspace.findLibrary(name, stanza.project);
      return library && [...closureOf([library], workspace.findLibrary)].some((each) => errors.has(each));
    });
    if (errors.has(stanza)) unbuilt.set(stanza, { kind: 'broken', error: errors.get(stanza)! });
    else if (needed !== undefined) unbuilt.set(stanza, { kind: 'lacks', what: 'library', name: needed });
  }
  return { ...workspace, unbuilt };
}
