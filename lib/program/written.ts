// In a preprocessed file, which pieces stand in the text as the compiler says, and which text it never saw.
import { posix } from 'node:path';
import { type Bytes, bytesFor } from '../collections.ts';
import { FIRST_PIECE, type Piece, type PieceId } from '../facts/index.ts';
import { generatedRegions, hidesNoCode, mayBeDropped } from '../ocaml/index.ts';
import { NOWHERE, Source, type Token } from '../source/index.ts';
import type { File } from './program.ts';

type Range = readonly [start: number, end: number];

const keywords = new Map(
  Object.entries({
    binding: ['let', 'and'],
    rec: ['let'],
    external: ['external'],
    type: ['type', 'and'],
    exception: ['exception'],
    'type-extension': ['type'],
    module: ['module', 'and'],
    'module-type': ['module'],
    class: ['class', 'and'],
    'class-type': ['class', 'and'],
    include: ['include'],
    open: ['open'],
    method: ['method'],
    'instance-variable': ['val'],
  }),
);

function tokenAt(source: Source, offset: number): Token | undefined {
  const token = source.after(offset);
  return token?.start === offset ? token : undefined;
}

function standsInText(source: Source, piece: Piece): boolean {
  const [start, end] = [source.offset(piece.start), source.offset(piece.end)];
  const first = tokenAt(source, start);
  if (!first || source.before(end)?.end !== end) return false;
  const expected = piece.kind === 'value' && piece.declared ? ['val'] : keywords.get(piece.kind);
  if (expected && (!expected.includes(first.text) || source.after(first.end)?.text === '%')) return false;
  const before = source.before(start)?.text ?? '';
  if (piece.position !== undefined) return /^([A-Z]|\(|,)/.test(before);
  if (piece.kind === 'argument') return /^(of|\*|\()$/.test(before);
  if (piece.kind === 'statement') return source.text.slice(start, end).includes('<-');
  if (piece.kind === 'arm' || piece.kind === 'handler') return ['|', 'with', 'function'].includes(before);
  if (piece.kind === 'alternative') return before === '|' || source.after(end)?.text === '|';
  if (piece.kind === 'initialiser' || piece.kind === 'field-pattern') {
    const isLabelled = new RegExp(`^[\\w'.\\s]*?${piece.name}(?![\\w'])`).test(source.text.slice(start, end));
    return ['{', ';', 'with'].includes(before) && isLabelled;
  }
  if (piece.kind === 'guard') return /^(if|\(|begin)$/.test(first.text);
  if (piece.kind === 'base') return before === '{';
  if (piece.kind === 'assignment') return source.text.slice(start, end).includes('<-');
  if (piece.at === undefined) return true;
  const name = tokenAt(source, source.offset(piece.at));
  return (
    name !== undefined && name.end <= end && (name.text === piece.name || ['(', '~', '?'].includes(name.text))
  );
}

/** What is between `#if` and `#endif`, and the other lines of cppo. Which branch was compiled does not matter. */
function conditionalRanges({ text }: Source): Range[] {
  const ranges: Range[] = [];
  const open: number[] = [];
  for (const found of text.matchAll(
    /^[ \t]*#[ \t]*(if|ifdef|ifndef|endif|define|def|enddef|ext|endext|include)\b(?:.*\\\r?\n)*.*/gm,
  )) {
    const end = found.index + found[0].length;
    if (/^(if|def$|ext)/.test(found[1]!)) open.push(found.index);
    else ranges.push([found[1]!.startsWith('end') ? (open.pop() ?? 0) : found.index, end]);
  }
  return [...ranges, ...open.map((start): Range => [start, text.length])];
}

/** The pieces of a file that cannot be cut, as 1s. */
export function uneditablePieces(file: File): Bytes<PieceId> {
  const { pieces, located } = file.facts;
  const frozen = bytesFor<PieceId>(pieces.length);
  const { source, rewritten } = file.origin ?? {};
  const isOwn =
    pieces.length === 1 || posix.basename(located) === posix.basename(file.origin?.file.path ?? '');
  if (!file.editable || !source || (rewritten && !isOwn)) return bytesFor(pieces.length, 1);
  const conditional = [...(rewritten ? conditionalRanges(source) : []), ...generatedRegions(source.text)];
  // Code that a directive runs through may be other code on another machine, and generated code would be written
  // again, so nothing inside either is touched.
  const tainted = bytesFor<PieceId>(pieces.length);
  for (let i = FIRST_PIECE; i < pieces.length; i++) {
    const piece = pieces[i]!;
    const isPlaced = piece.start !== NOWHERE && piece.end > piece.start && piece.derivedFrom === undefined;
    if (isPlaced && conditional.length > 0) {
      const [start, end] = [source.offset(piece.start), source.offset(piece.end)];
      const crosses = conditional.some(([from, to]) => from < end && start < to);
      const isContainer = piece.kind === 'module' || piece.kind === 'module-type' || piece.kind === 'include';
      if (crosses) frozen[i] = 1;
      if (crosses && !isContainer) tainted[i] = 1;
    }
    tainted[i]! |= tainted[piece.parent]!;
    if (!isPlaced || tainted[i] || (rewritten && !standsInText(source, piece))) frozen[i] = 1;
    // A name cannot go while its binding cannot, and the arms of a match or the parts of a chain go together.
    if (frozen[piece.parent] && piece.kind === 'value' && !piece.declared) frozen[i] = 1;
    if (frozen[i] && piece.group !== undefined) frozen[piece.group] = 1;
  }
  for (let i = FIRST_PIECE; i < pieces.length; i++) frozen[i]! |= frozen[pieces[i]!.group ?? i]!;
  return frozen;
}

function closingBracket(source: Source, from: number): number {
  let depth = 0;
  for (let i = from; i < source.code.length; i++) {
    const { kind, text, end } = source.code[i]!;
    if (kind === 'punctuation' && text[0] === '[') depth++;
    else if (kind === 'punctuation' && text.endsWith(']') && --depth === 0) return end;
  }
  return source.text.length;
}

/** The text between items: a preprocessor dropped it, or it is the `struct` and `end` around them. */
function gaps(file: File, source: Source): Range[] {
  const isLeaf = (piece: Piece): boolean =>
    !piece.local &&
    piece.kind !== 'file' &&
    (piece.module === undefined || file.facts.modules[piece.module]!.kind === 'path');
  const covered = file.facts.pieces.filter(
    (piece) => isLeaf(piece) && piece.start !== NOWHERE && piece.end > piece.start,
  );
  const ranges: Range[] = [];
  let reached = 0;
  for (const piece of covered.sort((a, b) => a.start - b.start)) {
    if (source.offset(piece.start) > reached) ranges.push([reached, source.offset(piece.start)]);
    reached = Math.max(reached, source.offset(piece.end));
  }
  const hasItem = ([from, to]: Range): boolean =>
    source.code
      .slice(source.codeIndex(from), source.codeIndex(to))
      .some(({ text }) => ['let', 'val', 'external', '[%%'].includes(text));
  return [...ranges, [reached, source.text.length] as const].filter(hasItem);
}

/** The parts of a preprocessed source that the compiler may not have seen. */
export function unseenRanges(file: File): Range[] {
  const { source, rewritten } = file.origin ?? {};
  if (!source || !rewritten || file.origin!.file.kind !== 'ocaml') return [];
  const ranges = [...conditionalRanges(source), ...gaps(file, source)];
  const items = file.facts.pieces.filter(
    (piece) => piece.kind === 'binding' && !piece.local && piece.start !== NOWHERE,
  );
  source.code.forEach((token, i) => {
    if (token.kind === 'punctuation' && /^\[[@%]/.test(token.text)) {
      const end = closingBracket(source, i);
      if (!hidesNoCode(source.text.slice(token.start, end))) ranges.push([token.start, end]);
    } else if (
      token.text === '%' &&
      source.code[i - 1]?.end === token.start &&
      source.code[i + 1]?.start === token.end
    ) {
      if (!mayBeDropped(source.code[i + 1]!.text)) return;
      const at = source.position(token.start);
      const item = items.find((piece) => piece.start <= at && at < piece.end);
      if (item) ranges.push([token.start, source.offset(item.end)]);
    }
  });
  return ranges;
}
