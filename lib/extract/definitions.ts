// Declarations of values, types, exceptions and classes, which structures and signatures share.
import type { Value } from '../cmt/index.ts';
import { type KindWith, type PathId, type PieceId, TYPE_EXCEPTION, TYPE_HIDDEN } from '../facts/index.ts';
import { hasAttribute, noteIntent, noteName, underAttributes } from './attributes.ts';
import { primitiveOf } from './primitives.ts';
import type { Reader, Span } from './reader.ts';
import { notePacked, notePolymorphicDefinition } from './records.ts';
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

function readTypes(r: Reader, piece: PieceId<'field' | 'constructor'>, coreTypes: readonly Value[]): void {
  for (const coreType of coreTypes) r.walk.coreType(r, coreType);
  const types = constructorsIn(
    r,
    coreTypes.map((coreType) => inferred(r, coreType)),
  );
  if (types.length > 0) r.piece(piece).types = types;
}

export function readValueDescription(r: Reader, description: Value, span: Span): PieceId {
  const { heap } = r;
  const { val_id, val_name, val_desc, val_val, val_prim, val_attributes } = r.v.value;
  const at = (index: number): Value => heap.field(description, index);
  const primitive = heap.list(at(val_prim))[0];
  const parts = { ident: at(val_id), name: at(val_name), attributes: at(val_attributes) };
  return define(r, primitive === undefined ? 'value' : 'external', span, parts, (piece) => {
    r.walk.coreType(r, at(val_desc));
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

function readConstructors(r: Reader, list: Value): void {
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
        else readTypes(r, piece, argumentTypes(r, at(cd_args)));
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
        readConstructors(r, heap.field(kind, v.Ttype_variant.constructors));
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

/** The type of the objects of a `Types.class_type_declaration`. */
function objectTypeOf(r: Reader, declaration: Value): Value {
  const { heap, v } = r;
  let type = heap.field(declaration, v.classTypeDescription.clty_type);
  for (; heap.variant(type) !== v.Cty_signature.tag; r.step())
    type = heap.field(type, heap.variant(type) === v.Cty_constr.tag ? v.Cty_constr.type : v.Cty_arrow.type);
  return heap.field(heap.field(type, v.Cty_signature.signature), v.classSignature.csig_self);
}

/** A class also defines a class type and an object type, and all three are one piece. */
export function readClasses(
  r: Reader,
  classes: readonly Value[],
  kind: 'class' | 'class-type',
  isDefined: boolean,
): PieceId[] {
  const { heap } = r;
  const {
    ci_id_name,
    ci_id_class,
    ci_id_class_type,
    ci_id_object,
    ci_id_typehash,
    ci_expr,
    ci_type_decl,
    ci_loc,
    ci_attributes,
  } = r.v.class;
  const outer = r.holder;
  const pieces = classes.map((infos) => {
    const at = (index: number): Value => heap.field(infos, index);
    return define(
      r,
      kind,
      r.span(at(ci_loc)),
      { name: at(ci_id_name), attributes: at(ci_attributes) },
      (piece) => {
        for (const id of [ci_id_class, ci_id_class_type, ci_id_object, ci_id_typehash])
          if (id >= 0) r.paths.bind(at(id), piece);
        r.piece(piece).types = constructorsIn(r, [objectTypeOf(r, at(ci_type_decl))]);
        if (!isDefined) return r.walk.classType(r, at(ci_expr));
        if (r.depth++ === 0) r.holder = piece;
        r.evaluated(piece as PieceId<'class'>, () => r.walk.classExpression(r, at(ci_expr)));
        r.depth--;
      },
    );
  });
  r.holder = outer;
  return chain(r, pieces);
}

/** The body of a class runs at `new`. Only a `let` before its first parameter runs where it is defined. */
export function readClassDescription(r: Reader, description: Value): void {
  const variant = r.heap.variant(description);
  if (variant !== r.v.Tcl_structure.tag && variant !== r.v.Tcl_fun.tag)
    r.walk.classExpressionParts(r, description);
  else r.delayed(() => r.walk.classExpressionParts(r, description));
}

export function readMethod(r: Reader, field: Value): void {
  const { heap, v } = r;
  const [name, kind] = [heap.field(field, v.Tcf_method.name), heap.field(field, v.Tcf_method.kind)];
  const isConcrete = heap.variant(kind) === v.Tcfk_concrete.tag;
  // What overrides a method is called wherever that one is, which may be outside the project.
  if (isConcrete && heap.variant(heap.field(kind, v.Tcfk_concrete.override)) !== v.Override.tag) {
    r.remark('method', r.where(name), heap.string(r.what(name)));
  }
  notePolymorphicDefinition(r);
  r.walk.classFieldKind(r, kind);
}
