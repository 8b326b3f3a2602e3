// Which OCaml files rules make, copy or read.
import { posix } from 'node:path';
import { globTest } from './sets.ts';
import { atoms, field, fieldAtoms, head, lists, type Sexp, tail } from './sexp.ts';
import type { Folder } from './tree.ts';

interface Maker {
  readonly target: string;
  /** The programs that make it, as the rule names them. */
  readonly programs: readonly string[];
  readonly sexp: Sexp;
}

export interface Generation {
  /** For each copy, the files that it may be a copy of. */
  readonly copies: ReadonlyMap<string, readonly string[]>;
  /** By the folder of their rule. */
  readonly generators: ReadonlyMap<string, readonly Maker[]>;
  /** Files that a rule makes. One that is also in the source tree was promoted there. */
  readonly generated: ReadonlySet<string>;
  /** Sources that are compared with a rule's output, or that a rule makes other OCaml from. */
  readonly inputs: ReadonlySet<string>;
}

const isOCaml = (file: string): boolean => /\.mli?$/.test(file);

export function programsIn(sexp: Sexp): string[] {
  return lists(sexp).flatMap((list) => (head(list) === 'run' ? (tail(list)[0]?.text ?? []) : []));
}

class Collector implements Generation {
  readonly copies = new Map<string, string[]>();
  readonly generators = new Map<string, Maker[]>();
  readonly generated = new Set<string>();
  readonly inputs = new Set<string>();
  readonly #files: ReadonlyMap<string, readonly string[]>;

  constructor(folders: readonly Folder[]) {
    this.#files = new Map(folders.map((folder) => [folder.path, folder.files]));
  }

  #resolve(folder: Folder, written: string): string {
    const bare = written.replace(/^%\{(?:dep|read|read-lines):(.*)\}$/, '$1');
    const rooted = /^%\{(project|workspace)_root\}\/(.*)$/.exec(bare);
    if (rooted) return posix.join(rooted[1] === 'project' ? folder.project : '.', rooted[2]!);
    return posix.join(folder.path, bare);
  }

  /** The source files that a path names. A variable in it may stand for anything. */
  #matching(folder: Folder, written: string): string[] {
    const pattern = this.#resolve(folder, written).replace(/%\{[^}]*\}/g, '*');
    const [parent, test] = [posix.dirname(pattern), globTest(posix.basename(pattern))];
    if (!/[*?[{]/.test(posix.basename(pattern))) return [pattern];
    return (this.#files.get(parent) ?? []).filter(test).map((name) => posix.join(parent, name));
  }

  #copy(target: string, origins: readonly string[]): void {
    this.copies.set(target, [...(this.copies.get(target) ?? []), ...origins]);
    this.generated.add(target);
  }

  #generate(folder: Folder, sexp: Sexp, names: readonly string[], programs: readonly string[]): void {
    const into = atoms(
      lists(sexp)
        .filter((list) => head(list) === 'into')
        .flatMap(tail),
    );
    for (const name of names) {
      const target = this.#resolve(folder, name);
      for (const place of ['.', ...into]) this.generated.add(this.#resolve(folder, posix.join(place, name)));
      this.generators.set(folder.path, [
        ...(this.generators.get(folder.path) ?? []),
        { target, programs, sexp },
      ]);
    }
  }

  #rule(folder: Folder, rule: Sexp): void {
    const declared = [...fieldAtoms(rule, 'targets'), ...fieldAtoms(rule, 'target')];
    const deps = tail(field(rule, 'deps'));
    const bound = (word: string): string[] => {
      const name = /^%\{([^:}]*)\}$/.exec(word)?.[1];
      if (name === 'target' || name === 'targets') return declared;
      const named = deps.find((dep) => head(dep) === `:${name}`);
      return name === 'deps' ? atoms(deps) : named ? atoms(tail(named)) : [word];
    };
    const made = new Set(declared);
    for (const action of lists(rule)) {
      const [first = [], second = []] = tail(action).map((part) =>
        part.text === undefined ? [] : bound(part.text),
      );
      if (/^(with-(stdout|outputs)-to|write-file)$/.test(head(action) ?? ''))
        for (const name of first) made.add(name);
      else if (/^(diff\??|cmp)$/.test(head(action) ?? '') && first[0])
        this.inputs.add(this.#resolve(folder, first[0]));
      else if (/^copy#?$/.test(head(action) ?? '') && second[0] && isOCaml(second[0])) {
        this.#copy(
          this.#resolve(folder, second[0]),
          first.flatMap((origin) => this.#matching(folder, origin)),
        );
        made.delete(second[0]);
      }
    }
    const targets = [...made].filter(isOCaml);
    if (targets.length === 0) return;
    this.#generate(folder, rule, targets, programsIn(rule).flatMap(bound));
    const named = atoms([rule]).filter(
      (word) => /\.(mli?\}?|\{[a-z,]*ml[a-z,]*\})$/.test(word) && !/\s/.test(word),
    );
    for (const file of named.flatMap((word) => this.#matching(folder, word))) this.inputs.add(file);
  }

  read(folder: Folder, stanza: Sexp): void {
    const kind = head(stanza)!;
    const plain = tail(stanza).flatMap((item) => item.text ?? []);
    if (kind === 'rule') this.#rule(folder, stanza);
    else if (kind === 'copy_files' || kind === 'copy_files#') {
      for (const origin of [...plain, ...fieldAtoms(stanza, 'files')].flatMap((glob) =>
        this.#matching(folder, glob),
      )) {
        if (isOCaml(origin)) this.#copy(posix.join(folder.path, posix.basename(origin)), [origin]);
      }
    } else if (['ocamllex', 'ocamlyacc', 'menhir'].includes(kind)) {
      const merged = fieldAtoms(stanza, 'merge_into');
      const modules = merged.length > 0 ? merged : [...plain, ...fieldAtoms(stanza, 'modules')];
      const endings = kind === 'ocamllex' ? ['.ml'] : ['.ml', '.mli'];
      this.#generate(
        folder,
        stanza,
        modules.flatMap((name) => endings.map((ending) => name + ending)),
        [kind],
      );
    }
    for (const select of tail(field(stanza, 'libraries')).filter((entry) => head(entry) === 'select')) {
      const [target, , ...choices] = tail(select);
      const origins = choices
        .flatMap((choice) => atoms([choice]).slice(-1))
        .map((file) => this.#resolve(folder, file));
      if (target?.text && isOCaml(target.text)) this.#copy(this.#resolve(folder, target.text), origins);
    }
  }
}

export function readGeneration(folders: readonly Folder[]): Generation {
  const collector = new Collector(folders);
  for (const folder of folders) for (const stanza of folder.stanzas) collector.read(folder, stanza);
  return collector;
}

/** The files that a file may come from, through any number of copies. A file that is no copy comes from itself. */
export function originsOf(file: string, { copies }: Generation): string[] {
  const reached = new Set([file]);
  for (const copy of reached) for (const origin of copies.get(copy) ?? []) reached.add(origin);
  return [...reached].filter((candidate) => !copies.has(candidate));
}
