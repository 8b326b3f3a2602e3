import { STRING_TAG, type Value } from '../cmt/heap.ts';
import type { PieceKind } from './facts.ts';
import type { Reader } from './reader.ts';

/** The unused-code warnings: number, name, the letter that covers it, and the pieces that it is about. */
const warnings: readonly (readonly [number, string, string, ...PieceKind[]])[] = [
  [26, 'unused-var', 'y', 'variable'],
  [27, 'unused-var-strict', 'z', 'variable'],
  [32, 'unused-value-declaration', 'k', 'value', 'external'],
  [33, 'unused-open', 'k', 'open', 'local-open'],
  [34, 'unused-type-declaration', 'k', 'type', 'class', 'class-type'],
  [37, 'unused-constructor', 'k', 'constructor'],
  [38, 'unused-extension', 'k', 'exception', 'extension'],
  [39, 'unused-rec-flag', 'k', 'rec'],
  [60, 'unused-module', '', 'module', 'functor-parameter'],
  [66, 'unused-open-bang', ''],
  [69, 'unused-field', '', 'field', 'mutable'],
];

/** `[@@live]` acts as if every warning were off, and also covers what no warning is about. */
const LIVE = 1 << warnings.length;

const bitsByKind = new Map<PieceKind, number>([['module-type', 1 << warnings.findIndex(([n]) => n === 32)]]);
warnings.forEach(([, , , ...kinds], i) => {
  for (const kind of kinds) bitsByKind.set(kind, (bitsByKind.get(kind) ?? 0) | (1 << i));
});

function applySpecification(silenced: number, specification: string): number {
  let result = silenced;
  const named = warnings.reduce(
    (text, [number, name]) => text.replace(new RegExp(`${name}(?!-strict|-bang)`, 'g'), String(number)),
    specification,
  );
  for (const [, sign, from, to, word] of named.matchAll(
    /([-+@]?)(?:(\d+)(?:\.\.(\d+))?|([a-zA-Z]+(?:-[a-z]{2,})*))/g,
  )) {
    const off = sign === '-' || (sign === '' && word !== undefined && word === word.toLowerCase());
    warnings.forEach(([number, , letter], i) => {
      const covered = word
        ? ['a', letter].includes(word.toLowerCase())
        : +from! <= number && number <= +(to ?? from!);
      if (covered) result = off ? result | (1 << i) : result & ~(1 << i);
    });
  }
  return result;
}

const enabled = new Map<string, number[]>();

/** The unused-code warnings that the compiler's `-w` arguments turn on. Only 26 is on without them. */
export function enabledWarnings(given: readonly string[]): number[] {
  const specifications = ['-a+26', ...given];
  const key = specifications.join(' ');
  if (!enabled.has(key)) {
    const silenced = specifications.reduce(applySpecification, 0);
    enabled.set(
      key,
      warnings.filter((_, i) => !(silenced & (1 << i))).map(([number]) => number),
    );
  }
  return enabled.get(key)!;
}

/** Whether a warning is on where the reader is. */
export function isEnabled(r: Reader, warning: number): boolean {
  return r.warnings.includes(warning) && !(r.silenced & (1 << warnings.findIndex(([n]) => n === warning)));
}

const warningsByKind = new Map(
  warnings.flatMap(([number, , , ...kinds]) => kinds.map((kind) => [kind, number])),
);

/** The warning that the compiler gives when a piece of this kind is unused. */
export function warningFor(kind: PieceKind): number | undefined {
  return warningsByKind.get(kind);
}

function attributeName(r: Reader, attribute: Value): string {
  return r.heap.string(r.what(r.heap.field(attribute, r.v.attribute.attr_name)));
}

/** A payload of one string literal is that string, wrapped in the first field of each node above it. */
function payloadText(r: Reader, attribute: Value): string {
  const { heap } = r;
  let value = heap.field(attribute, r.v.attribute.attr_payload);
  for (let depth = 0; depth < 12 && heap.size(value) > 0; depth++) value = heap.first(value);
  return heap.variant(value) === STRING_TAG ? heap.string(value) : '';
}

/** The warnings that are off after one more attribute. */
export function silencedAfter(r: Reader, silenced: number, attribute: Value): number {
  const name = attributeName(r, attribute);
  if (name === 'live') return silenced | LIVE;
  if (name !== 'warning' && name !== 'ocaml.warning') return silenced;
  return applySpecification(silenced, payloadText(r, attribute));
}

/** Reads some code under its attributes. */
export function underAttributes<T>(r: Reader, attributes: Value, read: () => T): T {
  if (!r.heap.isBlock(attributes)) return read();
  const outer = r.silenced;
  for (const attribute of r.heap.list(attributes)) r.silenced = silencedAfter(r, r.silenced, attribute);
  const result = read();
  r.silenced = outer;
  return result;
}

export function hasAttribute(r: Reader, attributes: Value, name: RegExp): boolean {
  return r.heap.list(attributes).some((attribute) => name.test(attributeName(r, attribute)));
}

/** Notes on a piece whether its name or the attributes in force ask to keep it. */
export function noteIntent(r: Reader, index: number): void {
  const piece = r.piece(index);
  const live = r.silenced & LIVE && piece.kind !== 'binding';
  if (live || r.silenced & (bitsByKind.get(piece.kind) ?? 0) || piece.name?.startsWith('_'))
    piece.wanted = true;
}

/** Gives a piece its name, from a `string loc`. */
export function noteName(r: Reader, index: number, located: Value, name?: string): void {
  const piece = r.piece(index);
  piece.name = name ?? r.heap.string(r.what(located));
  piece.at = r.start(r.where(located));
  if (r.depth > 0) piece.local = true;
  noteIntent(r, index);
}
