// References to constructors and fields.
import type { Value } from '../cmt/heap.ts';
import { PREDEFINED } from './paths.ts';
import type { Reader } from './reader.ts';
import { headOf } from './types.ts';

/** The `Path.t` of a constructor that extends `exn` or another extensible type. */
export function extensionPath(r: Reader, description: Value): Value | undefined {
  const { heap, v } = r;
  const tag = heap.field(description, v.constructorDescription.cstr_tag);
  return heap.variant(tag) === v.Cstr_extension.tag ? heap.field(tag, v.Cstr_extension.path) : undefined;
}

function variantType(r: Reader, description: Value): number {
  const head = headOf(r, r.heap.field(description, r.v.constructorDescription.cstr_res));
  return head === undefined ? PREDEFINED : r.paths.shared(head, 't');
}

export function constructorName(r: Reader, description: Value): string {
  return r.heap.string(r.heap.field(description, r.v.constructorDescription.cstr_name));
}

/** Whether a constructor belongs to a variant that may be the project's. */
export function isOurConstructor(r: Reader, description: Value): boolean {
  return extensionPath(r, description) === undefined && r.paths.mayBeOurs(variantType(r, description));
}

export function constructorReference(r: Reader, description: Value): number | undefined {
  if (!isOurConstructor(r, description)) return undefined;
  return r.member(variantType(r, description), constructorName(r, description));
}

/** Notes what naming a constructor needs: its type or its exception, and the open that it came through. */
export function nameConstructor(r: Reader, description: Value, longident: Value): void {
  const extension = extensionPath(r, description);
  if (extension === undefined) r.mention(variantType(r, description), longident);
  else r.use(r.paths.intern(extension, 'x'), r.start(r.where(longident)), longident);
}

/** The type of a field, and the prefix of its name when it is in an inline record. */
function recordType(r: Reader, label: Value): readonly [type: number, prefix: string] {
  const head = headOf(r, r.heap.field(label, r.v.label.lbl_res));
  if (head === undefined) return [PREDEFINED, ''];
  const inline = r.paths.inlineRecord(head);
  if (!inline) return [r.paths.shared(head, 't'), ''];
  return [inline[0] === undefined ? PREDEFINED : r.paths.shared(inline[0], 't'), `${inline[1]}.`];
}

/** The reference of a field that may be the project's. */
export function fieldReference(r: Reader, label: Value): number | undefined {
  const [type, prefix] = recordType(r, label);
  if (!r.paths.mayBeOurs(type)) return undefined;
  return r.member(type, prefix + r.heap.string(r.heap.field(label, r.v.label.lbl_name)));
}

/** A record needs its type for as long as it is built, whichever of its fields stay. */
export function mentionRecord(r: Reader, label: Value): void {
  const [type] = recordType(r, label);
  if (r.paths.mayBeOurs(type)) r.mentions.push(r.owner, type);
}

/** Notes what naming a field needs. A field of an inline record is found by its type, never through an open. */
export function nameField(r: Reader, label: Value, longident: Value): void {
  const [type, prefix] = recordType(r, label);
  if (!prefix) r.mention(type, longident);
}
