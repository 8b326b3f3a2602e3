import { STRING_TAG, type Value } from '../cmt/index.ts';
import type { KindWith, PieceId } from '../facts/index.ts';
import { applySpecification, asksToKeep, isSilenced, LIVE } from '../ocaml/index.ts';
import type { Reader } from './reader.ts';

/** Whether a warning is on where the reader is. */
export function isEnabled(r: Reader, warning: number): boolean {
  return r.warnings.includes(warning) && !isSilenced(r.silenced, warning);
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

export function hasAlert(r: Reader, attributes: Value): boolean {
  return hasAttribute(r, attributes, /^(ocaml\.)?(deprecated|alert)$/);
}

/** Notes on a piece whether its name or the attributes in force ask to keep it. */
export function noteIntent(r: Reader, index: PieceId): void {
  const piece = r.piece(index);
  if (asksToKeep(r.silenced, piece.kind) || piece.name?.startsWith('_')) piece.wanted = true;
}

/** Gives a piece its name, from a `string loc`. */
export function noteName(r: Reader, index: PieceId<KindWith<'at'>>, located: Value, name?: string): void {
  const piece = r.piece(index);
  piece.name = name ?? r.heap.string(r.what(located));
  piece.at = r.start(r.where(located));
  if (r.depth > 0) piece.local = true;
  noteIntent(r, index);
}
