// The stanzas that compile OCaml.
import { posix } from 'node:path';
import { isWithin } from './paths.ts';
import { setTest, type Test } from './sets.ts';
import { atoms, fault, field, fieldAtoms, head, lists, type Sexp, tail } from './sexp.ts';
import { type Folder } from './tree.ts';

export interface Stanza {
  /** Unique in the workspace, and fit for a file name. Its reports are named by it. */
  readonly id: string;
  readonly kind: 'library' | 'executables' | 'tests';
  /** A library's name, or the main modules of its programs. */
  readonly names: readonly string[];
  readonly publicName?: string;
  readonly folder: string;
  readonly project: string;
  readonly vendored: boolean;
  /** Its modules may be in subfolders. */
  readonly hasSubfolders: boolean;
  /** Where its `.cmt` files are, from the root of the build context. */
  readonly objects: string;
  /** The libraries and preprocessors that it cannot be built without. */
  readonly needs: readonly string[];
  /** The libraries that its code can name, including those that a `select` may choose. */
  readonly libraries: readonly string[];
  /** The names in its `pps`. */
  readonly rewriters: readonly string[];
  readonly wrapped: boolean;
  readonly privateModules: Test;
  /** Whether a module of its folder is its own. */
  readonly modules: Test;
  readonly isVirtual: boolean;
  readonly implements?: string;
  readonly linkall: boolean;
  readonly inlineTests: boolean;
  readonly sexp: Sexp;
}

const kinds: Readonly<Record<string, Stanza['kind']>> = {
  library: 'library',
  executable: 'executables',
  executables: 'executables',
  test: 'tests',
  tests: 'tests',
};

