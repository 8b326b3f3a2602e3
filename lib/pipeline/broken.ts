// What a build folder and its errors say about which stanzas compile.
import fs from 'node:fs';
import path from 'node:path';
import { builtStanzas, covers, moduleOf, type Stanza, withBroken, type Workspace } from '../dune/index.ts';
import { PruneError } from '../error.ts';
import { type Complaint, describe } from '../verify/index.ts';

function objectsOf({ context }: Workspace, { objects }: Stanza, buildFolder: string): string[] {
  return [objects, `${objects}/../native`]
    .map((each) => path.join(buildFolder, context.name, each))
    .flatMap((folder) => (fs.existsSync(folder) ? fs.readdirSync(folder) : []))
    .filter((name) => /\.cm[iox]$/.test(name));
}

/** Whether anything was ever compiled in a build folder. */
export function isWarm(workspace: Workspace, buildFolder: string): boolean {
  return workspace.stanzas.some((stanza) => objectsOf(workspace, stanza, buildFolder).length > 0);
}

/** Whether some source of a stanza has no object: it failed, or nothing has asked for it. */
export function lacksObjects(workspace: Workspace, stanza: Stanza, buildFolder: string): boolean {
  const compiled = new Set(
    objectsOf(workspace, stanza, buildFolder).flatMap((name) => {
      const parts = name
        .toLowerCase()
        .replace(/\.cm[ox]$/, '.ml')
        .replace(/\.cmi$/, '.mli')
        .split('__');
      return parts.map((_, i) => parts.slice(i).join('__'));
    }),
  );
  const isMissing = (name: string): boolean =>
    /^[a-z][\w']*\.mli?$/i.test(name) && stanza.modules(moduleOf(name)) && !compiled.has(name.toLowerCase());
  const isOwn = (folder: string): boolean =>
    folder === stanza.folder ||
    (covers(stanza, folder) &&
      !workspace.stanzas.some(
        (other) => other.folder !== stanza.folder && covers(other, folder) && covers(stanza, other.folder),
      ));
  return workspace.folders.some(
    ({ path, status, files }) => status !== 'data' && isOwn(path) && files.some(isMissing),
  );
}

/** The workspace less what failed, when some stanzas were asked for. Throws if an error is in none, or if none is left. */
export function brokenBy(
  workspace: Workspace,
  asked: readonly Stanza[],
  buildFolder: string,
  errors: readonly Complaint[],
): Workspace {
  if (errors.length === 0) return workspace;
  const fail = (error: Complaint): PruneError =>
    new PruneError(`The project does not build. ${describe(error)}`);
  const unfinished = asked.filter(
    (stanza) => !stanza.vendored && lacksObjects(workspace, stanza, buildFolder),
  );
  const broken = new Map<Stanza, string>();
  for (const error of errors) {
    const { file = '' } = error;
    const isAround = (stanza: Stanza): boolean => file !== '' && covers(stanza, path.posix.dirname(file));
    const stanzas = /\.(ml|re)[ily]?$/.test(file)
      ? builtStanzas(workspace).filter((stanza) => isAround(stanza) && stanza.modules(moduleOf(file)))
      : unfinished.filter(isAround);
    if (stanzas.length === 0) throw fail(error);
    for (const stanza of stanzas) if (!broken.has(stanza)) broken.set(stanza, describe(error));
  }
  // What dune gave up on for some other reason, such as a generator that is broken.
  const { unbuilt } = withBroken(workspace, broken);
  for (const stanza of unfinished) if (!unbuilt.has(stanza)) broken.set(stanza, describe(errors[0]!));
  const remaining = withBroken(workspace, broken);
  if (builtStanzas(remaining).every(({ vendored }) => vendored)) throw fail(errors[0]!);
  return remaining;
}
