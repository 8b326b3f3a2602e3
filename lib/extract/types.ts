// Reads `Types.type_expr`: the types that the compiler inferred, as against those that were written.
import type { Value } from '../cmt/index.ts';
import {
  isMakeUp,
  type PathId,
  type PieceId,
  TYPE_BLOCK,
  TYPE_BOXED,
  TYPE_CLOSURE,
  TYPE_EXCEPTION,
  TYPE_HIDDEN,
  TYPE_OBJECT,
  TYPE_TEXT,
  TYPE_VARIABLE,
} from '../facts/index.ts';
import { PREDEFINED } from './paths.ts';
import { Reader } from './reader.ts';
import { arrowOf, packageOf, standsFor, tupleParts } from './versions/nodes.ts';

/** The node of a type, past the links that unification left. Variables are told apart by it. */
function representative(r: Reader, type: Value): Value {
  const { heap, v } = r;
  const { desc } = v.typeExpression;
  for (let node = type; ; r.step()) {
    const next = standsFor(r, heap.field(node, desc));
    if (next === undefined) return node;
    node = next;
  }
}

/** The description of a type. Those of two variables may be one value. */
function describe(r: Reader, type: Value): Value {
  return r.heap.field(representative(r, type), r.v.typeExpression.desc);
}

function rowParts(r: Reader, row: Value): Value[] {
  const { heap, v } = r;
  const more = heap.field(row, v.row.row_more);
  // The variable of a closed row only picks among the tags that are listed.
  const isClosed =
    heap.integer(heap.field(row, v.row.row_closed)) !== 0 && heap.variant(describe(r, more)) === v.Tvar.tag;
  const parts = isClosed ? [] : [more];
  for (const field of heap.list(heap.field(row, v.row.row_fields)).map((pair) => heap.second(pair))) {
    if (heap.variant(field) === v.Rpresent.tag)
      parts.push(...heap.fields(heap.field(field, v.Rpresent.type)));
    else if (heap.variant(field) === v.Reither.tag)
      parts.push(...heap.list(heap.field(field, v.Reither.types)));
  }
  return parts;
}

const NO_PARTS: readonly Value[] = [];

/** The types directly inside a type. */
function partsOf(r: Reader, description: Value, variant: number): readonly Value[] {
  const { heap, v } = r;
  switch (variant) {
    case v.Tconstr.tag: {
      const parts = heap.field(description, v.Tconstr.arguments);
      return heap.isBlock(parts) ? heap.list(parts) : NO_PARTS;
    }
    case v.Tarrow.tag:
      return [heap.field(description, v.Tarrow.argument), heap.field(description, v.Tarrow.result)];
    case v.Ttuple.tag:
      return tupleParts(r, heap.field(description, v.Ttuple.parts));
    case v.Tpoly.tag:
      return [heap.field(description, v.Tpoly.type)];
    case v.Tobject.tag:
      return [heap.field(description, v.Tobject.fields)];
    case v.Tfield.tag:
      return [heap.field(description, v.Tfield.type), heap.field(description, v.Tfield.rest)];
    case v.Tvariant.tag:
      return rowParts(r, heap.field(description, v.Tvariant.row));
    case v.Tpackage.tag:
    case v.Tfunctor.tag: {
      const parts = heap.list(packageOf(r, description)[1]).map((constraint) => heap.second(constraint));
      return variant === v.Tpackage.tag ? parts : [...parts, heap.field(description, v.Tfunctor.result)];
    }
    default:
      return NO_PARTS;
  }
}

/** The `Path.t` of a type that is a constructor with its arguments. */
export function headOf(r: Reader, type: Value): Value | undefined {
  const description = describe(r, type);
  return r.heap.variant(description) === r.v.Tconstr.tag
    ? r.heap.field(description, r.v.Tconstr.path)
    : undefined;
}

/** The name of a type that the compiler itself defines, and nothing for any other path. */
function predefinedName({ heap, v }: Reader, path: Value): string {
  if (heap.variant(path) !== v.Pident.tag) return '';
  const ident = heap.field(path, v.Pident.ident);
  return heap.variant(ident) === v.Predef.tag ? heap.string(heap.field(ident, v.Predef.name)) : '';
}

const predefined = new Map<string, PathId>([
  ['exn', TYPE_EXCEPTION],
  ...['string', 'bytes'].map((name) => [name, TYPE_TEXT] as const),
  ...['list', 'option', 'array', 'iarray', 'floatarray'].map((name) => [name, TYPE_BLOCK] as const),
  ...['float', 'int32', 'int64', 'nativeint'].map((name) => [name, TYPE_BOXED] as const),
  ...['lazy_t', 'continuation'].map((name) => [name, TYPE_CLOSURE] as const),
]);

