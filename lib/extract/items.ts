// The items of structures and signatures.
import type { Value } from '../cmt/index.ts';
import { readClasses } from './classes.ts';
import { Does, type ModuleId, type PieceId } from '../facts/index.ts';
import { NOWHERE, type Position } from '../source/index.ts';
import { hasAlert, noteIntent, silencedAfter, underAttributes } from './attributes.ts';
import { readItemBindings } from './bindings.ts';
import {
  chain,
  define,
  readException,
  readTypeDeclarations,
  readTypeExtension,
  readValueDescription,
} from './definitions.ts';
import {
  bindBrought,
  keysIn,
  type ModuleReading,
  noteModule,
  readModule,
  readModulePath,
  readModuleType,
  readOpen,
} from './modules.ts';
import type { Reader, Span } from './reader.ts';

function defineModule(
  r: Reader,
  span: Span,
  id: Value,
  name: Value,
  attributes: Value,
  read: (piece: PieceId<'module'>) => void,
): PieceId {
  const ident = r.heap.option(id);
  const piece = define(
    r,
    'module',
    span,
    { ident, name, text: ident === undefined ? '' : r.paths.name(ident), attributes },
    read,
  );
  if (ident === undefined) r.piece(piece).fixed = true;
  return piece;
}

function readModuleBinding(r: Reader, binding: Value): PieceId {
  const { mb_id, mb_name, mb_expr, mb_attributes, mb_loc } = r.v.moduleBinding;
  const at = (index: number): Value => r.heap.field(binding, index);
  return defineModule(r, r.span(at(mb_loc)), at(mb_id), at(mb_name), at(mb_attributes), (piece) => {
    noteModule(
      r,
      piece,
      r.evaluated(piece, () => readModule(r, at(mb_expr), true)),
    );
    if (hasAlert(r, at(mb_attributes))) r.piece(piece).alerts = true;
  });
}

function readModuleDeclaration(r: Reader, declaration: Value): PieceId {
  const { md_id, md_name, md_type, md_attributes, md_loc } = r.v.moduleDeclaration;
  const at = (index: number): Value => r.heap.field(declaration, index);
  return defineModule(r, r.span(at(md_loc)), at(md_id), at(md_name), at(md_attributes), (piece) => {
    r.piece(piece).module = readModuleType(r, at(md_type));
  });
}

function readModuleSubstitution(r: Reader, substitution: Value, span: Span): void {
  const { ms_id, ms_name, ms_manifest, ms_txt, ms_attributes } = r.v.moduleSubstitution;
  const at = (index: number): Value => r.heap.field(substitution, index);
  define(
    r,
    'module',
    span,
    { ident: at(ms_id), name: at(ms_name), attributes: at(ms_attributes) },
    (piece) => {
      r.piece(piece).module = readModulePath(r, at(ms_manifest), at(ms_txt));
    },
  );
}

function readModuleTypeDeclaration(r: Reader, declaration: Value, span: Span): PieceId {
  const { mtd_id, mtd_name, mtd_type, mtd_attributes } = r.v.moduleTypeDeclaration;
  const at = (index: number): Value => r.heap.field(declaration, index);
  return define(
    r,
    'module-type',
    span,
    { ident: at(mtd_id), name: at(mtd_name), attributes: at(mtd_attributes) },
    (piece) => {
      const type = r.heap.option(at(mtd_type));
      r.piece(piece).module = type === undefined ? r.module({ kind: 'unknown' }) : readModuleType(r, type);
    },
  );
}

function readInclude(
  r: Reader,
  include: Value,
  span: Span,
  readIncluded: (included: Value) => ModuleReading,
): PieceId {
  const { incl_mod, incl_type, incl_attributes } = r.v.include;
  const piece = r.add('include', span);
  underAttributes(r, r.heap.field(include, incl_attributes), () => {
    noteIntent(r, piece);
    const reading = r.evaluated(piece, () => readIncluded(r.heap.field(include, incl_mod)));
    noteModule(r, piece, reading);
    if (reading.term !== undefined) r.piece(piece).brings = keysIn(r, r.heap.field(include, incl_type));
  });
  bindBrought(r, r.heap.field(include, incl_type), piece);
  return piece;
}

