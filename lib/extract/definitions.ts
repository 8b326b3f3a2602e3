// Declarations of values, types and exceptions, which structures and signatures share.
import type { Value } from '../cmt/index.ts';
import { type KindWith, type PathId, type PieceId, TYPE_EXCEPTION, TYPE_HIDDEN } from '../facts/index.ts';
import { hasAttribute, noteIntent, noteName, underAttributes } from './attributes.ts';
import { primitiveOf } from './primitives.ts';
import type { Reader, Span } from './reader.ts';
import { notePacked } from './records.ts';
import { readDeclaredHeader } from './parameters.ts';
import { constructorsIn, nameOf, noteType } from './types.ts';

/** Adds a named piece, binds its identifier, and reads what is inside it under its attributes. */
export function define<Kind extends KindWith<'at'>>(
  r: Reader,
  kind: Kind,
  span: Span,
  parts: { readonly ident?: Value; readonly name: Value; readonly text?: string; readonly attributes: Value },
  read: (piece: PieceId<Kind>) => void,
): PieceId<Kind> {
  const piece = r.add(kind, span);
  if (parts.ident !== undefined) r.paths.bind(parts.ident, piece);
  underAttributes(r, parts.attributes, () => {
    noteName(r, piece, parts.name, parts.text);
    r.within(piece, () => read(piece));
  });
  return piece;
}

/** Marks the pieces of one `and` chain. */
export function chain(r: Reader, pieces: PieceId[]): PieceId[] {
  if (pieces.length > 1) for (const piece of pieces) r.piece(piece).group = pieces[0];
  return pieces;
}

function inferred(r: Reader, coreType: Value): Value {
  return r.heap.field(coreType, r.v.coreType.ctyp_type);
}

function noteTypes(
  r: Reader,
  piece: PieceId<'field' | 'constructor' | 'argument'>,
  coreTypes: readonly Value[],
): void {
  const types = constructorsIn(
    r,
    coreTypes.map((coreType) => inferred(r, coreType)),
  );
  if (types.length > 0) r.piece(piece).types = types;
}

function readTypes(
  r: Reader,
  piece: PieceId<'field' | 'constructor' | 'argument'>,
  coreTypes: readonly Value[],
): void {
  for (const coreType of coreTypes) r.walk.coreType(r, coreType);
  noteTypes(r, piece, coreTypes);
}

function readArguments(r: Reader, constructor: PieceId<'constructor'>, coreTypes: readonly Value[]): void {
  const pieces = coreTypes.map((coreType, i) => {
    const span = r.span(r.heap.field(coreType, r.v.coreType.ctyp_loc));
    const piece = r.add('argument', span);
    const { wanted, local } = r.piece(constructor);
    Object.assign(r.piece(piece), { name: String(i + 1), at: span[0], wanted, local });
    r.within(piece, () => readTypes(r, piece, [coreType]));
    return piece;
  });
  chain(r, pieces);
  noteTypes(r, constructor, coreTypes);
}

export function readValueDescription(r: Reader, description: Value, span: Span): PieceId {
  const { heap } = r;
  const { val_id, val_name, val_desc, val_val, val_prim, val_attributes } = r.v.value;
  const at = (index: number): Value => heap.field(description, index);
  const primitive = heap.list(at(val_prim))[0];
  const parts = { ident: at(val_id), name: at(val_name), attributes: at(val_attributes) };
  return define(r, primitive === undefined ? 'value' : 'external', span, parts, (piece) => {
    if (primitive === undefined) readDeclaredHeader(r, piece, at(val_desc));
    else r.walk.coreType(r, at(val_desc));
    noteType(r, piece, inferred(r, at(val_desc)));
    const draft = r.piece(piece);
    if (draft.kind !== 'external') return;
    draft.primitive = heap.string(primitive!);
    draft.term = r.evaluation.primitive(primitiveOf(r, at(val_val))!);
  });
}

function readFields(r: Reader, list: Value): void {
  const { heap, v } = r;
  const { ld_name, ld_mutable, ld_type, ld_loc, ld_attributes } = v.field;
  const pieces = heap.list(list).map((field) => {
    const at = (index: number): Value => heap.field(field, index);
    const span = r.span(at(ld_loc));
    return define(r, 'field', span, { name: at(ld_name), attributes: at(ld_attributes) }, (piece) => {
      readTypes(r, piece, [at(ld_type)]);
      if (heap.variant(at(ld_mutable)) !== v.Mutable.tag) return;
      const mutable = r.add('mutable', span);
      noteName(r, mutable, at(ld_name));
      if (hasAttribute(r, at(ld_attributes), /^(ocaml\.)?atomic$/)) r.piece(mutable).wanted = true;
    });
  });
  chain(r, pieces);
}

function argumentTypes(r: Reader, parts: Value): Value[] {
  const { heap, v } = r;
  if (heap.variant(parts) === v.Cstr_tuple.tag) return heap.list(heap.field(parts, v.Cstr_tuple.types));
  return heap
    .list(heap.field(parts, v.Cstr_record.fields))
    .map((field) => heap.field(field, v.field.ld_type));
}

