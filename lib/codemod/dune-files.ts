// Cuts names, fields and stanzas out of dune files.
import { append } from '../collections.ts';
import { field, parseSexps, type Sexp, tail } from '../dune/index.ts';
import { judgeEntries } from '../libraries/index.ts';
import type { Sources } from '../program/index.ts';
import type { Solution } from '../solve/index.ts';
import { countWhile } from '../source/index.ts';

/** Where each atom and each parenthesis ends, in order. */
function tokenEnds(sexp: Sexp): number[] {
  return sexp.items ? [sexp.start + 1, ...sexp.items.flatMap(tokenEnds), sexp.end] : [sexp.end];
}

/** `previous` is where the token before it ends. Only white space and comments lie between. */
function without(text: string, previous: number, { start, end }: Sexp): string {
  const [gap, rest] = [text.slice(previous, start), text.slice(end)];
  const joined = (from: number, skipped: RegExp): string => text.slice(0, from) + rest.replace(skipped, '');
  const indent = /[ \t]*$/.exec(gap)![0].length;
  const startsLine = gap.includes('\n') || previous === 0;
  if (/^\s*\)/.test(rest) && !gap.includes(';')) return joined(previous, /^/);
  if (startsLine && /^[ \t]*(;.*)?(\r?\n|$)/.test(rest)) {
    // A comment after it on its line is about it. So is one blank line, where it stands between two.
    const isApart = previous === 0 ? gap === '' : /\n\s*\n[ \t]*$/.test(gap);
    const cut = joined(start - indent, isApart ? /^.*(\r?\n)*/ : /^.*(\r?\n)?/);
    return isApart && cut.length === start - indent ? cut.replace(/(\r?\n)\s*$/, '$1') : cut;
  }
  if (startsLine || gap === '') return joined(start, /^[ \t]*/);
  // The first of a column takes the next one up into its place.
  return /^\s*\n\s*[^\s;]/.test(rest) && /\([^\s()]+$/.test(text.slice(0, previous))
    ? joined(start, /^\s*/)
    : joined(previous, /^/);
}

/** The new contents of the files that some s-expressions are in, as latin1. */
export function withoutSexps(sources: Sources, cuts: readonly Sexp[]): Map<string, string> {
  const byFile = new Map<string, Sexp[]>();
  for (const cut of cuts) append(byFile, cut.file, cut);
  return new Map(
    [...byFile].map(([file, all]) => {
      // The offsets of s-expressions count the characters after any byte order mark.
      const whole = Buffer.from(sources.get(file).text, 'latin1').toString();
      const mark = whole.startsWith('\uFEFF') ? '\uFEFF' : '';
      let text = whole.slice(mark.length);
      const ends = parseSexps(text, file).flatMap(tokenEnds);
      const outermost = all.filter(
        (cut) => !all.some((other) => other.start < cut.start && cut.end <= other.end),
      );
      for (const cut of [...new Set(outermost)].sort((a, b) => b.start - a.start))
        text = without(text, ends[countWhile(ends.length, (i) => ends[i]! <= cut.start) - 1] ?? 0, cut);
      return [file, Buffer.from(mark + text).toString('latin1')];
    }),
  );
}

/** The entries of `(libraries ...)` that go, or the field where all of them do. */
export function entryCuts(solution: Solution): Sexp[] {
  const { gone } = judgeEntries(solution);
  return gone.map(({ stanza, sexp }) => {
    const list = field(stanza.sexp, 'libraries')!;
    return tail(list).every((item) => gone.some((entry) => entry.sexp === item)) ? list : sexp;
  });
}

export function rewriteDuneFiles(solution: Solution): Map<string, string> {
  return withoutSexps(solution.model.program.sources, entryCuts(solution));
}
