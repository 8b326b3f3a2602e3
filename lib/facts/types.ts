// Reads `Types.type_expr`: the types that the compiler inferred, as against those that were written.
import type { Value } from '../cmt/heap.ts';
import { TYPE_EXCEPTION, TYPE_HIDDEN, TYPE_VARIABLE } from './facts.ts';
import { PREDEFINED } from './paths.ts';
import type { Reader } from './reader.ts';

/** The description of a type, past the links that unification left. */
function describe(r: Reader, type: Value): Value {
  const { heap, v } = r;
  let description = heap.field(type, v.typeExpression.desc);
  while (heap.variant(description) === v.Tlink.tag) {
    r.step();
    description = heap.field(heap.field(description, v.Tlink.type), v.typeExpression.desc);
  }
  return description;
}

/** The node of a type, past links. Variables are told apart by it, since their descriptions may be shared. */
function representative(r: Reader, type: Value): Value {
  const { heap, v } = r;
  for (let node = type; ; r.step()) {
    const description = heap.field(node, v.typeExpression.desc);
    if (heap.variant(description) !== v.Tlink.tag) return node;
    node = heap.field(description, v.Tlink.type);
  }
}

function packageOf(r: Reader, description: Value): readonly [path: Value, constraints: Value] {
  const { heap, v } = r;
  if (v.Tpackage.package < 0) {
    return [heap.field(description, v.Tpackage.path), heap.field(description, v.Tpackage.constraints)];
  }
  const record = heap.field(description, v.Tpackage.package);
  return [heap.field(record, v.package.pack_path), heap.field(record, v.package.pack_cstrs)];
}