/** `isFixed` says that the type needs their arguments. */
function readConstructors(r: Reader, list: Value, isFixed: boolean): void {
  const { heap, v } = r;
  const { cd_name, cd_args, cd_res, cd_loc, cd_attributes } = v.variant;
  const pieces = heap.list(list).map((constructor) => {
    const at = (index: number): Value => heap.field(constructor, index);
    return define(
      r,
      'constructor',
      r.span(at(cd_loc)),
      { name: at(cd_name), attributes: at(cd_attributes) },
      (piece) => {
        if (heap.variant(at(cd_args)) === v.Cstr_record.tag)
          readFields(r, heap.field(at(cd_args), v.Cstr_record.fields));
        // An argument of a GADT's constructor may be there to tell the type checker something.
        else if (isFixed || heap.isBlock(at(cd_res)) || !/^[A-Z]/.test(r.piece(piece).name))
          readTypes(r, piece, argumentTypes(r, at(cd_args)));
        else readArguments(r, piece, argumentTypes(r, at(cd_args)));
        for (const result of heap.fields(at(cd_res))) r.walk.coreType(r, result);
      },
    );
  });
  chain(r, pieces);
}

/** Reads the `= t` of a declaration or of a `with` constraint. */
export function readManifest(r: Reader, declaration: Value): { types?: PathId[]; equals?: PathId } {
  const { heap, v } = r;
  for (const constraint of heap.list(heap.field(declaration, v.type.typ_cstrs))) {
    r.walk.coreType(r, heap.first(constraint));
    r.walk.coreType(r, heap.second(constraint));
  }
  const manifest = heap.option(heap.field(declaration, v.type.typ_manifest));
  if (manifest === undefined) return {};
  r.walk.coreType(r, manifest);
  return { types: constructorsIn(r, [inferred(r, manifest)]), equals: nameOf(r, inferred(r, manifest)) };
}

export function readTypeDeclarations(r: Reader, list: Value): PieceId[] {
  const { heap, v } = r;
  const { typ_id, typ_name, typ_kind, typ_loc, typ_attributes } = v.type;
  const pieces = heap.list(list).map((declaration) => {
    const at = (index: number): Value => heap.field(declaration, index);
    const parts = { ident: at(typ_id), name: at(typ_name), attributes: at(typ_attributes) };
    return define(r, 'type', r.span(at(typ_loc)), parts, (piece) => {
      Object.assign(r.piece(piece), readManifest(r, declaration));
      const kind = at(typ_kind);
      if (heap.variant(kind) === v.Ttype_variant.tag)
        readConstructors(
          r,
          heap.field(kind, v.Ttype_variant.constructors),
          hasAttribute(r, at(typ_attributes), /^(ocaml\.)?unboxed$/),
        );
      else if (heap.variant(kind) === v.Ttype_record.tag)
        readFields(r, heap.field(kind, v.Ttype_record.fields));
      else r.walk.typeKind(r, kind);
    });
  });
  // A private row type comes with a hidden companion at the same place.
  return chain(
    r,
    pieces.filter((piece) => !r.piece(piece).name.endsWith('#row')),
  );
}

/** Its fields are not pieces: an uncaught exception prints them all. */
function readExtension(
  r: Reader,
  kind: 'exception' | 'extension' | 'fixed',
  constructor: Value,
  extended: PathId,
  span?: Span,
): PieceId {
  const { heap, v } = r;
  const { ext_id, ext_name, ext_kind, ext_loc, ext_attributes } = v.extension;
  const at = (index: number): Value => heap.field(constructor, index);
  const parts = { ident: at(ext_id), name: at(ext_name), attributes: at(ext_attributes) };
  return define(r, kind, span ?? r.span(at(ext_loc)), parts, () => {
    r.walk.extensionKind(r, at(ext_kind));
    if (heap.variant(at(ext_kind)) !== v.Text_decl.tag) return;
    const written = argumentTypes(r, heap.field(at(ext_kind), v.Text_decl.arguments));
    notePacked(
      r,
      written.map((coreType) => inferred(r, coreType)),
      extended,
    );
  });
}

export function readException(r: Reader, exception: Value, span: Span): PieceId {
  const { tyexn_constructor, tyexn_attributes } = r.v.exception;
  return underAttributes(r, r.heap.field(exception, tyexn_attributes), () =>
    readExtension(r, 'exception', r.heap.field(exception, tyexn_constructor), TYPE_EXCEPTION, span),
  );
}

export function readLocalException(r: Reader, constructor: Value): void {
  r.piece(readExtension(r, 'fixed', constructor, TYPE_EXCEPTION)).fixed = true;
}

export function readTypeExtension(r: Reader, extension: Value, span: Span): PieceId[] {
  const { heap } = r;
  const { tyext_path, tyext_txt, tyext_constructors, tyext_attributes } = r.v.typeExtension;
  const piece = r.add('type-extension', span);
  return underAttributes(r, heap.field(extension, tyext_attributes), () =>
    r.within(piece, () => {
      noteIntent(r, piece);
      const type = r.paths.intern(heap.field(extension, tyext_path), 't');
      r.mention(type, heap.field(extension, tyext_txt));
      const extended = type < 0 ? TYPE_EXCEPTION : r.paths.mayBeOurs(type) ? type : TYPE_HIDDEN;
      const constructors = heap.list(heap.field(extension, tyext_constructors));
      return chain(
        r,
        constructors.map((constructor) => readExtension(r, 'extension', constructor, extended)),
      );
    }),
  );
}
