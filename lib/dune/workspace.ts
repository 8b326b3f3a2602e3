import path from 'node:path';
import { type Availability, readAvailability } from './availability.ts';
import { type Generation, readGeneration } from './generation.ts';
import type { BuildContext } from './root.ts';
import type { Settings } from './settings.ts';
import { closureOf, readStanzas, type Stanza } from './stanzas.ts';
import { type Folder, isOutside, readTree } from './tree.ts';

/** A file that may hold OCaml code. */
export interface SourceFile {
  readonly path: string;
  readonly folder: Folder;
  /** `other` is Reason, a lexer, a grammar, a template, or a variant such as `clock.ml.win32`. */
  readonly kind: 'ocaml' | 'other' | 'cram' | 'document';
  /** Where it is once symbolic links are followed. */
  readonly real: string;
  /** It may be edited. */
  readonly editable: boolean;
  /** The `skip` setting covers it. */
  readonly skipped: boolean;
}

export interface Workspace extends Availability {
  readonly root: string;
  readonly context: BuildContext;
  readonly settings: Settings;
  readonly folders: readonly Folder[];
  readonly stanzas: readonly Stanza[];
  readonly generation: Generation;
  readonly sources: ReadonlyMap<string, SourceFile>;
  readonly warnings: readonly string[];
}

interface WorkspaceOptions {
  readonly context: BuildContext;
  readonly settings: Settings;
  /** Folders that hold no sources: our own, and the build folder. */
  readonly ignored: readonly string[];
}

function kindOf(name: string): SourceFile['kind'] | undefined {
  if (name[0] === '.' || name.endsWith('~')) return undefined;
  if (/\.mli?$/.test(name)) return 'ocaml';
  if (/\.(md|mdx|mld)$/.test(name)) return 'document';
  if (name.endsWith('.t')) return 'cram';
  if (/\.(expected|corrected|orig|rej|bak|ref|reference|output|err|html)$/.test(name)) return undefined;
  return /\.(ml[ilytxhg]?|rei?|eliomi?|cppo)($|[.-])/.test(name) ? 'other' : undefined;
}

/** The files that some globs match. A folder stands for all that is in it. */
async function matching(
  root: string,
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
      cwd: root,
      ignore: ['_build/**', '_opam/**', '**/node_modules/**'],
      suppressErrors: true,
      deep: 64,
    };
    const found = await fastGlob(patterns, options);
    if (found.length === 0) warnings.push(`(${setting} ${glob}) matches no file.`);
    for (const file of found) files.add(file);
  }
  return files;
}

export async function readWorkspace(
  root: string,
  { context, settings, ignored }: WorkspaceOptions,
): Promise<Workspace> {
  const warnings: string[] = [];
  const folders = readTree(root, ignored);
  const stanzas = readStanzas(folders);
  const generation = readGeneration(folders);
  const readOnly = await matching(root, 'read_only', settings.readOnly, warnings);
  const skipped = await matching(root, 'skip', settings.skip, warnings);
  const sources = new Map<string, SourceFile>();
  for (const folder of folders) {
    for (const name of folder.files) {
      const kind = kindOf(name);
      if (!kind) continue;
      const file = folder.path === '.' ? name : `${folder.path}/${name}`;
      const real = folder.links.get(name) ?? file;
      const isHeld = [readOnly, skipped, generation.generated, generation.inputs].some((set) =>
        set.has(file),
      );
      const editable = kind === 'ocaml' && folder.status !== 'vendored' && !isHeld && !isOutside(real);
      sources.set(file, { path: file, folder, kind, real, editable, skipped: skipped.has(file) });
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
  const availability = readAvailability({ folders, stanzas, generation, context, isSkipped });
  return { root, context, settings, folders, stanzas, generation, sources, warnings, ...availability };
}

export function builtStanzas({ stanzas, unbuilt }: Workspace): Stanza[] {
  return stanzas.filter((stanza) => !unbuilt.has(stanza));
}

/** The stanzas that some program may link with this one. */
export function companionsOf({ stanzas, findLibrary }: Workspace, stanza: Stanza): Set<Stanza> {
  const programs = stanzas.map((each) => closureOf([each], findLibrary)).filter((each) => each.has(stanza));
  return new Set(programs.flatMap((program) => [...program]));
}
