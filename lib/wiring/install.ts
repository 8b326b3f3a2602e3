// Our folder in the user's project.
import fs from 'node:fs';
import path from 'node:path';
import checkedInTemplate from '../../rules/checked-in.sexp';
import configTemplate from '../../rules/config.sexp';
import dynamicTemplate from '../../rules/dynamic.sexp';
import { isOutside, languageVersion, outputOf, toPosix, visibleIn, type Workspace } from '../dune/index.ts';
import { PruneError } from '../error.ts';
import { renderRules, type Wiring } from './rules.ts';
import { duneVersion } from './run.ts';
import { writeWhole } from './state.ts';

const DEFAULT_FOLDER = 'prune';
/** A folder of ours that lies deeper than this needs `--dir` with each command. */
const SEARCH_DEPTH = 3;
/** `dynamic_include` came with this version of dune's language. */
const DYNAMIC_VERSION = 314;
const DYNAMIC_PROJECT = '(lang dune 3.14)\n';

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
  if (!fs.existsSync(existing) || isOutside(toPosix(path.relative(root, fs.realpathSync(existing))))) {
    throw new PruneError(
      `${file} leads outside the workspace through a symbolic link, so it is not written.`,
    );
  }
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

function chooseWiring(root: string, folder: string, wantsDynamic: boolean): Wiring {
  const language = languageVersion(root);
  if (language >= DYNAMIC_VERSION || fs.existsSync(path.join(root, folder, 'dune-project'))) return 'dynamic';
  if (wantsDynamic && duneVersion() < DYNAMIC_VERSION)
    throw new PruneError(
      `--dynamic needs dune 3.14 or later, and this is dune ${outputOf('dune', '--version')}.`,
    );
  if (wantsDynamic || language >= 200) return wantsDynamic ? 'dynamic' : 'checked-in';
  throw new PruneError(
    'dune-project: the rules need (lang dune 2.0) or later. Raise it, pass --dynamic, or use `dune-prune clean`, which needs no rules.',
  );
}

/** Writes the rules, and the settings if there are none. Returns the files that changed. */
export function install(
  workspace: Workspace,
  folder: string,
  wantsDynamic: boolean,
): { wiring: Wiring; written: string[] } {
  const { root } = workspace;
  assertFree(root, folder);
  assertInside(root, `${folder}/out`);
  const wiring = chooseWiring(root, folder, wantsDynamic);
  const files = new Map([['dune', wiring === 'dynamic' ? dynamicTemplate : checkedInTemplate]]);
  const exists = (name: string): boolean =>
    fs.lstatSync(path.join(root, folder, name), { throwIfNoEntry: false }) !== undefined;
  if (wiring === 'checked-in') files.set('out/dune', renderRules(workspace, folder, wiring));
  else if (languageVersion(root) < DYNAMIC_VERSION && !exists('dune-project'))
    files.set('dune-project', DYNAMIC_PROJECT);
  if (!exists('config.sexp')) files.set('config.sexp', configTemplate);
  const written: string[] = [];
  for (const [name, text] of files) {
    const file = path.join(root, folder, name);
    if (exists(name) && fs.readFileSync(file, 'utf8') === text) continue;
    writeWhole(file, text);
    written.push(`${folder}/${name}`);
  }
  if (wiring === 'dynamic' && exists('out/dune')) {
    fs.rmSync(path.join(root, folder, 'out/dune'));
    if (fs.readdirSync(path.join(root, folder, 'out')).length === 0)
      fs.rmdirSync(path.join(root, folder, 'out'));
  }
  return { wiring, written };
}