const SCALARS = new Set('int char string bool float unit int32 int64 nativeint'.split(' '));

export function isUnit(r: Reader, type: Value): boolean {
  const head = headOf(r, type);
  return head !== undefined && predefinedName(r, head) === 'unit';
}

/** The types inside one that is evidently immutable and no function. There are none at all for any other. */
function immutableParts(r: Reader, type: Value): readonly Value[] | undefined {
  const { heap, v } = r;
  const description = describe(r, type);
  const variant = heap.variant(description);
  const name = variant === v.Tconstr.tag ? predefinedName(r, heap.field(description, v.Tconstr.path)) : '';
  const isImmutable = variant === v.Ttuple.tag || name === 'list' || name === 'option' || SCALARS.has(name);
  return isImmutable ? partsOf(r, description, variant) : undefined;
}

/** Whether a value of this type can be neither called nor changed, whatever it may hold. */
export function isData(r: Reader, type: Value): boolean {
  return immutableParts(r, type) !== undefined;
}

/** Whether comparing values of this type cannot fail, and reads nothing that can change. */
export function isFlat(r: Reader, type: Value, depth = 0): boolean {
  return depth < 10 && (immutableParts(r, type)?.every((part) => isFlat(r, part, depth + 1)) ?? false);
}

/** The path that a type is known by: its constructor, or the module type of a package. */
export function nameOf(r: Reader, type: Value): PathId | undefined {
  const description = describe(r, type);
  if (r.heap.variant(description) === r.v.Tpackage.tag)
    return r.paths.intern(packageOf(r, description)[0], 's');
  const head = headOf(r, type);
  const path = head === undefined ? PREDEFINED : r.paths.shared(head, 't');
  return path === PREDEFINED ? undefined : path;
}

/** The marks that have been found within some types. */
class Marks {
  readonly found: PathId[] = [];
  #count = 0;
  /** Types can be cyclic, and this takes over once one proves large. */
  #seen: Set<Value> | undefined;

