// What limited an analysis, and the words for it.
import type { Unbuilt } from '../dune/index.ts';
import type { Staleness } from '../wiring/index.ts';
import { count, some } from './words.ts';

/** A stanza or a folder that was read as text. */
export interface Unanalysed {
  readonly name: string;
  readonly why: Unbuilt | { readonly kind: 'scripted' | 'not-in-rules' | 'annotations-off' | 'no-trees' };
}

export type Note =
  | { readonly kind: 'text'; readonly files: readonly string[]; readonly since: readonly Unanalysed[] }
  | { readonly kind: 'public'; readonly exports: number }
  | { readonly kind: 'unclosed'; readonly libraries: readonly string[] }
  | { readonly kind: 'inputs'; readonly files: readonly (readonly [file: string, reader: string])[] }
  | { readonly kind: 'deletable'; readonly files: readonly string[] }
  | { readonly kind: 'outdated'; readonly names: readonly string[] };

const predicates = {
  skipped: 'is skipped by the settings',
  disabled: 'is disabled',
  undecided: 'has an enabled_if that only a build can decide',
  unused: 'is vendored and unused',
  broken: 'does not compile',
  scripted: 'is in OCaml syntax; write it as s-expressions to have it analysed',
  'not-in-rules': 'is not in the rules; run `dune-prune init`',
  'annotations-off': 'has no .cmt files; remove (bin_annot false) from its env stanza',
  'no-trees': 'has no .cmt files; build it with `dune build @check`',
};

export function unanalysedText({ name, why }: Unanalysed): string {
  if (why.kind !== 'lacks') return `${name} ${predicates[why.kind]}`;
  return `${name} lacks the ${why.what === 'choice' ? 'libraries for each choice of a select' : `${why.what} ${why.name}`}`;
}

export function stalenessText(staleness: Staleness): string {
  if (staleness.kind === 'unbuilt') return unanalysedText(staleness);
  return `${staleness.name} is ${staleness.kind === 'generated' ? 'now generated' : staleness.kind}`;
}

export function noteText(note: Note): string {
  switch (note.kind) {
    case 'text': {
      const files = note.files.length > 0 ? ` (${some(note.files, 2)})` : '';
      const since = note.since.length > 0 ? `, since ${some(note.since.map(unanalysedText))}` : '';
      return `Read as text: ${count(note.files.length, 'file')}${files}${since}.`;
    }
    case 'public':
      return `Public libraries keep ${count(note.exports, 'export')} that nothing here uses. If nobody else does, set (closed_world).`;
    case 'unclosed':
      return `Nothing here uses ${some(note.libraries)}, so a bare (closed_world) leaves ${note.libraries.length > 1 ? 'them' : 'it'} whole. To prune ${note.libraries.length > 1 ? 'one' : 'it'}, set (closed_world ${note.libraries[0]}).`;
    case 'inputs':
      return `Not edited, as something reads the text: ${some(note.files.map(([file, reader]) => `${file} (${reader})`))}.`;
    case 'deletable':
      return `Ready to delete: ${some(note.files, 8)}.`;
    case 'outdated':
      return `The baseline no longer applies to ${some(note.names, 8)}. Run \`dune-prune check --update-baseline\`.`;
  }
}

/** What a note says of some files alone. */
export function noteAbout(note: Note, isAsked: (file: string) => boolean): Note[] {
  const narrowed: Note | undefined =
    note.kind === 'inputs'
      ? { ...note, files: note.files.filter(([file]) => isAsked(file)) }
      : note.kind === 'deletable'
        ? { ...note, files: note.files.filter(isAsked) }
        : note.kind === 'text'
          ? { ...note, files: note.files.filter(isAsked), since: [] }
          : undefined;
  return narrowed && 'files' in narrowed && narrowed.files.length > 0 ? [narrowed] : [];
}

export const OUTDATED_RULES =
  'The rules are from an earlier release, and can fail other commands where the tool is missing. Run `dune-prune init`.';
