import fs from 'node:fs';
import path from 'node:path';
import { digest, stampOf } from '../digest.ts';
import { atoms, type BaselineEntry, installedFolders, isStub, type Workspace } from '../dune/index.ts';
import { readBytes } from '../source/index.ts';

/** Digests by path. */
export type Digests = ReadonlyMap<string, string>;

export function sourceDigests({ root, sources, duneFiles }: Workspace): Digests {
  return new Map(
    [...sources.keys(), ...duneFiles.keys()].map((file) => [
      file,
      digest(readBytes(path.join(root, file), file)),
    ]),
  );
}

export function usersDigest({ users }: Workspace): string {
  return digest(
    ...users.flatMap(({ files, named, possible, opened }) => [
      JSON.stringify([[named, possible].map((each) => each.map(({ id }) => id)), opened]),
      ...files.flatMap(({ path: file, real }) => [file, digest(readBytes(real, file))]),
    ]),
  );
}

/** Changes with anything that a plan depends on, but for the typed trees. It is the same in every checkout. */
export function fingerprint(workspace: Workspace, baseline: readonly BaselineEntry[]): string {
  const { root, folders, sources, duneFiles, settings, context, unbuilt } = workspace;
  const others = folders.flatMap((folder) =>
    folder.files
      .filter((name) => /^(\.ocamlformat.*|dune-project|dune-workspace)$/.test(name) || isStub(name))
      .map((name) => `${folder.path}/${name}`),
  );
  const contents = [...sources.keys(), ...duneFiles.keys(), ...others].map((file) =>
    digest(file, sources.get(file)?.real ?? '', readBytes(path.join(root, file), file)),
  );
  const stanzas = folders.map((folder) => [folder.path, folder.status, atoms(folder.stanzas)]);
  return digest(
    contents.join(),
    usersDigest(workspace),
    JSON.stringify([
      stanzas,
      settings,
      baseline,
      context,
      [...unbuilt].map(([{ id }, reason]) => [id, reason]),
    ]),
  );
}

/** Changes when an installed library does. dune would not notice one whose interfaces stay the same. */
export function installedStamp(workspace: Workspace): string {
  const files = installedFolders(workspace).flatMap((folder) =>
    fs
      .readdirSync(folder)
      .filter((name) => /\.(cmt|cma|cmi)$|^(META|dune-package)$/.test(name))
      .map((name) => path.join(folder, name)),
  );
  return stampOfAll(files.sort());
}

export function stampOfAll(files: readonly string[]): string {
  return digest(files.map((file) => `${file} ${stampOf(file)}`).join('\n'));
}
