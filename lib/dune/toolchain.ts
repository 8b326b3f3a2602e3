// What is installed on this machine.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fieldAtoms, parseSexps, type Sexp } from './sexp.ts';

const outputs = new Map<string, string | undefined>();

/** What a command prints, or nothing when it is missing or fails. Each is run once. */
export function outputOf(program: string, ...args: string[]): string | undefined {
  const key = [program, ...args].join(' ');
  if (!outputs.has(key)) {
    const run = spawnSync(program, args, { encoding: 'utf8' });
    outputs.set(key, run.status === 0 ? run.stdout.trim() : undefined);
  }
  return outputs.get(key);
}

/** A line of `ocamlc -config`. */
export function compilerSetting(name: string): string | undefined {
  const line = outputOf('ocamlc', '-config')
    ?.split(/\r?\n/)
    .find((row) => row.startsWith(`${name}:`));
  return line?.slice(name.length + 1).trim();
}

function folders(variable: string): string[] {
  return process.env[variable]?.split(path.delimiter).filter(Boolean) ?? [];
}

/** As dune looks for it. On Windows that is only ever a `.exe`, and never the `.cmd` that npm writes. */
export function isOnPath(program: string): boolean {
  const name = process.platform === 'win32' && !/\.exe$/i.test(program) ? `${program}.exe` : program;
  return folders('PATH').some((folder) => fs.existsSync(path.join(folder, name)));
}

/** dune knows these without findlib. */
const builtIn = /^(stdlib|unix|str|threads|dynlink|bytes|seq|runtime_events|compiler-libs)(\.|$)/;

/** A library's entry in its package's `dune-package`, which dune believes over META. Nothing if there is no such file. */
export function describedIn(folder: string, name: string): Sexp | 'absent' | undefined {
  const file = path.join(folder, name.split('.')[0]!, 'dune-package');
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'latin1') : undefined;
  if (text === undefined || text.includes('(use_meta')) return undefined;
  // Such a file can be large, and only the entries that have the name in them are worth parsing.
  const entry = text
    .split(/^(?=\((?:library|deprecated_library_name)\b)/m)
    .slice(1)
    .filter((each) => each.includes(`name ${name})`))
    .flatMap((each) => parseSexps(each, file))
    .find((sexp) => [...fieldAtoms(sexp, 'name'), ...fieldAtoms(sexp, 'old_public_name')].includes(name));
  return entry ?? 'absent';
}

function hasLibrary(folder: string, name: string): boolean {
  const [top = '', ...inner] = name.split('.');
  const entry = describedIn(folder, name);
  // A package may be installed without some of its libraries.
  if (entry === 'absent') return false;
  if (entry)
    return ['requires', 'new_public_name']
      .flatMap((each) => fieldAtoms(entry, each))
      .every((word) => word === 're_export' || isInstalled(word));
  if (fs.existsSync(path.join(folder, top, ...inner, 'META'))) return true;
  const meta = [path.join(folder, top, 'META'), path.join(folder, `META.${top}`)].find((each) =>
    fs.existsSync(each),
  );
  const text = meta && fs.readFileSync(meta, 'latin1');
  const packages = text ? [...text.matchAll(/package\s*"([^"]*)"/g)].map((found) => found[1]) : [];
  return text !== undefined && inner.every((part) => packages.includes(part));
}

/** Whether something is found in the folders that hold packages. Asking findlib for its own takes time, so they come last. */
export function inSearchPath(finds: (folder: string) => boolean): boolean {
  const stdlib = compilerSetting('standard_library') ?? '.';
  return (
    [...folders('OCAMLPATH'), stdlib, path.dirname(stdlib)].some(finds) ||
    (outputOf('ocamlfind', 'printconf', 'path')?.split(/\r?\n/) ?? []).some(finds)
  );
}

const installed = new Map<string, boolean>();

export function isInstalled(library: string): boolean {
  if (!installed.has(library)) {
    installed.set(library, true);
    installed.set(library, builtIn.test(library) || inSearchPath((folder) => hasLibrary(folder, library)));
  }
  return installed.get(library)!;
}

/** The folders of the packages that hold some libraries, and of all that those packages require. */
export function packageFolders(libraries: readonly string[]): string[] {
  const found: string[] = [];
  const packages = new Set<string>();
  const add = (library: string): unknown => builtIn.test(library) || packages.add(library.split('.')[0]!);
  libraries.forEach(add);
  for (const name of packages) {
    inSearchPath((folder) => {
      const file = ['dune-package', 'META']
        .map((base) => path.join(folder, name, base))
        .find((each) => fs.existsSync(each));
      if (!file) return false;
      found.push(path.dirname(file));
      const lists =
        /\((?:requires|ppx_runtime_deps|new_public_name)\s([^]*?)\)\s*(?:\((?!re_export)|\))|^\s*requires\b.*?=\s*"([^"]*)"/gm;
      for (const [, inDune, inMeta] of fs.readFileSync(file, 'latin1').matchAll(lists))
        (inDune ?? inMeta!).match(/(?<![\w.(-])[\w.-]+/g)?.forEach(add);
      return true;
    });
  }
  return found;
}
