// Makes a folder a copy of the sources, touching only what differs.
import fs from 'node:fs';
import path from 'node:path';
import { isOutside, realPath, toPosix, visibleIn, type Workspace } from '../dune/index.ts';

type Entry =
  | { readonly kind: 'folder' }
  | { readonly kind: 'file'; readonly from: string }
  | { readonly kind: 'link'; readonly from: string; readonly to: string };

/** dune does not enter such a folder, but a dune file or a rule may still read from it. So the copy has a link to it. */
function isLent({ root, folders }: Workspace, folder: string, copy: string): boolean {
  const parent = folders.find((each) => each.path === path.posix.dirname(folder))!;
  const name = path.posix.basename(folder);
  return (
    !visibleIn(parent.stanzas)(name) &&
    name !== '.git' &&
    !name.startsWith('_build') &&
    !copy.startsWith(path.join(root, folder) + path.sep)
  );
}

/** What the copy must hold, by path. A folder comes before what is in it. */
function entriesOf(workspace: Workspace, copy: string): Map<string, Entry> {
  const { root, folders } = workspace;
  const entered = new Set(folders.map((folder) => folder.path));
  const linked = new Set<string>();
  const entries = new Map<string, Entry>();
  for (const { path: folder } of folders) {
    if (linked.has(path.posix.dirname(folder))) linked.add(folder);
    if (linked.has(folder) || !fs.existsSync(path.join(root, folder))) continue;
    entries.set(folder, { kind: 'folder' });
    for (const entry of fs.readdirSync(path.join(root, folder), { withFileTypes: true })) {
      const file = path.posix.join(folder, entry.name);
      const from = path.join(root, file);
      if (entry.isFile()) entries.set(file, { kind: 'file', from });
      else if (entry.isSymbolicLink() && fs.existsSync(from)) {
        // A link within the workspace must lead to the copy, where the edits are.
        const real = realPath(from);
        const inner = toPosix(path.relative(root, real));
        const isCopied = !isOutside(inner) && (entered.has(inner) || entered.has(path.posix.dirname(inner)));
        entries.set(file, { kind: 'link', from, to: isCopied ? path.join(copy, inner) : real });
        linked.add(file);
      } else if (entry.isDirectory() && !entered.has(file) && isLent(workspace, file, copy))
        entries.set(file, { kind: 'link', from, to: from });
    }
  }
  return entries;
}

function isSameFile(a: string, b: string): boolean {
  const [first, second] = [fs.statSync(a), fs.statSync(b)];
  return (
    first.size === second.size && first.mode === second.mode && fs.readFileSync(a).equals(fs.readFileSync(b))
  );
}

/** A link is never followed here, since it may lead to the user's own files. */
function holds(found: fs.Dirent, place: string, entry: Entry | undefined): boolean {
  if (entry?.kind === 'link') return found.isSymbolicLink() && fs.readlinkSync(place) === entry.to;
  if (entry?.kind === 'file') return found.isFile() && isSameFile(entry.from, place);
  return entry !== undefined && found.isDirectory();
}

/** Whatever else is in the copy is removed, but for the folders in its root that are `spared`. */
export function mirror(workspace: Workspace, copy: string, spared: readonly string[]): void {
  const missing = entriesOf(workspace, copy);
  const sweep = (folder: string): void => {
    for (const found of fs.readdirSync(path.join(copy, folder), { withFileTypes: true })) {
      const file = path.posix.join(folder, found.name);
      if (spared.includes(file) && found.isDirectory() && !missing.has(file)) continue;
      if (!holds(found, path.join(copy, file), missing.get(file)))
        fs.rmSync(path.join(copy, file), { recursive: true, force: true });
      else if (missing.delete(file) && found.isDirectory()) sweep(file);
    }
  };
  fs.mkdirSync(copy, { recursive: true });
  sweep('.');
  for (const [file, entry] of missing) {
    const place = path.join(copy, file);
    if (entry.kind === 'folder') fs.mkdirSync(place, { recursive: true });
    else if (entry.kind === 'file') fs.copyFileSync(entry.from, place, fs.constants.COPYFILE_FICLONE);
    // Windows lets anyone make a junction to a folder, and other links only by privilege.
    else fs.symlinkSync(entry.to, place, fs.statSync(entry.from).isDirectory() ? 'junction' : 'file');
  }
}
