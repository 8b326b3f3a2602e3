// Unified diffs that `git apply` and `patch -p1` accept. Texts are latin1, so a patch keeps every byte.
import { structuredPatch } from 'diff';

export interface FilePatch {
  readonly file: string;
  readonly text: string;
  readonly removed: number;
  readonly added: number;
}

function header(prefix: string, file: string): string {
  const name = Buffer.from(prefix + file).toString('latin1');
  if (/^[\x21-\x7e]*$/.test(name) && !/["\\]/.test(name)) return name;
  return `"${name.replace(/["\\]/g, '\\$&').replace(/[^\x20-\x7e]/g, (c) => `\\${c.charCodeAt(0).toString(8).padStart(3, '0')}`)}"`;
}

/** Past this many changed lines the search for a smallest diff takes too long, and the whole file is one hunk. */
const MAX_CHANGES = 3000;

function wholeFile(sign: string, text: string): string[] {
  const lines = text.split('\n').map((line) => sign + line);
  return text === '' || text.endsWith('\n') ? lines.slice(0, -1) : [...lines, '\\ No newline at end of file'];
}

/** `after` is `null` for a file that is deleted. */
export function filePatch(file: string, before: string, after: string | null): FilePatch {
  const found = structuredPatch('', '', before, after ?? '', '', '', {
    context: 3,
    maxEditLength: MAX_CHANGES,
  });
  const hunks = found?.hunks ?? [
    { oldStart: 1, newStart: 1, lines: [...wholeFile('-', before), ...wholeFile('+', after ?? '')] },
  ];
  const tally = (lines: readonly string[], signs: string): number =>
    lines.filter((line) => signs.includes(line[0]!)).length;
  const range = (start: number, length: number): string => `${length === 0 ? start - 1 : start},${length}`;
  const body = hunks.map(
    ({ oldStart, newStart, lines }) =>
      `@@ -${range(oldStart, tally(lines, ' -'))} +${range(newStart, tally(lines, ' +'))} @@\n${lines.join('\n')}\n`,
  );
  const lines = hunks.flatMap((hunk) => hunk.lines);
  const names = `--- ${header('a/', file)}\n+++ ${after === null ? '/dev/null' : header('b/', file)}\n`;
  return { file, text: names + body.join(''), removed: tally(lines, '-'), added: tally(lines, '+') };
}
