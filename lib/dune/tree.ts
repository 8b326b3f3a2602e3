// The source tree as dune sees it.
import fs from 'node:fs';
import path from 'node:path';
import { readText } from '../source/index.ts';
import { isWithin, toPosix, realPath } from './paths.ts';
import { readSexps } from './root.ts';
import { setTest, type Test } from './sets.ts';
import { fault, head, parseSexps, type Sexp, tail } from './sexp.ts';

const { posix } = path;

export interface Folder {
  readonly path: string;
  /** In a `data` folder, such as a cram test's, dune reads no dune file. */
  readonly status: 'normal' | 'vendored' | 'data';
  /** The folder of the nearest dune-project file. */
  readonly project: string;
  readonly files: readonly string[];
  /** For the files that a symbolic link leads to, where they really are. That may be outside the root. */
  readonly links: ReadonlyMap<string, string>;
  /** With includes expanded, and with what `subdir` stanzas above give it. */
  readonly stanzas: readonly Sexp[];
  /** Its dune file is written in OCaml, so its stanzas are unknown. */
  readonly scripted: boolean;
}

const isStandard: Test = (name) => !/^[._]/.test(name);

/** What the stanzas of one name among these admit together. */
function admitted(stanzas: readonly Sexp[], name: string, standard: Test): Test {
  const tests = stanzas
    .filter((stanza) => head(stanza) === name)
    .map((stanza) => setTest(tail(stanza), standard));
  return tests.length === 0 ? standard : (each) => tests.some((test) => test(each));
}

/** Which subfolders the `dirs` stanzas among these let dune enter. */
export function visibleIn(stanzas: readonly Sexp[]): Test {
  return admitted(stanzas, 'dirs', isStandard);
}

function listed(stanzas: readonly Sexp[], ...names: string[]): Test {
  const tests = stanzas
    .filter((stanza) => names.includes(head(stanza)!))
    .map((stanza) => setTest(tail(stanza), () => false));
  return (name) => tests.some((test) => test(name));
}

class Walk {
  readonly folders: Folder[] = [];
  /** The stanzas of `subdir`s, by the folder that they are for. */
  readonly #promised = new Map<string, Sexp[]>();

  constructor(
    private readonly root: string,
    private readonly isIgnored: (folder: string) => boolean,
  ) {}

  #expand(sexps: readonly Sexp[], folder: string, base: string, including: readonly string[]): Sexp[] {
    return sexps.flatMap((stanza) => {
      if (head(stanza) === undefined)
        throw fault(stanza, 'a stanza must be a list that starts with its name.');
      if (head(stanza) !== 'include' && head(stanza) !== 'subdir') return [stanza];
      const [target, ...rest] = tail(stanza);
      if (target?.text === undefined) throw fault(stanza, `${head(stanza)} needs a path.`);
      if (head(stanza) === 'subdir') {
        const inner = posix.join(folder, target.text).replace(/\/$/, '');
        const stanzas = this.#expand(rest, inner, posix.join(base, target.text), including);
        if (inner === folder) return stanzas;
        this.#promised.set(inner, [...(this.#promised.get(inner) ?? []), ...stanzas]);
        return [];
      }
      const file = posix.join(base, target.text);
      if (including.includes(file)) throw fault(stanza, `${file} includes itself.`);
      if (!fs.existsSync(path.join(this.root, file)))
        throw fault(stanza, `the included file ${file} does not exist.`);
      return this.#expand(readSexps(this.root, file), folder, posix.dirname(file), [...including, file]);
    });
  }

  #list(
    folder: string,
    real: string,
  ): { files: string[]; links: Map<string, string>; children: Map<string, string> } {
    const found = {
      files: [] as string[],
      links: new Map<string, string>(),
      children: new Map<string, string>(),
    };
    const absolute = path.join(this.root, folder);
    // Only a folder that a `subdir` stanza names can be missing.
    const isMissing = this.#promised.size > 0 && !fs.existsSync(absolute);
    const entries = isMissing ? [] : fs.readdirSync(absolute, { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      let kind: fs.Dirent | fs.Stats = entry;
      let target = real === '.' ? entry.name : `${real}/${entry.name}`;
      if (entry.isSymbolicLink()) {
        const link = path.join(absolute, entry.name);
        if (!fs.existsSync(link)) continue;
        kind = fs.statSync(link);
        target = toPosix(path.relative(this.root, realPath(link))) || '.';
      }
      if (kind.isDirectory()) found.children.set(entry.name, target);
      else if (kind.isFile()) {
        found.files.push(entry.name);
        if (entry.isSymbolicLink() || real !== folder) found.links.set(entry.name, target);
      }
    }
    return found;
  }

  visit(folder: string, reals: readonly string[], inherited: Folder['status'], outerProject: string): void {
    const { files, links, children } = this.#list(folder, reals.at(-1)!);
    const status = folder.endsWith('.t') && files.includes('run.t') ? 'data' : inherited;
    const name =
      status === 'data' ? undefined : ['dune-file', 'dune'].find((candidate) => files.includes(candidate));
    const file = name && posix.join(folder, name);
    const text = file ? readText(path.join(this.root, file), file) : '';
    const scripted = text.startsWith('(* -*- tuareg -*- *)');
    const own = file && !scripted ? this.#expand(parseSexps(text, file), folder, folder, [file]) : [];
    const stanzas = [...(this.#promised.get(folder) ?? []), ...own];
    const project = status !== 'data' && files.includes('dune-project') ? folder : outerProject;
    this.folders.push({
      path: folder,
      // dune applies a `subdir` stanza even where it reads no dune file.
      status: status === 'data' && stanzas.length > 0 ? 'vendored' : status,
      files: files.filter(admitted(stanzas, 'files', () => true)),
      ...{ project, links, stanzas, scripted },
    });
    this.#promised.delete(folder);
    for (const promised of this.#promised.keys()) {
      const child = isWithin(promised, folder) ? posix.relative(folder, promised).split('/')[0]! : undefined;
      if (child && !children.has(child)) children.set(child, posix.join(reals.at(-1)!, child));
    }
    const [visible, vendored] = [visibleIn(stanzas), listed(stanzas, 'vendored_dirs')];
    const data = listed(stanzas, 'data_only_dirs', 'ignored_subdirs');
    for (const [child, real] of children) {
      const inner = folder === '.' ? child : `${folder}/${child}`;
      if (!visible(child) || child === 'node_modules' || this.isIgnored(inner) || reals.includes(real))
        continue;
      const own = data(child) ? 'data' : vendored(child) ? 'vendored' : 'normal';
      this.visit(inner, [...reals, real], status === 'data' || own === 'normal' ? status : own, project);
    }
  }
}

/** Every folder that dune enters, parents first, but for those that are ignored. */
export function readTree(root: string, isIgnored: (folder: string) => boolean): Folder[] {
  const walk = new Walk(root, isIgnored);
  walk.visit('.', ['.'], 'normal', '.');
  return walk.folders;
}
