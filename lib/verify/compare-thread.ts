// The thread that compares typed trees. It has the stack that deeply nested code needs.
import { forEachTree, loadZstd, readCmt } from '../cmt/index.ts';
import { type Change, changeOf, type Edit } from '../codemod/index.ts';
import { type Bearings, readOutline } from '../extract/index.ts';
import type { Anchor, Declaration, Outline } from '../facts/index.ts';
import { NOWHERE, Source } from '../source/index.ts';
import { serve } from '../threads.ts';
import { type Difference, differences, type IsSame } from './differences.ts';

export interface Comparison {
  readonly files: readonly Readonly<Record<'path' | 'located' | 'text' | 'before' | 'after', string>>[];
  readonly changes: readonly {
    readonly path: string;
    readonly text: string;
    readonly edits: readonly Edit[];
  }[];
  /** The path of each changed source, by the names that the compiler may give it. */
  readonly names: ReadonlyMap<string, string>;
}

function bearingsOf(source: Source, change: Change | undefined, isEdited: boolean): Bearings {
  if (!change || !isEdited) {
    const anchor = (offset: number): Anchor | undefined =>
      (change?.mapping.survives(offset) ?? true) ? (offset as Anchor) : undefined;
    return { source, anchor, isInserted: () => false };
  }
  const { edited, mapping } = change;
  return {
    source: edited,
    anchor: (offset) => mapping.origin(offset) as Anchor | undefined,
    isInserted: (offset) => mapping.origin(offset) === undefined,
  };
}

/** An edit can take a bar, a keyword or a semicolon off either end of a declaration, so it is enough that the two overlap. */
function isSameIn(change: Change | undefined, before: Declaration, after: Declaration): boolean {
  if (before.file !== after.file) return false;
  if (!change || before.start === NOWHERE) return before.start === after.start;
  const { source, edited, mapping } = change;
  const first = edited.offset(after.start);
  const last = Math.max(first, edited.offset(after.end) - 1);
  return (
    mapping.near(first) <= source.offset(before.end) && source.offset(before.start) <= mapping.near(last)
  );
}

async function compare(job: Comparison): Promise<Difference[][]> {
  const changes = new Map(
    job.changes.map(({ path, text, edits }) => [path, changeOf(new Source(path, text), edits)]),
  );
  const named = new Map(
    [...job.names].map(([name, path]) => [Buffer.from(name).toString('latin1'), changes.get(path)]),
  );
  const isSame: IsSame = (before, after) => isSameIn(named.get(before.file), before, after);
  const indexes = new Map(
    job.files.flatMap(({ before, after }, i) => [[before, i] as const, [after, i] as const]),
  );
  const waiting = new Map<number, Outline>();
  const found: Difference[][] = [];
  await loadZstd();
  forEachTree([...indexes.keys()], (tree, open = (read) => readCmt(tree, read)) => {
    const index = indexes.get(tree)!;
    const file = job.files[index]!;
    const [change, isEdited] = [changes.get(file.path), tree === file.after];
    const outline = readOutline(
      open,
      file.located,
      bearingsOf(change?.source ?? new Source(file.path, file.text), change, isEdited),
    );
    const other = waiting.get(index);
    if (!other) return void waiting.set(index, outline);
    waiting.delete(index);
    const [before, after] = isEdited ? [other, outline] : [outline, other];
    const captured = after.captured.map(({ name, at }) => ({
      name,
      offset: change!.mapping.near(change!.edited.offset(at)),
    }));
    found[index] = [...captured, ...differences(before, after, isSame)];
  });
  return found;
}

serve(compare);
