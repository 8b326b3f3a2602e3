// Removals of a word or two: a name that is bound, `rec`, `mutable`, and a local open.
import type { PieceId } from '../facts/index.ts';
import { enclosing, pastAttributes, type Range } from '../source/index.ts';
import { type Cutting } from './cuts.ts';
import { eraseLetPrefix } from './items.ts';

/** Makes a pattern stop binding the name in this range, whichever way it is written. */
export function unbind(c: Cutting, range: Range, wildcard = '_'): void {
  const { source } = c;
  const name = source.text.slice(range.start, range.end);
  const [before, after] = [source.before(range.start), source.after(range.end)];
  const isLabel = (token: typeof before): boolean => token?.text === '~' || token?.text === '?';
  const isPun =
    /^[{;.]$/.test(before?.text ?? '') &&
    /^[;}]$/.test(after?.text ?? '') &&
    enclosing(source, range.start, -1)?.text === '{';
  if (before?.text === 'as') c.replace({ start: source.before(before.start)!.end, end: range.end }, '');
  else if (isLabel(before)) c.insert(range.end, ':_');
  else if (before?.text === '(' && isLabel(source.before(before.start)))
    c.replace({ start: before.start, end: range.end }, `${name}:(_`);
  else if (isPun) c.insert(range.end, ' = _');
  else c.replace(range, wildcard);
}

function wildcardFor(c: Cutting, index: PieceId, range: Range): string {
  const { kind, result } = c.pieces[c.pieces[index]!.parent]!;
  const isSole =
    kind === 'binding' &&
    /^(let|and|\])$/.test(c.source.before(range.start)!.text) &&
    c.source.after(range.end)?.text === '=';
  if (isSole && c.givesFunction(c.pieces[index]!.parent)) return '(_ : _)';
  return isSole && result === 'unit' ? '()' : '_';
}

/** `?(x = d)` and `?x:(y = d)` both become `?x:_`. */
function removeDefault(c: Cutting, index: PieceId): void {
  const { source } = c;
  const inner = c.range(index);
  const isWhole = source.text[inner.start] === '(' && /[?:]/.test(source.before(inner.start)!.text);
  const start = isWhole ? inner.start : enclosing(source, inner.start, -1)!.start;
  const end = enclosing(source, start + 1, 1)!.end;
  c.replace({ start, end }, source.before(start)!.text === '?' ? `${source.after(start + 1)!.text}:_` : '_');
}

function removeLocalOpen(c: Cutting, index: PieceId): void {
  const { source } = c;
  const { start, end } = c.range(index);
  const after = source.after(end)!;
  if (after.text === '.') c.replace({ start, end: after.end }, '');
  else if (after.text === 'in') {
    const first = source.after(start)!;
    eraseLetPrefix(
      c,
      { start: first.text === 'let' ? start : source.before(start)!.start, end: after.end },
      index,
    );
  }
}

export function removeKeyword(c: Cutting, keyword: string, from: number): void {
  const { source } = c;
  const first = source.after(from)!;
  const token = first.text === keyword ? first : pastAttributes(source, first.end);
  if (token?.text === keyword) c.erase(token, !source.endsLine(token.end));
}

export function removeWords(c: Cutting): void {
  c.pieces.forEach((piece, index) => {
    if (!c.isDead(index) || c.isDead(piece.parent) || piece.derivedFrom !== undefined) return;
    if (
      piece.kind === 'variable' ||
      piece.kind === 'functor-parameter' ||
      (piece.kind === 'value' && !piece.declared)
    ) {
      const range = c.range(index);
      unbind(c, range, wildcardFor(c, index, range));
    } else if (piece.kind === 'default') removeDefault(c, index);
    else if (piece.kind === 'local-open') removeLocalOpen(c, index);
    else if (piece.kind === 'rec' || piece.kind === 'mutable')
      removeKeyword(c, piece.kind, c.source.offset(piece.start));
  });
}
