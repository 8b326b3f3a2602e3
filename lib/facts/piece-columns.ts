// The pieces of a file as columns of numbers and a table of strings.
import { compact, type Numbers, type Table, tableOf } from '../collections.ts';
import type { Position } from '../source/index.ts';
import type { PieceId } from './ids.ts';
import { newPiece, type OptionalKey, type Piece, type PieceKind } from './pieces.ts';

export interface PieceColumns {
  readonly strings: readonly string[];
  readonly kinds: Numbers<number>;
  readonly parents: Numbers<PieceId>;
  /** Each start and end. */
  readonly spans: Numbers<Position>;
  /** A bit for each of the `FORMS` that a piece has. */
  readonly masks: Numbers<number>;
  /** The values of those, end to end. A list starts with its length. */
  readonly details: Numbers<number>;
}

type Form = 'flag' | 'number' | 'string' | 'numbers' | 'strings';

/** The commonest come first, in the order that `shaped` relies on. */
// prettier-ignore
const FORMS: Readonly<Record<OptionalKey, Form>> = {
  name: 'string', at: 'number', local: 'flag', position: 'number',
  group: 'number', declared: 'flag', types: 'numbers', term: 'number', effect: 'numbers', level: 'number',
  result: 'string', module: 'number',
  equals: 'number', derivedFrom: 'number', primitive: 'string', optional: 'strings', wanted: 'flag', fixed: 'flag',
  sequence: 'numbers', operandEnd: 'number', inert: 'flag', brings: 'strings', alerts: 'flag', orders: 'flag',
  tests: 'flag',
};
const [KEYS, FORM_LIST] = [Object.keys(FORMS) as OptionalKey[], Object.values(FORMS)];

/** A piece in the least of four shapes that has room for it. Most need little, and V8 slows down at five. */
function shaped(mask: number, kind: PieceKind, parent: PieceId, start: Position, end: Position): object {
  const unset = undefined;
  if (mask === 0) return { kind, parent, start, end };
  if (mask < 1 << 4)
    return { kind, parent, start, end, name: unset, at: unset, local: unset, position: unset };
  if (mask >= 1 << 12) return newPiece(kind, parent, start, end);
  // prettier-ignore
  return {
    kind, parent, start, end, name: unset, at: unset, local: unset, position: unset, group: unset, declared: unset,
    types: unset, term: unset, effect: unset, level: unset, result: unset, module: unset,
  };
}

export function columnsOf(pieces: Table<PieceId, Piece>): PieceColumns {
  const strings = new Map<string, number>();
  const intern = (text: string): number => strings.get(text) ?? strings.set(text, strings.size).size - 1;
  const column = (): Int32Array => new Int32Array(pieces.length);
  const [kinds, parents, masks] = [column(), column(), column()];
  const [spans, details]: [Position[], number[]] = [[], []];
  pieces.forEach((piece, i) => {
    kinds[i] = intern(piece.kind);
    parents[i] = piece.parent;
    spans.push(piece.start, piece.end);
    for (let bit = 0; bit < KEYS.length; bit++) {
      const value: unknown = piece[KEYS[bit]!];
      if (value === undefined) continue;
      masks[i]! |= 1 << bit;
      const form = FORM_LIST[bit]!;
      if (form === 'number') details.push(value as number);
      else if (form === 'string') details.push(intern(value as string));
      else if (form !== 'flag') {
        const list = form === 'strings' ? (value as string[]).map(intern) : (value as number[]);
        details.push(list.length);
        for (const number of list) details.push(number);
      }
    }
  });
  return {
    ...{ strings: [...strings.keys()], kinds, masks, spans: compact(spans), details: compact(details) },
    parents: parents as Numbers<number> as Numbers<PieceId>,
  };
}

/** A number from a `Float64Array` would take a box of its own in each piece, even where it is small. */
function unboxed<T extends number>(number: T): T {
  return (number | 0) === number ? ((number | 0) as T) : number;
}

export function piecesIn({
  strings,
  kinds,
  parents,
  spans,
  masks,
  details,
}: PieceColumns): Table<PieceId, Piece> {
  const pieces = new Array<Piece>(kinds.length);
  for (let i = 0, at = 0; i < kinds.length; i++) {
    const kind = strings[kinds[i]!] as PieceKind;
    const piece = shaped(masks[i]!, kind, parents[i]!, unboxed(spans[2 * i]!), unboxed(spans[2 * i + 1]!));
    for (let mask = masks[i]!; mask !== 0; mask &= mask - 1) {
      const bit = 31 - Math.clz32(mask & -mask);
      const form = FORM_LIST[bit]!;
      let value: unknown = true;
      if (form === 'number') value = unboxed(details[at++]!);
      else if (form === 'string') value = strings[details[at++]!];
      else if (form !== 'flag') {
        const list = (value = new Array<unknown>(details[at++]! | 0));
        for (let j = 0; j < list.length; j++)
          list[j] = form === 'strings' ? strings[details[at++]!] : details[at++]! | 0;
      }
      (piece as Record<OptionalKey, unknown>)[KEYS[bit]!] = value;
    }
    pieces[i] = piece as Piece;
  }
  return tableOf(pieces);
}
