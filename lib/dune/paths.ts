// Paths within a workspace are relative to its root, with `/` on every system.
import fs from 'node:fs';
import path from 'node:path';

/** Without links, and in the case that the disk has. Node's plain `realpathSync` keeps the case that was typed. */
export function realPath(file: string): string {
  return fs.realpathSync.native(file);
}

export function toPosix(file: string): string {
  return file.split(path.sep).join('/');
}

export function isOutside(relative: string): boolean {
  return relative === '..' || relative.startsWith('../') || path.isAbsolute(relative);
}

export function isWithin(file: string, folder: string): boolean {
  return (
    folder === '.' ||
    (file.startsWith(folder) && (file.length === folder.length || file[folder.length] === '/'))
  );
}
