// The modules that flags open, in any profile.
import fs from 'node:fs';
import { join, posix } from 'node:path';
import { readText } from '../source/index.ts';
import { atoms, head, tail } from './sexp.ts';
import type { Stanza } from './stanzas.ts';
import { isWithin } from './tree.ts';
import type { Workspace } from './workspace.ts';

interface Opened {
  readonly names: readonly string[];
  /** A rule computes some of the flags, so any module may be among them. */
  readonly isOpenEnded: boolean;
}

const FLAGS = /^(ocamlc_|ocamlopt_)?flags$/;

/** For some stanzas in a folder, with the `env` stanzas above it. */
export function openedByFlags(
  { root, folders }: Workspace,
  folder: string,
  stanzas: readonly Stanza[],
): Opened {
  const environments = folders
    .filter(({ path }) => isWithin(folder, path))
    .flatMap((above) =>
      above.stanzas
        .filter((sexp) => head(sexp) === 'env')
        .flatMap(tail)
        .map((sexp) => [above.path, sexp] as const),
    );
  let isOpenEnded = false;
  const words = [...stanzas.map((stanza) => [stanza.folder, stanza.sexp] as const), ...environments].flatMap(
    ([place, sexp]) =>
      atoms(tail(sexp).filter((each) => FLAGS.test(head(each) ?? ''))).flatMap((word, i, all) => {
        const read = all[i - 1] === ':include' ? word : /^%\{read[\w-]*:(.*)\}$/.exec(word)?.[1];
        if (read === undefined) return word;
        const file = posix.join(place, read);
        if (fs.existsSync(join(root, file)))
          return readText(join(root, file), file).match(/[^\s()"]+/g) ?? [];
        isOpenEnded = true;
        return [];
      }),
  );
  return { names: [...new Set(words.filter((_, i) => words[i - 1] === '-open'))], isOpenEnded };
}
