// What the commands share: from flags to a workspace, and from a workspace to its analysis.
import fs from 'node:fs';
import path from 'node:path';
import {
  findRoot,
  isOutside,
  isWithin,
  mainContext,
  readSettings,
  readWorkspace,
  realPath,
  type Settings,
  type Sexp,
  toPosix,
  withSetting,
  type Workspace,
  type WorkspaceOptions,
} from '../lib/dune/index.ts';
import { PruneError } from '../lib/error.ts';
import { Log } from '../lib/report/index.ts';
import { findFolder, homeOf, stateFolder, wiringIn } from '../lib/wiring/index.ts';

export interface Flags {
  readonly root?: string;
  readonly dir?: string;
  readonly buildDir?: string;
  readonly profile?: string;
  readonly closedWorld?: boolean;
  readonly closedLibraries?: readonly string[];
  readonly keep?: readonly string[];
  readonly readOnly?: readonly string[];
  readonly skip?: readonly string[];
  readonly kinds?: readonly string[];
  readonly verify?: readonly string[];
  readonly users?: readonly string[];
  readonly deprecate?: boolean;
  readonly since?: string;
  readonly advice?: readonly string[];
  readonly excludeDirs?: readonly string[];
  readonly build?: boolean;
  readonly cache?: boolean;
  readonly verbose?: number;
}

export interface Project {
  readonly workspace: Workspace;
  /** Where the rules and the settings are, or would be. */
  readonly folder: string;
  readonly buildFolder: string;
  readonly state: string;
  readonly log: Log;
}

export function commaList(values: readonly string[] | undefined): string[] {
  return (values ?? [])
    .flatMap((value) => value.split(','))
    .map((word) => word.trim())
    .filter(Boolean);
}

/** Flags go through the same checks as the file's settings. */
function withFlags(start: Settings, flags: Flags, home: string): Settings {
  const place = { file: '', line: 0, column: 0, start: 0, end: 0 };
  const sexp = (value: string | readonly unknown[]): Sexp =>
    typeof value === 'string'
      ? { ...place, text: value }
      : { ...place, items: value.map((item) => sexp(item as string)) };
  const advice = commaList(flags.advice).map((word) => word.replaceAll('-', '_').split('='));
  const given = {
    closed_world: flags.closedLibraries && commaList(flags.closedLibraries),
    verify: flags.verify && commaList(flags.verify),
    keep: flags.keep && commaList(flags.keep),
    read_only: flags.readOnly,
    skip: flags.skip,
    users: flags.users?.map((typed) => toPosix(path.relative(home, path.resolve(typed))) || '.'),
    deprecate: flags.deprecate && [],
    kinds: flags.kinds && commaList(flags.kinds),
    advice: flags.advice && advice,
  };
  // A list of kinds narrows, so the flag's replaces the file's.
  let settings: Settings = {
    ...start,
    ...(flags.kinds && { kinds: [] }),
    ...(flags.closedWorld && { closedWorld: true }),
  };
  for (const [name, values] of Object.entries(given)) {
    try {
      if (values) settings = withSetting(settings, sexp([name, ...values]));
    } catch (error) {
      throw error instanceof PruneError
        ? new PruneError(error.message.replace(/^[^:]*/, `--${name.replace('_', '-')}`))
        : error;
    }
  }
  return settings;
}

function rootOf({ root }: Flags): string {
  if (root === undefined) return findRoot('.');
  const isProject = ['dune-project', 'dune-workspace'].some((marker) =>
    fs.existsSync(path.join(root, marker)),
  );
  if (!isProject) throw new PruneError(`--root ${root} has no dune-project file.`);
  return realPath(root);
}

/** What of a source tree is ours, or another project's. */
export function workspaceOptions(
  root: string,
  folder: string,
  buildFolder: string,
): Pick<WorkspaceOptions, 'ignored' | 'hasRules' | 'home'> {
  return {
    ignored: [toPosix(path.relative(root, buildFolder)), ...(wiringIn(root, folder) ? [folder] : [])],
    hasRules: (each) => wiringIn(root, each) !== undefined,
    home: homeOf(root, folder),
  };
}

export async function openProject(flags: Flags): Promise<Project> {
  const root = rootOf(flags);
  const folder = findFolder(root, flags.dir);
  const buildFolder = path.resolve(root, flags.buildDir ?? process.env.DUNE_BUILD_DIR ?? '_build');
  const main = mainContext(root);
  const workspace = await readWorkspace(root, {
    context: { ...main, profile: flags.profile ?? main.profile },
    settings: withFlags(readSettings(root, folder), flags, path.join(root, homeOf(root, folder))),
    ...workspaceOptions(root, folder, buildFolder),
  });
  return { workspace, folder, buildFolder, state: stateFolder(buildFolder), log: new Log(flags.verbose) };
}

/** A path as the user typed it, from the root. It may be written from the current folder or from the root. */
export function workspacePath({ root }: Workspace, typed: string): string {
  const found = [path.resolve(typed), path.resolve(root, typed)].find((candidate) =>
    fs.existsSync(candidate),
  );
  if (!found) throw new PruneError(`${typed}: there is no such file or folder.`);
  const relative = toPosix(path.relative(root, realPath(found))) || '.';
  if (isOutside(relative)) throw new PruneError(`${typed} is outside the workspace, ${root}.`);
  return relative;
}

/** The same for a path that limits a command. One with no source in it would pass for clean. */
export function sourcePath(workspace: Workspace, typed: string): string {
  const relative = workspacePath(workspace, typed);
  if (
    ![...workspace.sources.values()].some(
      ({ path, kind }) => kind !== 'document' && kind !== 'cram' && isWithin(path, relative),
    )
  )
    throw new PruneError(
      `${typed} holds no OCaml source. Name a source file or a folder of them, or nothing for all.`,
    );
  return relative;
}
