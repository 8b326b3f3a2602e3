// The modules that flags open, in any profile.
import fs from 'node:fs';
import { join, posix } from 'node:path';
import { readText } from '../source/index.ts';
import { isWithin } from './paths.ts';
import { atoms, head, tail } from './sexp.ts';
import type { Stanza } from './stanzas.ts';
import { builtStanzas, type Workspace } from './workspace.ts';

interface Opened {
  readonly names: readonly string[];
  /** A rule computes some of the flags, so any module may be among them. */
  readonly isOpenEnded: boolean;
}

const FLAGS = /^(ocamlc_|ocamlopt_)?flags$/;

/** The words of the flags of some stanzas in a folder, and of the `env` stanzas above it. */
function flagsOf(
  { folders }: Workspace,
  folder: string,
  stanzas: readonly Stanza[],
): { word: string; file?: string }[] {
  const environments = folders
    .filter(({ path }) => isWithin(folder, path))
    .flatMap((above) =>
      above.stanzas
        .filter((sexp) => head(sexp) === 'env')
        .flatMap(tail)
        .map((sexp) => [above.path, sexp] as const),
    );
  return [...stanzas.map((stanza) => [stanza.folder, stanza.sexp] as const), ...environments].flatMap(
    ([place, sexp]) =>
      atoms(tail(sexp).filter((each) => FLAGS.test(head(each) ?? ''))).map((word, i, all) => {
        const read = all[i - 1] === ':include' ? word : /^%\{read[\w-]*:(.*)\}$/.exec(word)?.[1];
        return { word, file: read === undefined ? undefined : posix.join(place, read) };
      }),
  );
}

/** A file of flags that a rule makes is read from `contextFolder`, if a stanza that was built there needed it. */
export function openedByFlags(
  workspace: Workspace,
  folder: string,
  stanzas: readonly Stanza[],
  contextFolder: string,
): Opened {
  const isBuilt = (file: string): boolean =>
    builtStanzas(workspace).some((stanza) =>
      flagsOf(workspace, stanza.folder, [stanza]).some((flag) => flag.file === file),
    );
  let isOpenEnded = false;
  const words = flagsOf(workspace, folder, stanzas).flatMap(({ word, file }) => {
    if (file === undefined) return word;
    const [source, made] = [join(workspace.root, file), join(contextFolder, file)];
    const found = fs.existsSync(source) ? source : fs.existsSync(made) && isBuilt(file) ? made : undefined;
    isOpenEnded ||= found === undefined;
    return (found === undefined ? undefined : readText(found, file).match(/[^\s()"]+/g)) ?? [];
  });
  return { names: [...new Set(words.filter((_, i) => words[i - 1] === '-open'))], isOpenEnded };
}
