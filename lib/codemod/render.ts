import { type Source, type Range } from '../source/index.ts';
import type { Cut, Cutting } from './cuts.ts';
import { applyEdits, stretchesOf } from './mapping.ts';
import { type Edit, eraseWithSpace, type Stretch } from './spacing.ts';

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

/** Puts a space wherever edits would make one word, or one operator, of two. */
export function keptApart({ text }: Source, edits: readonly Edit[]): Edit[] {
  const joins = (left = '', right = ''): boolean =>
    [/[\w'\x80-\xff]/, /[-!$%&*+/:<=>?@^|~]/].some((kind) => kind.test(left) && kind.test(right));
  let last: string | undefined;
  return edits.map((edit, i) => {
    if (edits[i - 1]?.end !== edit.start) last = text[edit.start - 1];
    if (edit.text !== '') last = edit.text.at(-1);
    const isErasure = edit.text === '' && edit.end > edit.start && edits[i + 1]?.start !== edit.end;
    return isErasure && joins(last, text[edit.end]) ? { ...edit, text: ' ' } : edit;
  });
}

/** Turns cuts into edits that are in order and do not overlap. */
export function resolveCuts(source: Source, cuts: readonly Cut[]): Edit[] {
  // Text that moves takes the cuts within it along.
  const assemble = (parts: readonly (string | Range)[]): Pick<Edit, 'text' | 'moved'> => {
    let text = '';
    const moved: Stretch[] = [];
    for (const part of parts) {
      if (typeof part === 'string') {
        text += part;
        continue;
      }
      const { start, end } = part;
      const inner = cuts.filter(
        (cut) => cut.start >= start && cut.end <= end && cut.end - cut.start < end - start,
      );
      const edits = resolveCuts(source, inner).map((edit) => ({
        ...edit,
        start: Math.max(edit.start, start),
        end: Math.min(edit.end, end),
      }));
      for (const stretch of stretchesOf(edits, part))
        moved.push({ ...stretch, at: text.length + stretch.at });
      const shifted = edits.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start }));
      text += applyEdits(source.text.slice(start, end), shifted);
    }
    return { text, moved };
  };
  const edits: Edit[] = [];
  for (const cut of outermost(source, cuts)) {
    const { start, end, text, pull = false } = cut;
    const edit =
      text === undefined
        ? eraseWithSpace(source, cut, pull)
        : { start, end, ...assemble(typeof text === 'string' ? [text] : text) };
    const floor = edits.at(-1)?.end ?? 0;
    edits.push({ ...edit, start: Math.max(edit.start, floor), end: Math.max(edit.end, floor) });
  }
  return edits;
}

/** Adds the edits that move lines to the left. A line that starts inside a string stays where it is. */
export function dedented(source: Source, edits: readonly Edit[], dedents: Cutting['dedents']): Edit[] {
  const added = (dedents.length > 0 ? source.lines : []).flatMap((start): Edit[] => {
    const by = dedents.reduce(
      (sum, each) => sum + (each.start <= start && start < each.end ? each.by : 0),
      0,
    );
    const end = start + Math.min(by, /^ */.exec(source.text.slice(start, start + by))![0].length);
    if (end === start) return [];
    const around = source.tokens[source.tokenIndex(start) - 1];
    const isFree =
      !(around?.kind === 'literal' && around.end > start) &&
      !edits.some((edit) => edit.start < end && start < Math.max(edit.end, edit.start + 1));
    return isFree ? [{ start, end, text: '' }] : [];
  });
  return [...edits, ...added].sort((a, b) => a.start - b.start);
}