function rowParts(r: Reader, row: Value): Value[] {
  const { heap, v } = r;
  const parts = [heap.field(row, v.row.row_more)];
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
function partsOf(r: Reader, description: Value): readonly Value[] {
  const { heap, v } = r;
  switch (heap.variant(description)) {
    case v.Tconstr.tag: {
      const parts = heap.field(description, v.Tconstr.arguments);
      return heap.isBlock(parts) ? heap.list(parts) : NO_PARTS;
    }
    case v.Tarrow.tag:
      return [heap.field(description, v.Tarrow.argument), heap.field(description, v.Tarrow.result)];
    case v.Ttuple.tag: {
      const parts = heap.list(heap.field(description, v.Ttuple.parts));
      return v.labelledTuples ? parts.map((part) => heap.second(part)) : parts;
    }
    case v.Tpoly.tag:
      return [heap.field(description, v.Tpoly.type)];
    case v.Tobject.tag:
      return [heap.field(description, v.Tobject.fields)];
    case v.Tfield.tag:
      return [heap.field(description, v.Tfield.type), heap.field(description, v.Tfield.rest)];
    case v.Tvariant.tag:
      return rowParts(r, heap.field(description, v.Tvariant.row));
    case v.Tpackage.tag:
      return heap.list(packageOf(r, description)[1]).map((constraint) => heap.second(constraint));
    default:
      return NO_PARTS;
  }
}

function isVariable(r: Reader, description: Value): boolean {
  const variant = r.heap.variant(description);
  return variant === r.v.Tvar.tag || variant === r.v.Tunivar.tag;
}

/** The `Path.t` of a type that is a constructor with its arguments. */
export function headOf(r: Reader, type: Value): Value | undefined {
  const description = describe(r, type);
  return r.heap.variant(description) === r.v.Tconstr.tag
    ? r.heap.field(description, r.v.Tconstr.path)
    : undefined;
}

function isPredefined({ heap, v }: Reader, path: Value, name: string): boolean {
  const ident = heap.field(path, v.Pident.ident);
  return heap.variant(ident) === v.Predef.tag && heap.equals(heap.field(ident, v.Predef.name), name);
}

export function isUnit(r: Reader, type: Value): boolean {
  const head = headOf(r, type);
  return head !== undefined && r.heap.variant(head) === r.v.Pident.tag && isPredefined(r, head, 'unit');
}

/** The path that a type is known by: its constructor, or the module type of a package. */
export function nameOf(r: Reader, type: Value): number | undefined {
  const description = describe(r, type);
  if (r.heap.variant(description) === r.v.Tpackage.tag)
    return r.paths.intern(packageOf(r, description)[0], 's');
  const head = headOf(r, type);
  const path = head === undefined ? PREDEFINED : r.paths.shared(head, 't');
  return path === PREDEFINED ? undefined : path;
}

function markOf(r: Reader, description: Value): number | undefined {
  const { heap, v, paths } = r;
  if (isVariable(r, description)) return TYPE_VARIABLE;
  if (heap.variant(description) === v.Tpackage.tag) return TYPE_HIDDEN;
  if (heap.variant(description) !== v.Tconstr.tag) return undefined;
  const head = heap.field(description, v.Tconstr.path);
  const path = paths.shared(head, 't');
  if (paths.mayBeOurs(path)) return path;
  const isShort = path === PREDEFINED && heap.variant(head) === v.Pident.tag;
  return isShort && isPredefined(r, head, 'exn') ? TYPE_EXCEPTION : undefined;
}

/** Adds the marks within a type to `found`. Types can be cyclic, and `seen` takes over once one proves large. */
function collect(r: Reader, type: Value, found: number[], walk: { count: number; seen?: Set<Value> }): void {
  const { heap, v } = r;
  for (let description = describe(r, type); ;) {
    if (++walk.count > 40) {
      if ((walk.seen ??= new Set()).has(description)) return;
      walk.seen.add(description);
    }
    if (heap.variant(description) !== v.Tarrow.tag) {
      const mark = markOf(r, description);
      if (mark !== undefined && !found.includes(mark)) found.push(mark);
      if (mark === TYPE_HIDDEN) found.push(r.paths.intern(packageOf(r, description)[0], 's'));
      const parts = partsOf(r, description);
      for (let i = 0; i < parts.length; i++) collect(r, parts[i]!, found, walk);
      return;
    }
    collect(r, heap.field(description, v.Tarrow.argument), found, walk);
    description = describe(r, heap.field(description, v.Tarrow.result));
  }
}

/** The project's type constructors and package types within some types, and the `TYPE_` marks that apply to them. */
export function constructorsIn(r: Reader, types: readonly Value[]): number[] {
  const found: number[] = [];
  const walk = { count: 0, seen: undefined };
  for (let i = 0; i < types.length; i++) collect(r, types[i]!, found, walk);
  return found;
}

function hasVariable(r: Reader, description: Value): boolean {
  const { heap, v } = r;
  if (isVariable(r, description)) return true;
  const isLeaf =
    heap.variant(description) === v.Tconstr.tag &&
    !heap.isBlock(heap.field(description, v.Tconstr.arguments));
  if (isLeaf) return false;
  let known = r.polymorphic.get(description);
  if (known === undefined) {
    // Only a variant or an object can be cyclic, and saying yes on the way round errs on the safe side.
    r.polymorphic.set(description, true);
    const parts = partsOf(r, description);
    known = false;
    for (let i = 0; !known && i < parts.length; i++) known = hasVariable(r, describe(r, parts[i]!));
    r.polymorphic.set(description, known);
  }
  return known;
}

export function isPolymorphic(r: Reader, scheme: Value): boolean {
  return hasVariable(r, describe(r, scheme));
}

/** Whether a type is `'a. ...`, as that of a polymorphic field is. */
export function isUniversal(r: Reader, type: Value): boolean {
  const { heap, v } = r;
  const description = describe(r, type);
  return (
    heap.variant(description) === v.Tpoly.tag && heap.isBlock(heap.field(description, v.Tpoly.variables))
  );
}

interface Instantiation {
  /** What each variable stands for, in the order in which they first occur. */
  readonly types: readonly Value[];
  /** Some variable occurs only once. */
  readonly blind: boolean;
  /** The two differ in shape, through an abbreviation, so `types` holds whole parts in no order. */
  readonly loose: boolean;
}

/** Lays a type scheme over one of its instances. */
export function instantiation(r: Reader, scheme: Value, instance: Value): Instantiation {
  const { heap, v } = r;
  const variables: Value[] = [];
  const repeated: Value[] = [];
  const types: Value[] = [];
  let loose = false;
  let budget = 200;
  const overlay = (general: Value, particular: Value): void => {
    const description = describe(r, general);
    if (isVariable(r, description)) {
      const node = representative(r, general);
      if (variables.includes(node)) {
        if (!repeated.includes(node)) repeated.push(node);
      } else if (node !== representative(r, particular)) {
        variables.push(node);
        types.push(particular);
      }
      return;
    }
    const parts = partsOf(r, description);
    const other = describe(r, particular);
    if (parts.length === 0 || description === other) return;
    const variant = heap.variant(description);
    const head = (of: Value): number => r.paths.shared(heap.field(of, v.Tconstr.path), 't');
    const others = partsOf(r, other);
    const alike =
      variant === heap.variant(other) &&
      parts.length === others.length &&
      (variant === v.Tconstr.tag
        ? head(description) === head(other)
        : variant === v.Tarrow.tag || variant === v.Ttuple.tag);
    if (alike && budget-- > 0) for (let i = 0; i < parts.length; i++) overlay(parts[i]!, others[i]!);
    else if (isPolymorphic(r, general)) {
      loose = true;
      types.push(particular);
    }
  };
  overlay(scheme, instance);
  return { types, loose, blind: !loose && repeated.length < variables.length };
}

export interface Arrow {
  /** The label of an optional parameter. */
  readonly optional?: string;
  readonly argument: Value;
}

export function optionalLabel(r: Reader, label: Value): string | undefined {
  const { heap, v } = r;
  return heap.variant(label) === v.Optional.tag ? heap.string(heap.field(label, v.Optional.name)) : undefined;
}

const NO_ARROWS: readonly Arrow[] = [];

/** The parameters of a function type, as far as they show without expanding abbreviations. */
export function arrowsOf(r: Reader, type: Value): readonly Arrow[] {
  const { heap, v } = r;
  let description = describe(r, type);
  if (heap.variant(description) === v.Tpoly.tag)
    description = describe(r, heap.field(description, v.Tpoly.type));
  if (heap.variant(description) !== v.Tarrow.tag) return NO_ARROWS;
  const known = r.arrows.get(description);
  if (known) return known;
  const arrows: Arrow[] = [];
  r.arrows.set(description, arrows);
  // With -rectypes a function type can be its own result.
  while (heap.variant(description) === v.Tarrow.tag && arrows.length < 200) {
    const optional = optionalLabel(r, heap.field(description, v.Tarrow.label));
    arrows.push({ optional, argument: heap.field(description, v.Tarrow.argument) });
    description = describe(r, heap.field(description, v.Tarrow.result));
  }
  return arrows;
}

/** Notes on the piece of a value what its type holds. */
export function noteType(r: Reader, index: number, type: Value): void {
  const piece = r.piece(index);
  const types = constructorsIn(r, [type]).filter((mark) => mark !== TYPE_VARIABLE);
  const optional = arrowsOf(r, type).flatMap((arrow) => arrow.optional ?? []);
  if (types.length > 0) piece.types = types;
  if (optional.length > 0) piece.optional = optional;
}
