// Module expressions and module types.
import type { Value } from '../cmt/index.ts';
import {
  type Constraint,
  Does,
  forEachUse,
  type KindWith,
  type ModuleId,
  type Namespace,
  NO_TERM,
  type PieceId,
  type TermId,
} from '../facts/index.ts';
import { isEnabled, noteIntent, noteName, underAttributes } from './attributes.ts';
import { readManifest } from './definitions.ts';
import { bindUnpacked, packageModule } from './patterns.ts';
import { Reader } from './reader.ts';
import { constructorsIn } from './types.ts';
import { longidentName, longidentParent } from './versions/nodes.ts';

/** The module expression under the constraints that the compiler adds itself. */
function written(r: Reader, expression: Value): Value {
  const { heap, v } = r;
  const description = heap.field(expression, v.moduleExpression.mod_desc);
  if (heap.variant(description) !== v.Tmod_constraint.tag) return description;
  const isExplicit =
    heap.variant(heap.field(description, v.Tmod_constraint.constraint)) === v.Tmodtype_explicit.tag;
  return isExplicit ? description : written(r, heap.field(description, v.Tmod_constraint.module));
}

export function readModulePath(
  r: Reader,
  raw: Value,
  longident: Value,
  namespace: Namespace = 'm',
): ModuleId {
  const path = r.paths.intern(raw, namespace);
  r.mention(path, longident);
  return r.module({ kind: 'path', path });
}

/** The name of a parameter is a piece, while its signature belongs to the functor. A functor type has no level. */
function readParameter(r: Reader, parameter: Value, level?: number): ModuleId | undefined {
  const { heap, v } = r;
  if (heap.variant(parameter) !== v.Named.tag) return undefined;
  const module = readModuleType(r, heap.field(parameter, v.Named.type));
  const ident = heap.option(heap.field(parameter, v.Named.ident));
  if (ident !== undefined) {
    const name = heap.field(parameter, v.Named.name);
    const piece = r.add('functor-parameter', r.span(r.where(name)));
    noteName(r, piece, name, r.paths.name(ident));
    r.piece(piece).module = module;
    if (level !== undefined) r.piece(piece).term = r.evaluation.add(['parameter', level, 0]);
    r.paths.bind(ident, piece);
  }
  return module;
}

export interface ModuleReading {
  readonly module: ModuleId;
  /** A module type has none. */
  readonly term?: TermId;
}

/** Says which module a piece binds, includes or opens. */
export function noteModule(
  r: Reader,
  piece: PieceId<KindWith<'module'>>,
  { module, term }: ModuleReading,
): void {
  r.piece(piece).module = module;
  r.piece(piece).term = r.evaluation.bound(term ?? NO_TERM);
}

function readFunctor(r: Reader, description: Value): Required<ModuleReading> {
  const { heap, v, evaluation } = r;
  const [mark, level] = [evaluation.mark(), ++evaluation.level];
  const parameter = readParameter(r, heap.field(description, v.Tmod_functor.parameter), level);
  const body = readModule(r, heap.field(description, v.Tmod_functor.body));
  evaluation.level--;
  return {
    module: r.module({ kind: 'functor', parameter, body: body.module }),
    term: evaluation.add(['function', level, 1, evaluation.take(mark), body.term]),
  };
}

function readFunctorApplication(r: Reader, description: Value): Required<ModuleReading> {
  const { heap, v } = r;
  const hasArgument = heap.variant(description) === v.Tmod_apply.tag;
  const functor = readModule(
    r,
    heap.field(description, (hasArgument ? v.Tmod_apply : v.Tmod_apply_unit).functor),
  );
  const argument = hasArgument ? readModule(r, heap.field(description, v.Tmod_apply.argument)) : undefined;
  return {
    module: r.module({ kind: 'apply', owner: r.owner, functor: functor.module, argument: argument?.module }),
    term: r.evaluation.call(functor.term, [argument?.term ?? NO_TERM]),
  };
}

