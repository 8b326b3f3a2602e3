// What MDX takes from other files.
import { join, posix } from 'node:path';
import { readBytes } from '../source/index.ts';
import { head } from './sexp.ts';
import type { Folder } from './tree.ts';

/** The files that the documents of `mdx` stanzas quote with `file=`, each with the document. */
export function quotedFiles(root: string, folders: readonly Folder[]): Map<string, string> {
  const quoted = new Map<string, string>();
  for (const { path, files, stanzas } of folders) {
    if (!stanzas.some((stanza) => head(stanza) === 'mdx')) continue;
    for (const document of files
      .filter((name) => /\.(mdx?|mld|mli)$/.test(name))
      .map((name) => posix.join(path, name))) {
      for (const [line, file] of readBytes(join(root, document), document)
        .toString()
        .matchAll(/^.*\bfile=([^\s,[]+).*$/gm))
        quoted.set(posix.join(path, /\bdir=([^\s,[]+)/.exec(line)?.[1] ?? '.', file!), document);
    }
  }
  return quoted;
}
