// The findings that a project has accepted for now.
import fs from 'node:fs';
import path from 'node:path';
import { readSexps } from './root.ts';
import { fault, head, quote, tail } from './sexp.ts';

/** It has no line, so that it outlives edits around it. */
export interface BaselineEntry {
  readonly kind: string;
  readonly name: string;
  readonly file: string;
  /** It is for one run, and not from the file. */
  readonly isPassing?: boolean;
  /** It accepts an unused export, but not an unused definition. */
  readonly isExportOnly?: boolean;
}

export function baselineFile(folder: string): string {
  return path.posix.join(folder, 'baseline.sexp');
}

export function baselineKey({ kind, name, file }: BaselineEntry): string {
  // A value that gains or loses an interface is still the same value.
  return `${kind}\0${name}\0${path.posix.dirname(file)}`;
}

export function readBaseline(root: string, folder: string): BaselineEntry[] {
  const file = baselineFile(folder);
  if (!fs.existsSync(path.join(root, file))) return [];
  return readSexps(root, file).flatMap((entry) => {
    const [name, place, ...extra] = tail(entry).map((item) => item.text);
    if (head(entry) === 'version') {
      if (name === '1') return [];
      throw fault(entry, `this baseline has version ${name}, which needs a later dune-prune.`);
    }
    const kind = head(entry);
    if (kind && name !== undefined && place !== undefined && extra.length === 0)
      return [{ kind, name, file: place }];
    throw fault(
      entry,
      'an entry must be (KIND NAME FILE). Mend it, or run `dune-prune check --update-baseline`.',
    );
  });
}

export function formatBaseline(entries: readonly BaselineEntry[]): string {
  const rows = entries.map(({ kind, name, file }) => `(${kind} ${quote(name)} ${quote(file)})\n`);
  const header = '; Dead code that is accepted for now. Written by `dune-prune check --update-baseline`.\n';
  return `${header}(version 1)\n${[...new Set(rows)].sort().join('')}`;
}
