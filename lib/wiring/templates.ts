// Fills the templates in `rules/`.
import { posix } from 'node:path';
import { quote } from '../dune/index.ts';

/** Replaces each `{{name}}`. What goes in must already be s-expressions. */
export function fill(template: string, values: Readonly<Record<string, string>>): string {
  return template.replace(/\{\{(\w+)\}\}/g, (_, name: string) => values[name]!);
}

/** A path from the root, as a rule in a folder writes it. */
export function pathFrom(folder: string, file: string): string {
  return quote(posix.relative(`/${folder}`, `/${file}`), true);
}

/** The dependency on a stanza's typed trees. */
export function typedTrees(folder: string, objects: string): string {
  return `(glob_files ${pathFrom(folder, `${objects}/*.{cmt,cmti}`)})`;
}
