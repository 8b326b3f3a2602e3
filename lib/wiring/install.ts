// Our folder in the user's project.
import fs from 'node:fs';
import path from 'node:path';
import checkedInTemplate from '../../rules/checked-in.sexp';
import configTemplate from '../../rules/config.sexp';
import dynamicTemplate from '../../rules/dynamic.sexp';
import {
  isOutside,
  languageVersion,
  outputOf,
  realPath,
  toPosix,
  visibleIn,
  type Workspace,
} from '../dune/index.ts';
import { PruneError } from '../error.ts';
import { withLineEndsOf } from '../source/index.ts';
import { brokenNotes, renderRules, type Wiring } from './rules.ts';
import { duneVersion } from './run.ts';
import { writeWhole } from './state.ts';

const DEFAULT_FOLDER = 'prune';
/** A folder of ours that lies deeper than this needs `--dir` with each command. */
const SEARCH_DEPTH = 3;
/** `dynamic_include` came with this version of dune's language. */
const DYNAMIC_VERSION = 314;
/** The rules are written in this version, or a later one. */
const OLDEST_VERSION = 200;

/** The wiring that a folder holds, if it is ours. */
export function wiringIn(root: string, folder: string): Wiring | undefined {
  const file = path.join(root, folder, 'dune');
  const text = fs.existsSync(file) && fs.statSync(file).isFile() ? fs.readFileSync(file, 'latin1') : '';
  if (!/\(name prune-report\)/.test(text)) return undefined;
  return text.includes('dynamic_include') ? 'dynamic' : 'checked-in';
}

function subfolders(root: string, parent: string): string[] {
  try {
    const entries = fs.readdirSync(path.join(root, parent), { withFileTypes: true });
    return entries
      .flatMap((entry) => (entry.isDirectory() ? path.posix.join(parent, entry.name) : []))
      .sort();
  } catch {
    // A folder that we may not read is not ours.
    return [];
  }
}

/** The folder of the rules and the settings: the one that is asked for, the one that has them, or `prune`. */
export function findFolder(root: string, asked?: string): string {
  if (asked !== undefined) {
    const folder = toPosix(path.relative(root, path.resolve(root, asked)));
    if (folder === '' || isOutside(folder))
      throw new PruneError(`--dir ${asked} is not a folder inside the workspace.`);
    return folder;
  }
  if (wiringIn(root, DEFAULT_FOLDER)) return DEFAULT_FOLDER;
  const isProject = (folder: string): boolean => fs.existsSync(path.join(root, folder, 'dune-project'));
  // A project inside ours has settings of its own. Under a bare dune-workspace, they are the only ones.
  const isForeign = (folder: string): boolean => isProject(folder) && isProject('.');
  for (let depth = 0, parents = ['.']; depth < SEARCH_DEPTH; depth++) {
    const folders = parents.flatMap((parent) => subfolders(root, parent));
    const found = folders.find((folder) => wiringIn(root, folder));
    if (found) return found;
    parents = folders.filter((folder) => !/(^|\/)([._]|node_modules$)/.test(folder) && !isForeign(folder));
  }
  return DEFAULT_FOLDER;
}

/** Throws if writing below a folder would, through a link, write outside the workspace. */
export function assertInside(root: string, file: string): void {
  let existing = path.join(root, file);
  while (!fs.lstatSync(existing, { throwIfNoEntry: false })) existing = path.dirname(existing);
  if (!fs.existsSync(existing) || isOutside(toPosix(path.relative(root, realPath(existing))))) {
    throw new PruneError(
      `${file} leads outside the workspace through a symbolic link, so it is not written.`,
    );
  }
}

/** Where to write a file of the workspace, so that a symbolic link to it stays one. */
export function writablePath(root: string, file: string): string {
  assertInside(root, file);
  const absolute = path.join(root, file);
  return fs.existsSync(absolute) ? realPath(absolute) : absolute;
}

function assertFree(root: string, folder: string): void {
  const stats = fs.statSync(path.join(root, folder), { throwIfNoEntry: false });
  const isOurs = (name: string): boolean => /^(config\.sexp|baseline\.sexp|\..*)$/.test(name);
  if (
    stats &&
    !wiringIn(root, folder) &&
    !(stats.isDirectory() && fs.readdirSync(path.join(root, folder)).every(isOurs))
  ) {
    throw new PruneError(
      `${folder} is taken by something else. Pick another folder, as in \`dune-prune init --dir dead-code\`.`,
    );
  }
}