export function capitalise(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** Whether the sources in a folder may be a stanza's. */
export function covers(stanza: Stanza, folder: string): boolean {
  return stanza.hasSubfolders ? isWithin(folder, stanza.folder) : stanza.folder === folder;
}

/** The module that a source file defines. */
export function moduleOf(file: string): string {
  return capitalise(posix.basename(file).replace(/\..*/s, ''));
}

function moduleTest(sexp: Sexp | undefined, otherwise: boolean): Test {
  if (!sexp) return () => otherwise;
  const capitalised = (each: Sexp): Sexp =>
    each.items ? { ...each, items: each.items.map(capitalised) } : { ...each, text: capitalise(each.text!) };
  const test = setTest(tail(sexp).map(capitalised), () => otherwise);
  return (name) => test(capitalise(name));
}

function librariesOf(sexp: Sexp): Pick<Stanza, 'needs' | 'libraries' | 'rewriters'> {
  const entries = tail(field(sexp, 'libraries'));
  const required = entries.flatMap(
    (entry) => entry.text ?? (head(entry) === 're_export' ? atoms(tail(entry)) : []),
  );
  const selectable = entries
    .filter((entry) => head(entry) === 'select')
    .flatMap((entry) => atoms(tail(entry).slice(2)));
  const rewriters = lists(field(sexp, 'preprocess') ?? { ...sexp, items: [] })
    .filter((list) => head(list) === 'pps' || head(list) === 'staged_pps')
    .flatMap((list) => {
      const words = atoms(tail(list));
      return words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
    });
  const implemented = fieldAtoms(sexp, 'implements');
  const forTests = fieldAtoms(field(sexp, 'inline_tests') ?? sexp, 'libraries');
  return {
    rewriters: rewriters.filter((name) => !name.startsWith('-')),
    needs: [...required, ...rewriters, ...implemented].filter(
      (name) => !name.startsWith('-') && !name.includes('%{'),
    ),
    libraries: [
      ...required,
      ...selectable,
      ...implemented,
      ...rewriters,
      ...forTests,
      ...fieldAtoms(sexp, 'ppx_runtime_libraries'),
    ],
  };
}

function readStanza(sexp: Sexp, kind: Stanza['kind'], folder: Folder): Stanza {
  const publicNames = [...fieldAtoms(sexp, 'public_name'), ...fieldAtoms(sexp, 'public_names')];
  const written = [...fieldAtoms(sexp, 'name'), ...fieldAtoms(sexp, 'names')];
  const names = written.length > 0 ? written : publicNames;
  if (names[0] === undefined) throw fault(sexp, `this ${head(sexp)} has no name.`);
  const subfolders = folder.stanzas.find((stanza) => head(stanza) === 'include_subdirs');
  const flags = ['flags', 'library_flags', 'link_flags'].flatMap((name) => fieldAtoms(sexp, name));
  return {
    id: names[0],
    kind,
    names,
    publicName: kind === 'library' ? publicNames[0] : undefined,
    folder: folder.path,
    project: folder.project,
    vendored: folder.status === 'vendored',
    hasSubfolders: subfolders !== undefined && atoms(tail(subfolders))[0] !== 'no',
    objects: posix.join(folder.path, `.${names[0]}.${kind === 'library' ? 'objs' : 'eobjs'}`, 'byte'),
    ...librariesOf(sexp),
    wrapped: fieldAtoms(sexp, 'wrapped')[0] !== 'false',
    privateModules: moduleTest(field(sexp, 'private_modules'), false),
    modules: moduleTest(field(sexp, 'modules'), true),
    isVirtual: field(sexp, 'virtual_modules') !== undefined,
    implements: fieldAtoms(sexp, 'implements')[0],
    // dune links a rewriter whole.
    linkall: flags.includes('-linkall') || /^ppx_/.test(fieldAtoms(sexp, 'kind')[0] ?? ''),
    inlineTests: field(sexp, 'inline_tests') !== undefined,
    sexp,
  };
}

/** A library keeps its name. Where names clash, the others get their folder in front: `bin.main`, `test.main`. */
function withUniqueIds(stanzas: readonly Stanza[]): Stanza[] {
  const groups = new Map<string, Stanza[]>();
  for (const stanza of stanzas) {
    const key = stanza.id.toLowerCase();
    groups.set(key, [...(groups.get(key) ?? []), stanza]);
  }
  const taken = new Set(['all']);
  return stanzas.map((stanza) => {
    const rivals = groups.get(stanza.id.toLowerCase())!.filter((other) => other !== stanza);
    const wins =
      rivals.every((rival) => stanza.kind === 'library' && rival.kind !== 'library') && stanza.id !== 'all';
    const prefix = stanza.folder === '.' ? 'root' : stanza.folder.replaceAll('/', '.');
    const base = (wins ? stanza.id : `${prefix}.${stanza.id}`).replace(/[^\w.-]/g, '_').slice(-150);
    let id = base;
    for (let n = 2; taken.has(id.toLowerCase()); n++) id = `${base}.${n}`;
    taken.add(id.toLowerCase());
    return { ...stanza, id };
  });
}

export function readStanzas(folders: readonly Folder[]): Stanza[] {
  return withUniqueIds(
    folders.flatMap((folder) =>
      folder.stanzas.flatMap((sexp) =>
        Object.hasOwn(kinds, head(sexp)!) ? [readStanza(sexp, kinds[head(sexp)!]!, folder)] : [],
      ),
    ),
  );
}

/** Finds the workspace's library of a name, as seen from a project: private names stay within theirs. */
export type FindLibrary = (name: string, project: string) => Stanza | undefined;

/** `renamed` has the new public name for each deprecated one. */
export function libraryFinder(
  stanzas: readonly Stanza[],
  renamed: ReadonlyMap<string, string>,
  prefer: (stanza: Stanza) => boolean,
): FindLibrary {
  const byName = new Map<string, Stanza>();
  for (const stanza of stanzas.filter(({ kind }) => kind === 'library')) {
    for (const key of [`${stanza.project}\0${stanza.names[0]}`, stanza.publicName]) {
      if (key !== undefined && (!byName.has(key) || prefer(stanza))) byName.set(key, stanza);
    }
  }
  return (name, project) =>
    byName.get(`${project}\0${name}`) ?? byName.get(name) ?? byName.get(renamed.get(name) ?? '');
}

/** A stanza and all the workspace's libraries that it depends on. */
export function closureOf(stanzas: readonly Stanza[], find: FindLibrary): Set<Stanza> {
  const closure = new Set(stanzas);
  for (const stanza of closure) {
    for (const name of stanza.libraries) closure.add(find(name, stanza.project) ?? stanza);
  }
  return closure;
}
