// Leaves only the body of a `try` that has no handler left, and only the arm for `None` of a match on what is never given.
import type { Shell } from '../facts/index.ts';
import { isAtom, outermostTokens, type Range, rangeOf, shellText } from '../source/index.ts';
import type { Cutting } from './cuts.ts';

/** Takes away what comes before the code that stays, and moves that to the left. */
function removeHead(c: Cutting, start: number, inner: Range): void {
  const { source } = c;
  const head = { start, end: source.before(inner.start)!.end };
  const first = source.tokens[source.tokenIndex(head.end)]!.start;
  const by = first - source.lineStart(first) - (start - source.lineStart(start));
  if (source.startsLine(first)) c.erase(head);
  else c.replace({ start, end: first }, '');
  if (by > 0 && (source.startsLine(start) || !source.startsLine(first))) {
    const column = source.startsLine(first) ? 0 : first - source.lineStart(first);
    const lines = source.text.slice(first, inner.end).split('\n').slice(1);
    if (lines.every((line) => line.trim() === '' || line.search(/\S/) >= column))
      c.dedents.push({ start: source.lineStart(first) + Math.sign(column), end: inner.end, by });
  }
}

function removeShell(c: Cutting, shell: Shell): void {
  const { source } = c;
  const { outer, bare } = shellText(source, shell.whole)!;
  const inner = rangeOf(source, ...shell.inner);
  const isLoose = outermostTokens(source, inner).some(({ text }) =>
    /^(;|,|match|try|function|fun|let|if)$/.test(text),
  );
  const isEnclosed = outer.start < bare.start;
  const standsAlone = isAtom(source, inner) || (shell.tail === true && !(isEnclosed && isLoose));
  const whole = standsAlone ? outer : bare;
  const trailing = source.after(whole.end)?.text === ';' && !isEnclosed ? source.after(whole.end)! : whole;
  const adds =
    !standsAlone &&
    !isEnclosed &&
    (isLoose || !/^(then|else|in|->|;)$/.test(source.before(outer.start)!.text));
  if (adds) c.insert(whole.start, '(');
  removeHead(c, whole.start, inner);
  if (adds) c.insert(inner.end, ')');
  // A definition that has come down to one line takes its `in` along.
  const next = source.after(trailing.end);
  const isShort =
    !source.startsLine(whole.start) &&
    !source.startsLine(inner.start) &&
    source.breaks(inner.start, inner.end) === 0;
  if (isShort && next?.text === 'in' && source.tokenIndex(next.start) === source.tokenIndex(trailing.end))
    c.replace({ start: inner.end, end: next.start }, ' ');
  else if (inner.end < trailing.end) c.erase({ start: source.after(inner.end)!.start, end: trailing.end });
}

export function removeShells(c: Cutting): void {
  for (const shell of c.file.facts.shells) {
    const { parent, derivedFrom } = c.pieces[shell.handlers[0]!]!;
    if (shell.handlers.every(c.isDead) && !c.isDead(parent) && derivedFrom === undefined)
      removeShell(c, shell);
  }
}