/** Why dune would not see the rules in a folder. */
export function whyHidden({ folders }: Workspace, folder: string): string | undefined {
  const parts = folder.split('/');
  for (const [i, name] of parts.entries()) {
    const above = folders.find(({ path }) => path === (parts.slice(0, i).join('/') || '.'));
    if (above?.status === 'data' || above?.status === 'vendored')
      return `${above.path} is ${above.status === 'data' ? 'data only' : 'vendored'}. Pick another folder with --dir.`;
    if (visibleIn(above?.stanzas ?? [])(name)) continue;
    const dirs = above?.stanzas.find((stanza) => stanza.items![0]!.text === 'dirs');
    return dirs
      ? `the (dirs ...) stanza in ${dirs.file}, line ${dirs.line}, leaves out ${name}. Add it there.`
      : `dune skips names that start with ${name[0]}. Pick another folder with --dir.`;
  }
  return undefined;
}

/** The project that a folder of ours prunes: the nearest above it, or else the whole workspace. */
export function homeOf(root: string, folder: string): string {
  const isProject = (each: string): boolean => fs.existsSync(path.join(root, each, 'dune-project'));
  let home = path.posix.dirname(folder);
  while (home !== '.' && !isProject(home)) home = path.posix.dirname(home);
  return isProject('.') ? home : '.';
}

/** Whether the rules in a folder are an earlier release's, which other commands can stumble over. */
export function isOutdated(root: string, folder: string): boolean {
  return !fs.readFileSync(path.join(root, folder, 'dune'), 'latin1').includes('include_subdirs');
}

/** The form of rules to write into a folder. Throws if none can be written there. */
export function chooseWiring(root: string, folder: string, wantsDynamic: boolean): Wiring {
  assertFree(root, folder);
  assertInside(root, `${folder}/out`);
  const hasProject = fs.existsSync(path.join(root, folder, 'dune-project'));
  if (
    Math.max(languageVersion(root), hasProject ? languageVersion(path.join(root, folder)) : 0) >=
    DYNAMIC_VERSION
  )
    return 'dynamic';
  if (wantsDynamic && duneVersion() < DYNAMIC_VERSION)
    throw new PruneError(
      `--dynamic needs dune 3.14 or later, and this is dune ${outputOf('dune', '--version')}.`,
    );
  return wantsDynamic ? 'dynamic' : 'checked-in';
}

/** The `dune-project` that our folder needs, where it is in no project or in one whose language is too old. */
function ownProject(root: string, folder: string, wiring: Wiring): string | undefined {
  const least = wiring === 'dynamic' ? DYNAMIC_VERSION : OLDEST_VERSION;
  const isEnough = (place: string): boolean =>
    fs.existsSync(path.join(root, place, 'dune-project')) && languageVersion(path.join(root, place)) >= least;
  const above = folder.split('/').map((_, i, parts) => parts.slice(0, parts.length - i).join('/'));
  const nearest = [...above, '.'].find((place) => fs.existsSync(path.join(root, place, 'dune-project')));
  return nearest !== undefined && isEnough(nearest)
    ? undefined
    : `(lang dune ${Math.floor(least / 100)}.${least % 100})\n`;
}

/** Writes the rules, and the settings if there are none. Returns the files that changed. */
export function install(workspace: Workspace, folder: string, wiring: Wiring): string[] {
  const { root } = workspace;
  const files = new Map([
    ['dune', wiring === 'dynamic' ? brokenNotes(workspace) + dynamicTemplate : checkedInTemplate],
  ]);
  const exists = (name: string): boolean =>
    fs.lstatSync(path.join(root, folder, name), { throwIfNoEntry: false }) !== undefined;
  if (wiring === 'checked-in') files.set('out/dune', renderRules(workspace, folder, wiring));
  const project = ownProject(root, folder, wiring);
  if (project) files.set('dune-project', project);
  if (!exists('config.sexp')) files.set('config.sexp', configTemplate);
  const written: string[] = [];
  for (const [name, text] of files) {
    const file = path.join(root, folder, name);
    const old = exists(name) ? fs.readFileSync(file, 'utf8') : '';
    if (old === withLineEndsOf(old, text)) continue;
    writeWhole(file, withLineEndsOf(old, text));
    written.push(`${folder}/${name}`);
  }
  if (wiring === 'dynamic' && exists('out/dune')) {
    fs.rmSync(path.join(root, folder, 'out/dune'));
    if (fs.readdirSync(path.join(root, folder, 'out')).length === 0)
      fs.rmdirSync(path.join(root, folder, 'out'));
  }
  return written;
}