/** An item that is never removed by itself. */
function readFixed(r: Reader, span: Span, read: () => void): PieceId[] {
  const [piece, outer] = [r.add('fixed', span), r.holder];
  r.piece(piece).fixed = true;
  if (r.depth++ === 0) r.holder = piece;
  r.evaluated(piece, read);
  r.depth--;
  r.holder = outer;
  return [];
}

/** Each of these two returns the pieces that the item adds to its module. */
export function readStructureItem(r: Reader, item: Value, span: Span): PieceId[] {
  const { heap, v } = r;
  const at = (index: number): Value => heap.field(item, index);
  switch (heap.variant(item)) {
    case v.Tstr_value.tag: {
      const values: PieceId[] = [];
      readItemBindings(r, item, values);
      return values;
    }
    case v.Tstr_eval.tag:
      return readFixed(r, span, () => r.walk.expression(r, at(v.Tstr_eval.expression)));
    case v.Tstr_primitive.tag:
      return [readValueDescription(r, at(v.Tstr_primitive.value), span)];
    case v.Tstr_type.tag:
      return readTypeDeclarations(r, at(v.Tstr_type.types));
    case v.Tstr_typext.tag:
      return readTypeExtension(r, at(v.Tstr_typext.extension), span);
    case v.Tstr_exception.tag:
      return [readException(r, at(v.Tstr_exception.exception), span)];
    case v.Tstr_module.tag:
      return [readModuleBinding(r, at(v.Tstr_module.module))];
    case v.Tstr_recmodule.tag:
      return chain(
        r,
        heap.list(at(v.Tstr_recmodule.modules)).map((binding) => readModuleBinding(r, binding)),
      );
    case v.Tstr_modtype.tag:
      return [readModuleTypeDeclaration(r, at(v.Tstr_modtype.type), span)];
    case v.Tstr_open.tag:
      readOpen(r, at(v.Tstr_open.open), r.add('open', span), (opened) => readModule(r, opened, true));
      return [];
    case v.Tstr_include.tag:
      return [readInclude(r, at(v.Tstr_include.include), span, (included) => readModule(r, included))];
    case v.Tstr_class.tag:
      return readClasses(
        r,
        heap.list(at(v.Tstr_class.classes)).map((pair) => heap.first(pair)),
        'class',
        true,
      );
    case v.Tstr_class_type.tag:
      return readClasses(
        r,
        heap.list(at(v.Tstr_class_type.classes)).map((triple) => heap.third(triple)),
        'class-type',
        false,
      );
    case v.Tstr_attribute.tag:
      r.silenced = silencedAfter(r, r.silenced, at(v.Tstr_attribute.attribute));
      return [];
    default:
      return readFixed(r, span, () => {
        r.walk.structureItemParts(r, item);
        r.evaluation.does(Does.anything);
      });
  }
}

