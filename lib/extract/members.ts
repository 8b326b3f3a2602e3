// References to constructors and fields.
import type { Value } from '../cmt/index.ts';
import type { MemberId, PathId } from '../facts/index.ts';
import { PREDEFINED } from './paths.ts';
import type { Reader } from './reader.ts';
import { headOf, isUniversal } from './types.ts';

interface Member {
  /** The path of its type. */
  readonly type: PathId;
  readonly name: string;
  /** Its member reference, when it may be the project's. */
  readonly reference: MemberId | undefined;
}

export interface Constructor extends Member {
  /** Its own path, when it extends `exn` or another extensible type. */
  readonly extension: PathId | undefined;
  /** Its arguments may be members. */
  readonly hasArguments: boolean;
}

export interface Field extends Member {
  readonly isInline: boolean;
  readonly isPolymorphic: boolean;
  readonly isMutable: boolean;
}

function readConstructor(r: Reader, description: Value): Constructor {
  const { heap, v, paths } = r;
  const name = heap.string(heap.field(description, v.constructorDescription.cstr_name));
  const tag = heap.field(description, v.constructorDescription.cstr_tag);
  if (heap.variant(tag) === v.Cstr_extension.tag) {
    const extension = paths.intern(heap.field(tag, v.Cstr_extension.path), 'x');
    return { type: PREDEFINED, name, reference: undefined, extension, hasArguments: false };
  }
  const head = headOf(r, heap.field(description, v.constructorDescription.cstr_res));
  const type = head === undefined ? PREDEFINED : paths.shared(head, 't');
  return {
    type,
    name,
    reference: paths.mayBeOurs(type) ? r.member(type, name) : undefined,
    extension: undefined,
    hasArguments:
      paths.mayBeOurs(type) &&
      /^[A-Z]/.test(name) &&
      !heap.isBlock(heap.field(description, v.constructorDescription.cstr_inlined)),
  };
}

export function constructorOf(r: Reader, description: Value): Constructor {
  let constructor = r.constructors.get(description);
  if (!constructor) r.constructors.set(description, (constructor = readConstructor(r, description)));
  return constructor;
}

export function argumentOf(r: Reader, { type, name }: Constructor, position: number): MemberId {
  return r.member(type, `${name}.${position + 1}`);
}

/** Notes what naming a constructor needs: its type or its exception, and the open that it came through. */
export function nameConstructor(r: Reader, { type, extension }: Constructor, longident: Value): void {
  if (extension !== undefined) r.use(extension, r.start(r.where(longident)), longident);
  else if (type !== PREDEFINED) r.mention(type, longident);
}

function readField(r: Reader, label: Value): Field {
  const { heap, v, paths } = r;
  const head = headOf(r, heap.field(label, v.label.lbl_res));
  const inline = head === undefined ? undefined : paths.inlineRecord(head);
  const path = inline ? inline[0] : head;
  const type = path === undefined ? PREDEFINED : paths.shared(path, 't');
  const name = heap.string(heap.field(label, v.label.lbl_name));
  return {
    type,
    name,
    reference: paths.mayBeOurs(type) ? r.member(type, inline ? `${inline[1]}.${name}` : name) : undefined,
    isInline: inline !== undefined,
    isMutable: heap.variant(heap.field(label, v.label.lbl_mut)) === v.Mutable.tag,
    isPolymorphic: isUniversal(r, heap.field(label, v.label.lbl_arg)),
  };
}

export function fieldOf(r: Reader, label: Value): Field {
  let field = r.fields.get(label);
  if (!field) r.fields.set(label, (field = readField(r, label)));
  return field;
}

/** Notes what naming a field needs. A field of an inline record is found by its type, never through an open. */
export function nameField(r: Reader, { type, isInline }: Field, longident: Value): void {
  if (!isInline) r.mention(type, longident);
}
