// Classes, objects and their types.
import type { Value } from '../cmt/index.ts';
import { Does, type PieceId } from '../facts/index.ts';
import { noteIntent, underAttributes } from './attributes.ts';
import { chain, define } from './definitions.ts';
import type { Reader } from './reader.ts';
import { notePolymorphicDefinition } from './records.ts';
import { constructorsIn } from './types.ts';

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

function readMethod(r: Reader, field: Value, description: Value): void {
  const { heap, v } = r;
  const [name, kind] = [
    heap.field(description, v.Tcf_method.name),
    heap.field(description, v.Tcf_method.kind),
  ];
  const isConcrete = heap.variant(kind) === v.Tcfk_concrete.tag;
  // What overrides a method is called wherever that one is, which may be outside the project.
  if (isConcrete && heap.variant(heap.field(kind, v.Tcfk_concrete.override)) !== v.Override.tag) {
    r.remark('method', r.where(name), heap.string(r.what(name)));
  }
  const span = r.span(heap.field(field, v.classField.cf_loc));
  define(r, 'method', span, { name, attributes: heap.field(field, v.classField.cf_attributes) }, () => {
    notePolymorphicDefinition(r);
    r.delayed(() => r.walk.classField(r, field));
  });
}

export function readClassField(r: Reader, field: Value): void {
  const { heap, v } = r;
  const { cf_desc, cf_loc, cf_attributes } = v.classField;
  const description = heap.field(field, cf_desc);
  const variant = heap.variant(description);
  if (variant === v.Tcf_method.tag) return readMethod(r, field, description);
  if (variant !== v.Tcf_val.tag) {
    if (variant === v.Tcf_inherit.tag || variant === v.Tcf_initializer.tag) r.evaluation.does(Does.anything);
    return r.walk.classField(r, field);
  }
  const parts = {
    name: heap.field(description, v.Tcf_val.name),
    attributes: heap.field(field, cf_attributes),
  };
  define(r, 'instance-variable', r.span(heap.field(field, cf_loc)), parts, (piece) =>
    r.evaluated(piece, () => r.walk.classField(r, field)),
  );
}

export function readClassTypeField(r: Reader, field: Value): void {
  const { heap, v } = r;
  const { ctf_desc, ctf_loc, ctf_attributes } = v.classTypeField;
  const description = heap.field(field, ctf_desc);
  const variant = heap.variant(description);
  if (variant !== v.Tctf_method.tag && variant !== v.Tctf_val.tag) return r.walk.classTypeField(r, field);
  const isMethod = variant === v.Tctf_method.tag;
  const piece = r.add(isMethod ? 'method' : 'instance-variable', r.span(heap.field(field, ctf_loc)));
  r.piece(piece).name = heap.string(
    heap.first(heap.field(description, (isMethod ? v.Tctf_method : v.Tctf_val).parts)),
  );
  r.piece(piece).declared = true;
  underAttributes(r, heap.field(field, ctf_attributes), () => noteIntent(r, piece));
  r.within(piece, () => r.walk.classTypeField(r, field));
}

/** `< name : t >`. */
export function readMethodType(r: Reader, tag: Value): void {
  const { heap, v } = r;
  r.messages.push([r.owner, `<${heap.string(r.what(heap.field(tag, v.OTtag.name)))}`]);
  r.walk.coreType(r, heap.field(tag, v.OTtag.type));
}

/** Notes the instance variables that an expression reads or sets, if it is one that does. */
export function noteInstanceVariables(r: Reader, description: Value): void {
  const { heap, v } = r;
  const note = (name: Value): void => void r.messages.push([r.owner, heap.string(r.what(name))]);
  const variant = heap.variant(description);
  if (variant === v.Texp_instvar.tag) note(heap.field(description, v.Texp_instvar.name));
  else if (variant === v.Texp_setinstvar.tag) note(heap.field(description, v.Texp_setinstvar.name));
  else if (variant === v.Texp_override.tag)
    for (const variable of heap.list(heap.field(description, v.Texp_override.variables)))
      note(heap.second(variable));
}
