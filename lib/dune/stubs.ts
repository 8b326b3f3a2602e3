// The C and C++ files of a workspace.
import path from 'node:path';
import { readBytes } from '../source/index.ts';
import { covers, type Stanza } from './stanzas.ts';
import type { Workspace } from './workspace.ts';

export function isStub(name: string): boolean {
  return /\.(c|cc|cpp|cxx)$/.test(name);
}

/** The texts of the stubs in a stanza's folders that may run code as the program starts, by their paths. */
export function initialisingStubs({ root, folders }: Workspace, stanza: Stanza): Map<string, string> {
  const files = folders
    .filter((folder) => covers(stanza, folder.path))
    .flatMap((folder) => folder.files.filter(isStub).map((name) => path.posix.join(folder.path, name)));
  return new Map(
    files
      .map((file) => [file, readBytes(path.join(root, file), file).toString('latin1')] as const)
      // In C++, any global may have an initialiser.
      .filter(
        ([file, text]) =>
          !file.endsWith('.c') || /(con|de)structor\w*\s*[()\]]|\.(init|fini)_array/.test(text),
      ),
  );
}
