// Which OCaml files rules make, copy or read.
import fs from 'node:fs';
import { join, posix } from 'node:path';
import { isWithin } from './paths.ts';
import { readSexps } from './root.ts';
import { globTest, type Test } from './sets.ts';
import { atoms, field, fieldAtoms, head, lists, type Sexp, tail } from './sexp.ts';
import { type Folder } from './tree.ts';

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
  /** Sources that something reads as data, each with the dune file that says so. */
  readonly inputs: ReadonlyMap<string, string>;
}

const isOCaml = (file: string): boolean => /\.mli?$/.test(file);

export function programsIn(sexp: Sexp): string[] {
  return lists(sexp).flatMap((list) => (head(list) === 'run' ? (tail(list)[0]?.text ?? []) : []));
}

/** The parts of a stanza other than a rule that can make something read a file. */
function readersIn(stanza: Sexp): Sexp[] {
  if (/^(alias|install)$/.test(head(stanza)!)) return [stanza];
  return head(stanza) === 'rule'
    ? []
    : lists(stanza).filter((list) => /^((\w+_)?deps|action|preludes)$/.test(head(list) ?? ''));
}

class Collector implements Generation {
  readonly copies = new Map<string, string[]>();
  readonly generators = new Map<string, Maker[]>();
  readonly generated = new Set<string>();
  readonly inputs = new Map<string, string>();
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
    if (!/[*?[{]/.test(pattern)) return [pattern];
    const [parent, test] = [posix.dirname(pattern), globTest(posix.basename(pattern))];
    const parents = parent.includes('*') ? [...this.#files.keys()].filter(globTest(parent)) : [parent];
    return parents.flatMap((each) =>
      (this.#files.get(each) ?? []).filter(test).map((name) => posix.join(each, name)),
    );
  }

  /** The sources below a folder. A whole project is taken to be depended on for building it, and not for its text. */
  #below(folder: Folder, written: string, test: Test): string[] {
    const top = this.#resolve(folder, written.replace(/^%\{\w+_root\}$/, '$&/.')).replace(/\/$/, '');
    if (isWithin(folder.project, top)) return [];
    return [...this.#files]
      .filter(([path]) => isWithin(path, top))
      .flatMap(([path, names]) => names.filter(test).map((name) => posix.join(path, name)));
  }

  /** Any source that a stanza names is taken to be read by it, unless it is only copied to be compiled. */
  #noteInputs(folder: Folder, stanza: Sexp, copied: readonly string[]): void {
    const words = atoms([stanza]).flatMap((atom) => [
      ...[...atom.matchAll(/%\{(?:dep|read[\w-]*):([^}]*)\}/g)].map((found) => found[1]!),
      ...(/\.(mli?|\{[a-z,]*ml[a-z,]*\}|ml\*)$/.test(atom) && !/\s/.test(atom) ? [atom] : []),
    ]);
    const trees = lists(stanza).flatMap((list) => {
      const written = tail(list)[0]?.text;
      if (written === undefined) return [];
      if (head(list) === 'glob_files') return this.#matching(folder, written);
      if (head(list) === 'source_tree') return this.#below(folder, written, isOCaml);
      return head(list) === 'glob_files_rec'
        ? this.#below(folder, posix.dirname(written), globTest(posix.basename(written)))
        : [];
    });
    for (const file of [...words.flatMap((word) => this.#matching(folder, word)), ...trees])
      if (isOCaml(file) && !copied.includes(file) && !this.inputs.has(file))
        this.inputs.set(file, stanza.file);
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
    const copied: string[] = [];
    for (const action of lists(rule)) {
      const [first = [], second = []] = tail(action).map((part) =>
        part.text === undefined ? [] : bound(part.text),
      );
      if (/^(with-(stdout|stderr|outputs)-to|write-file)$/.test(head(action) ?? ''))
        for (const name of first) made.add(name);
      else if (/^copy#?$/.test(head(action) ?? '') && second[0] && isOCaml(second[0])) {
        const [target, origins] = [
          this.#resolve(folder, second[0]),
          first.flatMap((origin) => this.#matching(folder, origin)),
        ];
        this.#copy(target, origins);
        copied.push(target, ...origins);
        made.delete(second[0]);
      }
    }
    const targets = [...made].filter(isOCaml);
    if (targets.length > 0) this.#generate(folder, rule, targets, programsIn(rule).flatMap(bound));
    // A target may be a whole folder.
    for (const name of declared.includes('dir') ? declared : [])
      for (const file of this.#below(folder, name, isOCaml)) this.generated.add(file);
    this.#noteInputs(folder, rule, copied);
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
    for (const reader of readersIn(stanza)) this.#noteInputs(folder, reader, []);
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
  // What reads a copy reads its origins.
  for (const [file, reader] of collector.inputs)
    for (const origin of collector.copies.get(file) ?? [])
      if (!collector.inputs.has(origin)) collector.inputs.set(origin, reader);
  return collector;
}

/** The files that a file may come from, through any number of copies. A file that is no copy comes from itself. */
export function originsOf(file: string, { copies }: Generation): string[] {
  const reached = new Set([file]);
  for (const copy of reached) for (const origin of copies.get(copy) ?? []) reached.add(origin);
  return [...reached].filter((candidate) => !copies.has(candidate));
}

/** The sources that rules from a `dynamic_include` may promote. Those rules are known only once they are built. */
export function madeByLateRules(folders: readonly Folder[], contextFolder: string): Set<string> {
  const made = new Set<string>();
  for (const folder of folders) {
    for (const include of folder.stanzas.filter((stanza) => head(stanza) === 'dynamic_include')) {
      const file = posix.join(folder.path, atoms(tail(include))[0] ?? '');
      const late = fs.existsSync(join(contextFolder, file))
        ? readGeneration(
            folders.map((each) => ({
              ...each,
              stanzas: each === folder ? readSexps(contextFolder, file) : [],
            })),
          )
        : undefined;
      const held = late
        ? [...late.generated, ...late.inputs.keys()]
        : folder.files.map((name) => posix.join(folder.path, name));
      for (const each of held) made.add(each);
    }
  }
  return made;
}
