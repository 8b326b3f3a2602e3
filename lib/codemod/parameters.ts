// Takes a parameter out of its function, its signatures and its calls.
import type { Application, Header, PieceId } from '../facts/index.ts';
import {
  argumentText,
  arrowText,
  bodyOpener,
  enclosing,
  lineEndOf,
  outermostTokens,
  type Range,
} from '../source/index.ts';
import type { Cutting } from './cuts.ts';
import { unwrapName } from './tuples.ts';

/** The default of an argument that is never given becomes a `let`. */
function moveDefault(c: Cutting, parameter: Range): void {
  const { source } = c;
  const opener = bodyOpener(source, parameter.end)!;
  const close = source.before(parameter.end)!;
  const tokens = outermostTokens(source, {
    start: enclosing(source, close.start, -1)!.end,
    end: close.start,
  });
  const sign = tokens.find(({ text }) => text === '=')!;
  const pattern = {
    start: source.after(enclosing(source, close.start, -1)!.end)!.start,
    end: source.before(sign.start)!.end,
  };
  const value = { start: source.after(sign.end)!.start, end: source.before(close.start)!.end };
  const body = source.after(opener.end)!.start;
  const gap = source.startsLine(body)
    ? lineEndOf(source.text) + source.text.slice(source.lineStart(body), body)
    : ' ';
  c.insert(
    source.endsLine(opener.end) || gap === ' ' ? opener.end : source.tokens[source.tokenIndex(body) - 1]!.end,
    [`${gap}let `, pattern, ' = ', value, ' in'],
  );
}

function removeFromHeader(c: Cutting, { parameters }: Header): void {
  const { source } = c;
  const runs: Range[] = [];
  for (const { piece, label, fallback } of parameters) {
    if (
      piece === undefined ||
      !c.isDead(piece) ||
      c.isDead(c.pieces[piece]!.parent) ||
      c.pieces[piece]!.derivedFrom !== undefined
    )
      continue;
    if (c.pieces[piece]!.declared) {
      const range = arrowText(source, c.pieces[piece]!, label)!;
      const next = source.tokens[source.tokenIndex(range.end)];
      const isRemark =
        next?.kind === 'comment' &&
        source.startsLine(range.start) &&
        source.breaks(range.end, next.start) === 0 &&
        source.endsLine(next.end);
      c.erase(isRemark ? { start: range.start, end: next.end } : range);
      continue;
    }
    const range = argumentText(source, c.pieces[piece]!);
    if (fallback !== undefined && !c.isDead(fallback)) moveDefault(c, range);
    const isJoined = runs.at(-1)?.end === source.before(range.start)!.end;
    runs.push({ start: isJoined ? runs.pop()!.start : range.start, end: range.end });
  }
  for (const run of runs) {
    const [before, after] = [source.before(run.start)!, source.after(run.end)!];
    if (before.text === 'fun' && after.text === '->') c.erase({ start: before.start, end: after.end });
    else c.erase(run);
  }
}

function removeFromCall(c: Cutting, { owner, after, arguments: given }: Application): void {
  const written = given.filter((piece) => piece >= 0);
  const goes = (piece: PieceId): boolean => c.isDead(piece) && c.pieces[piece]!.derivedFrom === undefined;
  if (c.isDead(owner) || !written.some(goes)) return;
  const ranges = written.filter(goes).map((piece) => argumentText(c.source, c.pieces[piece]!));
  for (const range of ranges) c.erase(range);
  if (written.every(goes)) unwrapName(c, c.source.offset(after), Math.max(...ranges.map(({ end }) => end)));
}

export function removeParameters(c: Cutting): void {
  for (const header of c.file.facts.headers) removeFromHeader(c, header);
  for (const application of c.file.facts.applications) removeFromCall(c, application);
}
