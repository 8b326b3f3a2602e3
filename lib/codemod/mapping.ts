// Between the offsets of a source and those of its edited text.
import MagicString from 'magic-string';
import { countWhile, Source, type Range } from '../source/index.ts';
import type { Edit, Stretch } from './spacing.ts';

export function applyEdits(text: string, edits: readonly Edit[]): string {
  const result = new MagicString(text);
  for (const edit of edits) {
    if (edit.start === edit.end) result.appendLeft(edit.start, edit.text);
    else result.update(edit.start, edit.end, edit.text);
  }
  return result.toString();
}

/** What survives of a range, in the order of the edited text. */
export function stretchesOf(edits: readonly Edit[], range: Range): Stretch[] {
  const stretches: Stretch[] = [];
  let [start, at] = [range.start, 0];
  for (const edit of [...edits, { start: range.end, end: range.end, text: '' }]) {
    if (edit.start > start) stretches.push({ start, end: edit.start, at });
    at += edit.start - start;
    for (const moved of edit.moved ?? []) stretches.push({ ...moved, at: at + moved.at });
    at += edit.text.length;
    start = edit.end;
  }
  return stretches;
}

class Mapping {
  readonly #byEdited: readonly Stretch[];
  readonly #byOriginal: readonly Stretch[];

  constructor(original: Source, edits: readonly Edit[]) {
    this.#byEdited = stretchesOf(edits, { start: 0, end: original.text.length });
    this.#byOriginal = this.#byEdited.toSorted((a, b) => a.start - b.start);
  }

  survives(original: number): boolean {
    const stretches = this.#byOriginal;
    const stretch = stretches[countWhile(stretches.length, (i) => stretches[i]!.start <= original) - 1];
    return stretch !== undefined && original < stretch.end;
  }

  #stretchAt(edited: number): Stretch | undefined {
    const stretches = this.#byEdited;
    return stretches[countWhile(stretches.length, (i) => stretches[i]!.at <= edited) - 1];
  }

  /** Where a byte of the edited text came from, unless an edit wrote it. */
  origin(edited: number): number | undefined {
    const stretch = this.#stretchAt(edited);
    const offset = stretch && stretch.start + edited - stretch.at;
    return stretch && offset! < stretch.end ? offset : undefined;
  }

  /** The same, but what an edit wrote stands where that edit starts. */
  near(edited: number): number {
    return this.origin(edited) ?? this.#stretchAt(edited)?.end ?? 0;
  }
}

export interface Change {
  readonly source: Source;
  readonly edits: readonly Edit[];
  readonly edited: Source;
  readonly mapping: Mapping;
}

export function changeOf(source: Source, edits: readonly Edit[]): Change {
  return {
    source,
    edits,
    edited: new Source(source.path, applyEdits(source.text, edits)),
    mapping: new Mapping(source, edits),
  };
}
