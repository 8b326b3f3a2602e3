// Where the installed libraries that a workspace needs are.
import fs from 'node:fs';
import path from 'node:path';
import { remembered } from '../collections.ts';
import { systemCode } from '../error.ts';
import { packageFolders } from './toolchain.ts';
import { builtStanzas, type Workspace } from './workspace.ts';

/** Deeper than any package nests its libraries. It ends a cycle of links. */
const MAX_DEPTH = 5;

function foldersIn(folder: string, depth: number): string[] {
  const inner = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => depth < MAX_DEPTH && !entry.isFile())
    .map(({ name }) => path.join(folder, name))
    .filter((each) => fs.statSync(each, { throwIfNoEntry: false })?.isDirectory());
  return [folder, ...inner.flatMap((each) => foldersIn(each, depth + 1))];
}

/** Those of their own dependencies are among them, although the compiler may not be told of these. */
export function installedFolders(workspace: Workspace): string[] {
  const libraries = builtStanzas(workspace).flatMap(({ needs, libraries, project }) =>
    [...needs, ...libraries].filter((name) => !workspace.findLibrary(name, project)),
  );
  return packageFolders(libraries).flatMap((folder) => foldersIn(folder, 0));
}

const listings = new Map<string, ReadonlySet<string>>();

function namesIn(folder: string): Set<string> {
  try {
    return new Set(fs.readdirSync(folder));
  } catch (error) {
    if (systemCode(error)) return new Set();
    throw error;
  }
}

/** The `.cmi` file of a unit in an installed library's folder. */
export function interfaceIn(folder: string, unit: string): string | undefined {
  const names = remembered(listings, folder, () => namesIn(folder));
  for (const name of [`${unit.charAt(0).toLowerCase()}${unit.slice(1)}.cmi`, `${unit}.cmi`])
    if (names.has(name) && fs.existsSync(path.join(folder, name))) return path.join(folder, name);
  return undefined;
}
