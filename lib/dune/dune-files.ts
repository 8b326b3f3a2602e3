// The dune files of a workspace, and which of them a person wrote.
import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import { append } from '../collections.ts';
import { readBytes } from '../source/index.ts';
import { atoms, head } from './sexp.ts';
import type { Folder } from './tree.ts';

const { posix } = path;

/** The files that a rule may write, compare or copy. */
function namedByRules(folders: readonly Folder[]): Set<string> {
  const named = new Set<string>();
  for (const { path: folder, stanzas } of folders) {
    const rules = stanzas.filter((stanza) => /^(rule|alias|install|copy_files#?|cram)$/.test(head(stanza)!));
    for (const rule of rules) {
      // The argument of `run` is the program.
      const words = atoms([rule]).filter((word, i, all) => all[i - 1] !== 'run' && all[i - 1] !== 'package');
      for (const word of words)
        named.add(posix.join(folder, word.replace(/^%\{(dep|read[\w-]*):(.*)\}$/, '$2')));
    }
  }
  return named;
}

function isPlainText(bytes: Buffer): boolean {
  const opening = /^(\s*;.*)*/.exec(bytes.toString('latin1'))![0];
  return isUtf8(bytes) && !bytes.includes(0) && !/do not (edit|modify)|generated/i.test(opening);
}

/** Every file that stanzas are read from, and whether it may be edited as far as the files themselves go. */
export function readDuneFiles(root: string, folders: readonly Folder[]): Map<string, boolean> {
  const byPath = new Map(folders.map((folder) => [folder.path, folder]));
  const named = namedByRules(folders);
  const readers = new Map<string, Folder[]>();
  const [seen, shared] = [new Set<string>(), new Set<string>()];
  for (const folder of folders) {
    if (folder.files.includes('dune')) append(readers, posix.join(folder.path, 'dune'), folder);
    for (const { file, start } of folder.stanzas) {
      append(readers, file, folder);
      if (seen.has(`${start} ${file}`)) shared.add(file);
      seen.add(`${start} ${file}`);
    }
  }
  const linked = new Set(folders.flatMap(({ links }) => [...links.values()]));
  return new Map(
    [...readers].map(([file, users]) => {
      const home = byPath.get(posix.dirname(file));
      const isOwn =
        home !== undefined &&
        [home, ...users].every(({ status, scripted }) => status === 'normal' && !scripted) &&
        !home.links.has(posix.basename(file)) &&
        ![named, shared, linked].some((set) => set.has(file));
      return [file, isOwn && isPlainText(readBytes(path.join(root, file), file))];
    }),
  );
}