/** `isAlias` says that a bare path here only gives a module another name, and so does not link it. */
export function readModule(r: Reader, expression: Value, isAlias = false): Required<ModuleReading> {
  const { heap, v } = r;
  r.step();
  const description = written(r, expression);
  switch (heap.variant(description)) {
    case v.Tmod_ident.tag: {
      const name = heap.field(description, v.Tmod_ident.name);
      const path = r.paths.intern(heap.field(description, v.Tmod_ident.path), 'm');
      if (isAlias) r.mention(path, name);
      else r.use(path, r.start(r.where(name)), name);
      return { module: r.module({ kind: 'path', path }), term: r.evaluation.path(path) };
    }
    case v.Tmod_structure.tag: {
      const module = r.walk.structure(r, heap.field(description, v.Tmod_structure.structure));
      return { module, term: r.evaluation.add(['structure', module]) };
    }
    case v.Tmod_functor.tag:
      return readFunctor(r, description);
    case v.Tmod_apply.tag:
    case v.Tmod_apply_unit.tag:
      return readFunctorApplication(r, description);
    case v.Tmod_constraint.tag: {
      const { module, term } = readModule(r, heap.field(description, v.Tmod_constraint.module));
      const type = readModuleType(
        r,
        heap.field(heap.field(description, v.Tmod_constraint.constraint), v.Tmodtype_explicit.type),
      );
      return { module: r.module({ kind: 'constraint', owner: r.owner, module, type }), term };
    }
    case v.Tmod_unpack.tag: {
      const packed = heap.field(description, v.Tmod_unpack.expression);
      r.depth++;
      const term = r.walk.expression(r, packed);
      r.depth--;
      return { module: packageModule(r, heap.field(packed, v.expression.exp_type)), term };
    }
    default:
      r.walk.moduleParts(r, description);
      r.evaluation.does(Does.anything);
      return { module: r.module({ kind: 'unknown' }), term: NO_TERM };
  }
}

function keysOf(r: Reader, path: Value, namespace: Namespace): string[] {
  const { heap, v } = r;
  if (heap.variant(path) !== v.Pdot.tag) return [namespace + r.paths.name(heap.field(path, v.Pident.ident))];
  return [
    ...keysOf(r, heap.field(path, v.Pdot.parent), 'm'),
    namespace + heap.string(heap.field(path, v.Pdot.name)),
  ];
}

function readConstraint(r: Reader, triple: Value): Constraint {
  const { heap, v } = r;
  const constraint = heap.third(triple);
  const tag = heap.variant(constraint);
  const removes = [v.Twith_typesubst.tag, v.Twith_modsubst.tag, v.Twith_modtypesubst.tag].includes(tag);
  const keys = (namespace: Namespace): string[] => keysOf(r, heap.first(triple), namespace);
  if (tag === v.Twith_type.tag || tag === v.Twith_typesubst.tag) {
    const { type } = removes ? v.Twith_typesubst : v.Twith_type;
    return { keys: keys('t'), removes, ...readManifest(r, heap.field(constraint, type)) };
  }
  if (tag === v.Twith_module.tag || tag === v.Twith_modsubst.tag) {
    const { path, name } = removes ? v.Twith_modsubst : v.Twith_module;
    return {
      keys: keys('m'),
      removes,
      module: readModulePath(r, heap.field(constraint, path), heap.field(constraint, name)),
    };
  }
  if (tag === v.Twith_modtype.tag || tag === v.Twith_modtypesubst.tag) {
    const { type } = removes ? v.Twith_modtypesubst : v.Twith_modtype;
    return { keys: keys('s'), removes, module: readModuleType(r, heap.field(constraint, type)) };
  }
  r.walk.constraintParts(r, constraint);
  return { keys: [], removes: false };
}

export function readModuleType(r: Reader, type: Value): ModuleId {
  const { heap, v } = r;
  r.step();
  const description = heap.field(type, v.moduleType.mty_desc);
  const at = (index: number): Value => heap.field(description, index);
  switch (heap.variant(description)) {
    case v.Tmty_ident.tag:
      return readModulePath(r, at(v.Tmty_ident.path), at(v.Tmty_ident.name), 's');
    case v.Tmty_alias.tag:
      return readModulePath(r, at(v.Tmty_alias.path), at(v.Tmty_alias.name));
    case v.Tmty_signature.tag:
      return r.walk.signature(r, at(v.Tmty_signature.signature));
    case v.Tmty_functor.tag: {
      const parameter = readParameter(r, at(v.Tmty_functor.parameter));
      return r.module({ kind: 'functor', parameter, body: readModuleType(r, at(v.Tmty_functor.body)) });
    }
    case v.Tmty_with.tag: {
      const base = readModuleType(r, at(v.Tmty_with.type));
      const constraints = heap.list(at(v.Tmty_with.constraints)).map((triple) => readConstraint(r, triple));
      return r.module({ kind: 'with', owner: r.owner, type: base, constraints });
    }
    case v.Tmty_typeof.tag: {
      // Nothing here runs, so what would be uses are only mentions.
      const before = r.uses.length;
      const { module } = r.delayed(() => readModule(r, at(v.Tmty_typeof.module)));
      forEachUse(r.uses.splice(before), (owner, path) => r.mentions.add(owner, path));
      return r.module({ kind: 'with', owner: r.owner, type: module, constraints: [] });
    }
    default:
      r.walk.moduleTypeParts(r, description);
      return r.module({ kind: 'unknown' });
  }
}

