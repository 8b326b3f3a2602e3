import MagicString from 'magic-string';
import type { Source } from '../source/index.ts';
import type { Cut, Range } from './cuts.ts';
import { type Edit, eraseWithSpace } from './spacing.ts';

/** Drops the cuts that are inside others, and joins erasures that have only white space between them. */
function outermost(source: Source, cuts: readonly Cut[]): Cut[] {
  const isInsertion = (cut: Cut): number => Number(cut.start === cut.end);
  const kept: Cut[] = [];
  for (const cut of cuts.toSorted(
    (a, b) => a.start - b.start || isInsertion(b) - isInsertion(a) || b.end - a.end,
  )) {
    const last = kept.at(-1);
    if (last && cut.end <= last.end && cut.start < last.end) continue;
    if (
      last &&
      last.text === undefined &&
      cut.text === undefined &&
      source.text.slice(last.end, cut.start).trim() === ''
    ) {
      kept[kept.length - 1] = { ...last, end: cut.end };
    } else kept.push(cut);
  }
  return kept;
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  const result = new MagicString(text);
  for (const edit of edits) {
    if (edit.start === edit.end) result.appendLeft(edit.start, edit.text);
    else result.update(edit.start, edit.end, edit.text);
  }
  return result.toString();
}

/** Turns cuts into edits that are in order and do not overlap. */
export function resolveCuts(source: Source, cuts: readonly Cut[]): Edit[] {
  // Text that moves takes the cuts within it along.
  const render = ({ start, end }: Range): string => {
    const inner = cuts.filter(
      (cut) => cut.start >= start && cut.end <= end && cut.end - cut.start < end - start,
    );
    const edits = resolveCuts(source, inner).map((edit) => ({
      ...edit,
      start: Math.max(edit.start - start, 0),
      end: Math.min(edit.end, end) - start,
    }));
    return applyEdits(source.text.slice(start, end), edits);
  };
  const edits: Edit[] = [];
  for (const cut of outermost(source, cuts)) {
    const { start, end, text, pull = false } = cut;
    const edit =
      text === undefined
        ? eraseWithSpace(source, cut, pull)
        : { start, end, text: typeof text === 'string' ? text : text(render) };
    const floor = edits.at(-1)?.end ?? 0;
    edits.push({ ...edit, start: Math.max(edit.start, floor), end: Math.max(edit.end, floor) });
  }
  return edits;
}

/** Where an offset of the edited text was in the original. */
export function originalOffset(edits: readonly Edit[], offset: number): number {
  let shift = 0;
  for (const { start, end, text } of edits) {
    if (offset + shift < start) break;
    if (offset + shift < start + text.length) return start;
    shift += end - start - text.length;
  }
  return offset + shift;
}
