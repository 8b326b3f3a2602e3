// The checkouts outside a workspace whose sources use its public libraries.
import fs from 'node:fs';
import path from 'node:path';
import { PruneError } from '../error.ts';
import { readBytes } from '../source/index.ts';
import { describeInstalled } from './packages.ts';
import { isOutside, toPosix, realPath } from './paths.ts';
import { atoms, head, lists, parseSexps, type Sexp, tail } from './sexp.ts';
import type { Stanza } from './stanzas.ts';
import { kindOf, type SourceFile } from './source-files.ts';

export interface Checkout {
  /** From the root of the workspace, as are the paths of its files. */
  readonly path: string;
  readonly files: readonly {
    readonly path: string;
    readonly real: string;
    readonly kind: SourceFile['kind'];
  }[];
  /** The public libraries that it names. */
  readonly named: readonly Stanza[];
  /** Those that it may get by way of other libraries too. */
  readonly possible: readonly Stanza[];
  /** The modules that its flags open. */
  readonly opened: readonly string[];
}

const BUILD_FILE = /^(dune.*|jbuild|opam|Makefile.*|_tags|_oasis|META.*|.*\.(inc|sexp|opam|mk))$/;
const wordsIn = (text: string): string[] => text.match(/[\w-]+(\.[\w-]+)*/g) ?? [];

function sexpsIn(text: string): Sexp[] | undefined {
  try {
    return parseSexps(text, 'dune');
  } catch (error) {
    if (error instanceof PruneError) return undefined;
    throw error;
  }
}

/** The words in some fields, or nothing if a file cannot be understood. */
function fieldWords(duneFiles: readonly string[], fields: RegExp): string[] | undefined {
  const parsed = duneFiles.map((text) => (text.startsWith('(*') ? undefined : sexpsIn(text)));
  return parsed.every((each) => each !== undefined)
    ? parsed
        .flat()
        .flatMap(lists)
        .flatMap((list) => (fields.test(head(list) ?? '') ? atoms(tail(list)) : []))
    : undefined;
}

/** Whether a checkout's libraries are all known not to lead to ours. */
function isSelfContained(duneFiles: readonly string[], ours: ReadonlySet<string>): boolean {
  const needed = fieldWords(duneFiles, /libraries$/);
  const own = fieldWords(duneFiles, /^(public_)?name$/);
  if (duneFiles.length === 0 || !needed || !own) return false;
  const installed = new Set(
    needed.filter((name) => !own.includes(name) && !ours.has(name) && name !== 're_export'),
  );
  for (const name of installed) {
    const library = ours.has(name) ? undefined : describeInstalled(name);
    if (!library) return false;
    for (const each of library.requires) installed.add(each);
  }
  return true;
}

async function readCheckout(
  root: string,
  typed: string,
  folder: string,
  libraries: readonly Stanza[],
): Promise<Checkout> {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new PruneError(
      `(users ${typed}): there is no such folder. Without its sources, what it uses would be removed.`,
    );
  const { default: fastGlob } = await import('fast-glob');
  const found = await fastGlob('**', {
    cwd: realPath(folder),
    absolute: true,
    onlyFiles: false,
    followSymbolicLinks: false,
    ignore: ['**/_build/**', '**/_opam/**', '**/node_modules/**'],
  }).catch((error: Error) => {
    throw new PruneError(`(users ${typed}) cannot be read: ${error.message}.`);
  });
  const fromRoot = (file: string): string => toPosix(path.relative(root, file));
  const holdsRoot = !isOutside(toPosix(path.relative(realPath(folder), root)));
  const wanted = found
    .filter((file) => kindOf(path.basename(file)) ?? BUILD_FILE.test(path.basename(file)))
    .filter(
      (file) =>
        (!holdsRoot || isOutside(fromRoot(file))) && fs.statSync(file, { throwIfNoEntry: false })?.isFile(),
    )
    .sort();
  const read = (file: string): string => readBytes(file, fromRoot(file)).toString('latin1');
  const ours = new Set(libraries.map(({ publicName }) => publicName!));
  // A copy of one of our libraries, which it vendors, would use everything.
  const copies = wanted
    .filter((file) => path.basename(file) === 'dune')
    .filter((file) => fieldWords([read(file)], /^public_name$/)?.some((name) => ours.has(name)))
    .map((file) => path.dirname(file));
  const own = wanted.filter((file) => !copies.includes(path.dirname(file)));
  const files = own.flatMap((real) => {
    const kind = kindOf(path.basename(real));
    return kind ? { path: fromRoot(real), real, kind } : [];
  });
  if (!files.some(({ kind }) => kind === 'ocaml' || kind === 'other'))
    throw new PruneError(`(users ${typed}): that folder holds no OCaml source outside this workspace.`);
  const building = own.filter((file) => BUILD_FILE.test(path.basename(file)));
  const required = files.flatMap(({ real }) => read(real).match(/#require\s+"[^"]*"/g) ?? []);
  const text = [...building.map(read), ...required].join('\n');
  const words = new Set(wordsIn(text));
  const named = libraries.filter(({ publicName }) => words.has(publicName!));
  const duneFiles = building.filter((file) => /^(dune|.*\.inc)$/.test(path.basename(file))).map(read);
  return {
    path: fromRoot(folder) || '.',
    files,
    named,
    possible: isSelfContained(duneFiles, ours) ? named : libraries,
    opened: [...new Set([...text.matchAll(/-open["\s]+([A-Z][\w'.]*)/g)].map(([, name]) => name!))],
  };
}

/** The folders are from `home`, within `root`. */
export function readCheckouts(
  root: string,
  home: string,
  folders: readonly string[],
  stanzas: readonly Stanza[],
): Promise<Checkout[]> {
  const libraries = stanzas.filter(({ kind, publicName }) => kind === 'library' && publicName !== undefined);
  return Promise.all(
    [...new Set(folders)].map((typed) =>
      readCheckout(root, typed, path.resolve(root, home, typed), libraries),
    ),
  );
}
