import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { atoms, type BaselineEntry, builtStanzas, packageFolders, type Workspace } from '../dune/index.ts';
import { readBytes } from '../source/index.ts';

export function digest(...parts: readonly (string | Buffer)[]): string {
  const hash = createHash('md5');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex');
}

/** Digests by path. */
export type Digests = ReadonlyMap<string, string>;

export function sourceDigests({ root, sources }: Workspace): Digests {
  return new Map([...sources.keys()].map((file) => [file, digest(readBytes(path.join(root, file), file))]));
}

/** Changes with anything that a plan depends on, but for the typed trees. It is the same in every checkout. */
export function fingerprint(workspace: Workspace, baseline: readonly BaselineEntry[]): string {
  const { root, folders, sources, settings, context, unbuilt } = workspace;
  const others = folders.flatMap((folder) =>
    folder.files
      .filter((name) => /^(\.ocamlformat.*|dune-project|dune-workspace)$/.test(name))
      .map((name) => `${folder.path}/${name}`),
  );
  const hash = createHash('md5');
  for (const file of [...sources.keys(), ...others])
    hash.update(`${file}\0${sources.get(file)?.real}\0`).update(readBytes(path.join(root, file), file));
  const stanzas = folders.map((folder) => [folder.path, folder.status, atoms(folder.stanzas)]);
  return digest(
    hash.digest(),
    JSON.stringify([
      stanzas,
      settings,
      baseline,
      context,
      [...unbuilt].map(([{ id }, reason]) => [id, reason]),
    ]),
  );
}

function stampsIn(folder: string, depth: number): string[] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    const stats =
      entry.name.endsWith('.cmt') || !entry.isFile()
        ? fs.statSync(file, { throwIfNoEntry: false })
        : undefined;
    if (stats?.isDirectory()) return depth < 5 ? stampsIn(file, depth + 1) : [];
    return stats ? `${file} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : [];
  });
}

/** Changes when an installed library does. dune would not notice one whose interfaces stay the same. */
export function installedStamp(workspace: Workspace): string {
  const libraries = builtStanzas(workspace).flatMap(({ needs, libraries, project }) =>
    [...needs, ...libraries].filter((name) => !workspace.findLibrary(name, project)),
  );
  const stamps = packageFolders(libraries).flatMap((folder) => stampsIn(folder, 0));
  return digest(stamps.sort().join('\n'));
}
