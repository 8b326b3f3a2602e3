// The files that may hold OCaml code.
import type { Folder } from './tree.ts';

/** A file that may hold OCaml code. */
export interface SourceFile {
  readonly path: string;
  readonly folder: Folder;
  /** `other` is Reason, a lexer, a grammar, a template, or a variant such as `clock.ml.win32`. */
  readonly kind: 'ocaml' | 'other' | 'cram' | 'document';
  /** Where it is once symbolic links are followed. */
  readonly real: string;
  /** It may be edited. */
  readonly editable: boolean;
  /** The dune file or the document that reads it as data, which is a reason not to edit it. */
  readonly reader?: string;
  /** The `skip` setting covers it. */
  readonly skipped: boolean;
}

export function kindOf(name: string): SourceFile['kind'] | undefined {
  if (name[0] === '.' || name.endsWith('~')) return undefined;
  if (/\.mli?$/.test(name)) return 'ocaml';
  if (/\.(md|mdx|mld)$/.test(name)) return 'document';
  if (name.endsWith('.t')) return 'cram';
  if (/\.(expected|corrected|orig|rej|bak|ref|reference|output|err|html)$/.test(name)) return undefined;
  return /\.(ml[ilytxhg]?|rei?|eliomi?|cppo)($|[.-])/.test(name) ? 'other' : undefined;
}