  #add(mark: PathId, isHeld = true): void {
    if ((isHeld || !isMakeUp(mark)) && !this.found.includes(mark)) this.found.push(mark);
  }

  /** What a function takes and gives is not part of what it is made of, and so is not `isHeld`. */
  collect(r: Reader, type: Value, isHeld: boolean): void {
    const { heap, v, paths } = r;
    const description = describe(r, type);
    if (++this.#count > 40) {
      if ((this.#seen ??= new Set()).has(description)) return;
      this.#seen.add(description);
    }
    const variant = heap.variant(description);
    if (variant === v.Tconstr.tag) {
      const head = heap.field(description, v.Tconstr.path);
      const path = paths.shared(head, 't');
      const mark =
        path === PREDEFINED ? predefined.get(predefinedName(r, head)) : paths.standard(path)?.makeUp;
      if (paths.mayBeOurs(path)) this.#add(path);
      else if (mark !== undefined) this.#add(mark, isHeld);
    } else if (variant === v.Tvar.tag || variant === v.Tunivar.tag) return this.#add(TYPE_VARIABLE);
    else if (variant === v.Tpackage.tag || variant === v.Tfunctor.tag) {
      this.#add(TYPE_HIDDEN);
      this.found.push(paths.intern(packageOf(r, description)[0], 's'));
    } else if (variant === v.Tarrow.tag || variant === v.Tobject.tag) this.#add(TYPE_CLOSURE);
    else if (variant === v.Ttuple.tag || variant === v.Tvariant.tag) this.#add(TYPE_BLOCK, isHeld);
    if (variant === v.Tobject.tag) this.#add(TYPE_OBJECT);
    const parts = partsOf(r, description, variant);
    for (let i = 0; i < parts.length; i++) this.collect(r, parts[i]!, isHeld && variant !== v.Tarrow.tag);
  }
}

/** The project's type constructors and package types within some types, and the `TYPE_` marks that apply to them. */
export function constructorsIn(r: Reader, types: readonly Value[]): PathId[] {
  const marks = new Marks();
  for (let i = 0; i < types.length; i++) marks.collect(r, types[i]!, true);
  return marks.found;
}

function hasVariable(r: Reader, description: Value): boolean {
  const { heap, v } = r;
  const variant = heap.variant(description);
  if (variant === v.Tvar.tag || variant === v.Tunivar.tag) return true;
  const parts = partsOf(r, description, variant);
  if (parts.length === 0) return false;
  let known = r.polymorphic.get(description);
  if (known === undefined) {
    // Without -rectypes, a cycle runs through a variant or an object. Saying yes on the way round errs on the safe side.
    r.polymorphic.set(description, true);
    known = false;
    for (let i = 0; !known && i < parts.length; i++) known = hasVariable(r, describe(r, parts[i]!));
    r.polymorphic.set(description, known);
  }
  return known;
}

export function isPolymorphic(r: Reader, scheme: Value): boolean {
  return hasVariable(r, describe(r, scheme));
}

/** Whether a type is `'a. ...`, as that of a polymorphic field or parameter is. */
export function isUniversal(r: Reader, type: Value): boolean {
  return r.heap.variant(describe(r, type)) === r.v.Tpoly.tag;
}

/** A type scheme, laid over one of its instances. */
export class Instantiation {
  /** What each variable stands for, in the order in which they first occur. */
  readonly types: Value[] = [];
  /** The two differ in shape, through an abbreviation, so `types` holds whole parts in no order. */
  loose = false;
  readonly #variables: Value[] = [];
  #budget = 200;

  constructor(r: Reader, scheme: Value, instance: Value) {
    this.#overlay(r, scheme, instance);
  }

  #overlay(r: Reader, general: Value, particular: Value): void {
    const { heap, v, paths } = r;
    const node = representative(r, general);
    const description = heap.field(node, v.typeExpression.desc);
    const variant = heap.variant(description);
    if (variant === v.Tvar.tag || variant === v.Tunivar.tag) {
      if (!this.#variables.includes(node) && node !== representative(r, particular)) {
        this.#variables.push(node);
        this.types.push(particular);
      }
      return;
    }
    const parts = partsOf(r, description, variant);
    if (parts.length === 0) return;
    const other = describe(r, particular);
    if (description === other) return;
    const alike =
      variant === heap.variant(other) &&
      (variant === v.Tconstr.tag
        ? paths.shared(heap.field(description, v.Tconstr.path), 't') ===
          paths.shared(heap.field(other, v.Tconstr.path), 't')
        : variant === v.Tarrow.tag || variant === v.Ttuple.tag);
    const others = alike ? partsOf(r, other, variant) : NO_PARTS;
    if (parts.length === others.length && this.#budget-- > 0)
      for (let i = 0; i < parts.length; i++) this.#overlay(r, parts[i]!, others[i]!);
    else if (hasVariable(r, description)) {
      this.loose = true;
      this.types.push(particular);
    }
  }
}

/** The parameters of a function type, as far as they show without expanding abbreviations. */
export interface Parameters {
  readonly types: readonly (Value | undefined)[];
  /** The labels of the optional ones. */
  readonly optional: readonly string[];
}

export function optionalLabel(r: Reader, label: Value): string | undefined {
  const { heap, v } = r;
  return heap.variant(label) === v.Optional.tag ? heap.string(heap.field(label, v.Optional.name)) : undefined;
}

/** `~name`, `?name`, or nothing. */
export function labelOf({ heap, v }: Reader, label: Value): string {
  const variant = heap.variant(label);
  if (variant === v.Optional.tag) return `?${heap.string(heap.field(label, v.Optional.name))}`;
  return variant === v.Labelled.tag ? `~${heap.string(heap.field(label, v.Labelled.name))}` : '';
}

const NO_PARAMETERS: Parameters = { types: [], optional: [] };

export function parametersOf(r: Reader, type: Value): Parameters {
  const { heap, v } = r;
  let description = describe(r, type);
  if (heap.variant(description) === v.Tpoly.tag)
    description = describe(r, heap.field(description, v.Tpoly.type));
  const known = r.parameters.get(description);
  if (known) return known;
  let arrow = arrowOf(r, description);
  if (!arrow) return NO_PARAMETERS;
  const parameters = { types: [] as (Value | undefined)[], optional: [] as string[] };
  r.parameters.set(description, parameters);
  // With -rectypes a function type can be its own result.
  while (arrow && parameters.types.length < 200) {
    const label = optionalLabel(r, arrow.label);
    if (label !== undefined) parameters.optional.push(label);
    parameters.types.push(arrow.argument);
    arrow = arrowOf(r, describe(r, arrow.result));
  }
  return parameters;
}

export function isFunction(r: Reader, type: Value): boolean {
  return parametersOf(r, type) !== NO_PARAMETERS;
}

/** Notes on the piece of a value what its type holds. */
export function noteType(r: Reader, index: PieceId<'value' | 'external'>, type: Value): void {
  const piece = r.piece(index);
  const types = constructorsIn(r, [type]).filter((mark) => mark !== TYPE_VARIABLE);
  const { optional } = parametersOf(r, type);
  if (types.length > 0) piece.types = types;
  if (optional.length > 0) piece.optional = optional;
}

export function takesPolymorphic(r: Reader, type: Value): boolean {
  return parametersOf(r, type).types.some((part) => part !== undefined && isUniversal(r, part));
}