export function readPack(r: Reader, expression: Value, type: Value): TermId {
  const { module, term } = readModule(r, expression);
  r.module({ kind: 'constraint', owner: r.owner, module, type: packageModule(r, type) });
  return term;
}

/** An `include`, or an `open` of more than a path, gives the items that it brings identifiers of their own. */
export function bindBrought(r: Reader, signature: Value, piece: PieceId): void {
  const { heap, v } = r;
  for (const item of heap.list(signature)) r.paths.bind(heap.field(item, v.Sig_value.ident), piece);
}

/** The keys of the values, modules and types in a `Types.signature`. */
export function keysIn(r: Reader, signature: Value): string[] {
  const { heap, v } = r;
  const namespaces = { [v.Sig_value.tag]: 'v', [v.Sig_module.tag]: 'm', [v.Sig_type.tag]: 't' };
  return heap.list(signature).flatMap((item) => {
    const namespace = namespaces[heap.variant(item)];
    return namespace ? namespace + r.paths.name(heap.field(item, v.Sig_value.ident)) : [];
  });
}

/** Reads an open and puts it in scope. `readOpened` reads its `open_expr`, whose type differs in signatures. */
export function readOpen(
  r: Reader,
  open: Value,
  piece: PieceId<'open' | 'local-open'>,
  readOpened: (opened: Value) => ModuleReading,
): void {
  const { heap, v } = r;
  const { open_expr, open_bound_items, open_override, open_attributes } = v.open;
  underAttributes(r, heap.field(open, open_attributes), () => {
    noteIntent(r, piece);
    noteModule(
      r,
      piece,
      r.evaluated(piece, () => readOpened(heap.field(open, open_expr))),
    );
  });
  const module = r.modules[r.piece(piece).module]!;
  if (module.kind === 'path') r.opens.push({ path: module.path, piece });
  else bindBrought(r, heap.field(open, open_bound_items), piece);
  // `open!` says that the author wants it whether or not it is used, unless the flags say otherwise.
  const isForced = heap.variant(heap.field(open, open_override)) === v.Override.tag;
  if (isForced && !underAttributes(r, heap.field(open, open_attributes), () => isEnabled(r, 66)))
    r.piece(piece).fixed = true;
}

/** `(module M : S) -> t`, in which `t` may name what is in `M`. */
export function readDependentArrow(r: Reader, description: Value): void {
  const { heap, v } = r;
  const signature = heap.field(description, v.Ttyp_functor.package);
  const path = r.paths.intern(heap.field(signature, v.packageType.pack_path), 's');
  readPackageType(r, signature);
  bindUnpacked(r, r.what(heap.field(description, v.Ttyp_functor.ident)), r.module({ kind: 'package', path }));
  r.walk.coreType(r, heap.field(description, v.Ttyp_functor.result));
}

/** `(module S with type t = u)` needs `S` to have that type. */
export function readPackageType(r: Reader, type: Value): void {
  const { heap, v } = r;
  r.walk.packageTypeParts(r, type);
  const keysAlong = (longident: Value, namespace: Namespace): string[] => [
    ...(heap.variant(longident) === v.Ldot.tag ? keysAlong(longidentParent(r, longident), 'm') : []),
    namespace + longidentName(r, longident)!,
  ];
  const constraints = heap
    .list(heap.field(type, v.packageType.pack_fields))
    .map((pair) => ({ keys: keysAlong(r.what(heap.first(pair)), 't'), removes: false }));
  if (constraints.length === 0) return;
  const path = r.paths.intern(heap.field(type, v.packageType.pack_path), 's');
  r.module({ kind: 'with', owner: r.owner, type: r.module({ kind: 'path', path }), constraints });
}

/** The type that is coerced from is not in the tree. */
export function readCoercion(r: Reader, extra: Value): void {
  const { heap, v } = r;
  const target = heap.field(extra, v.Texp_coerce.target);
  for (const written of [...heap.fields(heap.first(extra)), target]) r.walk.coreType(r, written);
  for (const type of constructorsIn(r, [heap.field(target, v.coreType.ctyp_type)]))
    if (type >= 0) r.coercions.add(r.owner, type);
}
