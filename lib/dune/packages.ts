// What an installed library says of itself.
import fs from 'node:fs';
import path from 'node:path';
import { remembered } from '../collections.ts';
import { type MetaPackage, metaWords, parseMeta } from './meta.ts';
import { atoms, field, fieldAtoms, head, type Sexp, tail } from './sexp.ts';
import { compilerSetting, describedIn, inSearchPath } from './toolchain.ts';

export interface InstalledLibrary {
  /** Where its interfaces are. */
  readonly folder: string;
  /** Its `.cma` files. */
  readonly archives: readonly string[];
  readonly requires: readonly string[];
  /** Those of them that its users may name as if they were its own. */
  readonly exports: readonly string[];
  /** What the code that it writes needs, as a ppx. */
  readonly runtime: readonly string[];
  /** What it is there for, besides its modules. */
  readonly role?: 'implementation' | 'rewriter' | 'foreign';
  readonly guidesDune: boolean;
}

/** Whether dune looks for a library among those of a rewriter or of inline tests: a driver, a backend, a runtime. */
export function guidesDune(library: Sexp): boolean {
  return tail(library).some((each) => /\.|^ppx_runtime_/.test(head(each) ?? ''));
}

function fromDune(entry: Sexp, top: string, inner: readonly string[]): InstalledLibrary {
  const archives = fieldAtoms(field(entry, 'archives') ?? entry, 'byte').map((file) => path.join(top, file));
  const items = tail(field(entry, 'requires'));
  const exports = items.flatMap((item) => (head(item) === 're_export' ? atoms(tail(item)) : []));
  const renamed = fieldAtoms(entry, 'new_public_name');
  const isRewriter = /^ppx_/.test(fieldAtoms(entry, 'kind')[0] ?? '');
  const hasRuntimeCode = field(entry, 'jsoo_runtime') !== undefined;
  return {
    folder: archives[0] ? path.dirname(archives[0]) : path.join(top, ...inner),
    archives,
    requires: [...atoms(items).filter((word) => word !== 're_export'), ...renamed],
    exports: [...exports, ...renamed],
    runtime: fieldAtoms(entry, 'ppx_runtime_deps'),
    guidesDune: guidesDune(entry),
    role: field(entry, 'implements')
      ? 'implementation'
      : isRewriter
        ? 'rewriter'
        : hasRuntimeCode
          ? 'foreign'
          : undefined,
  };
}

function folderOf(meta: MetaPackage, parent: string): string {
  const [written = ''] = metaWords(meta, 'directory');
  return /^[+^]/.test(written)
    ? path.join(compilerSetting('standard_library') ?? '.', written.slice(1))
    : path.resolve(parent, written);
}

function fromMeta(file: string, inner: readonly string[]): InstalledLibrary | undefined {
  let meta: MetaPackage | undefined = parseMeta(fs.readFileSync(file, 'latin1'));
  let folder = folderOf(meta, path.dirname(file));
  for (const name of inner) {
    meta = meta.packages.get(name);
    if (!meta) return undefined;
    folder = folderOf(meta, folder);
  }
  const [archives, requires] = [metaWords(meta, 'archive'), metaWords(meta, 'requires')];
  const has = (variable: RegExp): boolean => meta.assignments.some((each) => variable.test(each.variable));
  return {
    folder,
    archives: archives.map((archive) => path.resolve(folder, archive)),
    requires,
    // A package with no code of its own stands for those that it requires.
    exports: archives.length === 0 ? requires : metaWords(meta, 'exports'),
    runtime: metaWords(meta, 'ppx_runtime_deps'),
    guidesDune: has(/^ppx_runtime_deps$/),
    role: has(/^(ppx|ppxopt)$/) ? 'rewriter' : has(/^(linkopts|jsoo_runtime)$/) ? 'foreign' : undefined,
  };
}

function lookIn(folder: string, name: string): InstalledLibrary | undefined {
  const [top = '', ...inner] = name.split('.');
  const entry = describedIn(folder, name);
  if (entry !== undefined)
    return entry === 'absent' ? undefined : fromDune(entry, path.join(folder, top), inner);
  const meta = [path.join(folder, top, 'META'), path.join(folder, `META.${top}`)].find((each) =>
    fs.existsSync(each),
  );
  return meta === undefined ? undefined : fromMeta(meta, inner);
}

/** Before 5.0 the compiler's own libraries have no META unless findlib is installed. */
function besideStandardLibrary(name: string): InstalledLibrary | undefined {
  const folder = compilerSetting('standard_library') ?? '.';
  const archive = path.join(folder, `${name}.cma`);
  return fs.existsSync(archive)
    ? { folder, archives: [archive], requires: [], exports: [], runtime: [], guidesDune: false }
    : undefined;
}

const described = new Map<string, InstalledLibrary | undefined>();

export function describeInstalled(name: string): InstalledLibrary | undefined {
  return remembered(described, name, () => {
    let found: InstalledLibrary | undefined;
    inSearchPath((folder) => (found = lookIn(folder, name)) !== undefined);
    return found ?? besideStandardLibrary(name);
  });
}