function readSignatureItem(r: Reader, item: Value, span: Span): PieceId[] {
  const { heap, v } = r;
  const at = (index: number): Value => heap.field(item, index);
  switch (heap.variant(item)) {
    case v.Tsig_value.tag:
      return [readValueDescription(r, at(v.Tsig_value.value), span)];
    case v.Tsig_type.tag:
      return readTypeDeclarations(r, at(v.Tsig_type.types));
    case v.Tsig_typesubst.tag:
      readTypeDeclarations(r, at(v.Tsig_typesubst.types));
      return [];
    case v.Tsig_typext.tag:
      return readTypeExtension(r, at(v.Tsig_typext.extension), span);
    case v.Tsig_exception.tag:
      return [readException(r, at(v.Tsig_exception.exception), span)];
    case v.Tsig_module.tag:
      return [readModuleDeclaration(r, at(v.Tsig_module.module))];
    case v.Tsig_modsubst.tag:
      readModuleSubstitution(r, at(v.Tsig_modsubst.module), span);
      return [];
    case v.Tsig_recmodule.tag:
      return chain(
        r,
        heap.list(at(v.Tsig_recmodule.modules)).map((declaration) => readModuleDeclaration(r, declaration)),
      );
    case v.Tsig_modtype.tag:
      return [readModuleTypeDeclaration(r, at(v.Tsig_modtype.type), span)];
    case v.Tsig_modtypesubst.tag:
      readModuleTypeDeclaration(r, at(v.Tsig_modtypesubst.type), span);
      return [];
    case v.Tsig_open.tag:
      readOpen(r, at(v.Tsig_open.open), r.add('open', span), (pair) => ({
        module: readModulePath(r, heap.first(pair), heap.second(pair)),
      }));
      return [];
    case v.Tsig_include.tag:
      return [
        readInclude(r, at(v.Tsig_include.include), span, (included) => ({
          module: readModuleType(r, included),
        })),
      ];
    case v.Tsig_class.tag:
      return readClasses(r, heap.list(at(v.Tsig_class.classes)), 'class', false);
    case v.Tsig_class_type.tag:
      return readClasses(r, heap.list(at(v.Tsig_class_type.classes)), 'class-type', false);
    case v.Tsig_attribute.tag:
      r.silenced = silencedAfter(r, r.silenced, at(v.Tsig_attribute.attribute));
      return [];
    default:
      return readFixed(r, span, () => r.walk.signatureItemParts(r, item));
  }
}

const DERIVING_KINDS = new Set(['type', 'exception', 'type-extension', 'module-type']);

function readItems(r: Reader, items: readonly Value[], isSignature: boolean): ModuleId {
  const { heap, v } = r;
  const [silenced, opens] = [r.silenced, r.opens.length];
  const pieces: PieceId[] = [];
  let declaration: { piece: PieceId; end: Position } | undefined;
  for (const item of items) {
    const span = r.span(heap.field(item, isSignature ? v.signatureItem.sig_loc : v.structureItem.str_loc));
    const first = r.pieces.length as PieceId;
    // A deriver puts its items after the declaration, and gives them the declaration's location or none.
    const deriver =
      r.preprocessed && declaration && span[0] < declaration.end ? declaration.piece : undefined;
    const added = isSignature
      ? readSignatureItem(r, heap.field(item, v.signatureItem.sig_desc), span)
      : readStructureItem(r, heap.field(item, v.structureItem.str_desc), span);
    for (const piece of added) pieces.push(piece);
    for (let i = first; i < r.pieces.length; i++) {
      if (deriver !== undefined) r.pieces[i]!.derivedFrom = deriver;
      if (isSignature) r.pieces[i]!.declared = true;
    }
    if (deriver !== undefined) continue;
    const derives = span[0] !== NOWHERE && DERIVING_KINDS.has(r.pieces[first]?.kind ?? '');
    declaration = derives ? { piece: first, end: span[1] } : undefined;
  }
  // An item that holds only attributes is there for them.
  const isAttribute = (item: Value): boolean =>
    isSignature
      ? heap.variant(heap.field(item, v.signatureItem.sig_desc)) === v.Tsig_attribute.tag
      : heap.variant(heap.field(item, v.structureItem.str_desc)) === v.Tstr_attribute.tag;
  const { kind } = r.piece(r.owner);
  if ((kind === 'include' || kind === 'open') && items.length > 0 && items.every(isAttribute))
    r.piece(r.owner).fixed = true;
  r.silenced = silenced;
  r.opens.length = opens;
  return r.module({ kind: 'items', pieces });
}

export function readStructure(r: Reader, structure: Value): ModuleId {
  return readItems(r, r.heap.list(r.heap.field(structure, r.v.structure.str_items)), false);
}

export function readSignature(r: Reader, signature: Value): ModuleId {
  return readItems(r, r.heap.list(r.heap.field(signature, r.v.signature.sig_items)), true);
}
