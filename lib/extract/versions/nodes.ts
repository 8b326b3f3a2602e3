// Where compilers give a node different shapes, these functions give it one. Nothing outside this folder asks which
// compiler wrote a tree.
import {
  type Compiler,
  Damaged,
  type Heap,
  Unsupported,
  type Value,
  type Vocabulary,
} from '../../cmt/index.ts';
import type { FileFacts } from '../../facts/index.ts';
import { readable } from '../../source/index.ts';

export interface Tree {
  readonly heap: Heap;
  readonly v: Vocabulary;
}

/** An identifier that has its name, and its stamp if it has one, where `Local` does. */
export function plainIdent({ heap, v }: Tree, ident: Value): Value {
  const variant = heap.variant(ident);
  if (
    variant === v.Local.tag ||
    variant === v.Scoped.tag ||
    variant === v.Global.tag ||
    variant === v.Predef.tag
  )
    return ident;
  if (variant !== v.Unscoped.tag) throw new Unsupported('it has an identifier of an unknown kind');
  // From 5.5, the modules that function types bind are unified with each other, as type variables are.
  let state = heap.field(heap.field(ident, v.Unscoped.cell), v.unscoped.state);
  for (let links = 0; heap.variant(state) === v.Ulink.tag; links++) {
    if (links > heap.extent) throw new Damaged('an identifier never ends');
    state = heap.field(heap.field(state, v.Ulink.cell), v.unscoped.state);
  }
  return heap.field(state, v.Udesc.ident);
}

type LocalItem = { readonly body: Value } & (
  | { readonly kind: 'open'; readonly open: Value }
  | { readonly kind: 'module'; readonly ident: Value | undefined; readonly module: Value }
  | { readonly kind: 'exception'; readonly constructor: Value }
  | { readonly kind: 'other'; readonly item: Value }
);

/** `let ITEM in body`, from an expression's description. Before 5.5, only the first three kinds exist. */
export function localItemOf({ heap, v }: Tree, description: Value): LocalItem {
  const at = (index: number): Value => heap.field(description, index);
  switch (heap.variant(description)) {
    case v.Texp_open.tag:
      return { kind: 'open', open: at(v.Texp_open.open), body: at(v.Texp_open.body) };
    case v.Texp_letexception.tag:
      return {
        kind: 'exception',
        constructor: at(v.Texp_letexception.exception),
        body: at(v.Texp_letexception.body),
      };
    case v.Texp_letmodule.tag: {
      const { ident, module, body } = v.Texp_letmodule;
      return { kind: 'module', ident: heap.option(at(ident)), module: at(module), body: at(body) };
    }
  }
  const [item, body] = [at(v.Texp_struct_item.item), at(v.Texp_struct_item.body)];
  const inner = heap.field(item, v.structureItem.str_desc);
  switch (heap.variant(inner)) {
    case v.Tstr_open.tag:
      return { kind: 'open', open: heap.field(inner, v.Tstr_open.open), body };
    case v.Tstr_exception.tag: {
      const exception = heap.field(inner, v.Tstr_exception.exception);
      return { kind: 'exception', constructor: heap.field(exception, v.exception.tyexn_constructor), body };
    }
    case v.Tstr_module.tag: {
      const binding = heap.field(inner, v.Tstr_module.module);
      const ident = heap.option(heap.field(binding, v.moduleBinding.mb_id));
      return { kind: 'module', ident, module: heap.field(binding, v.moduleBinding.mb_expr), body };
    }
    default:
      return { kind: 'other', item, body };
  }
}

/** The parts of a tuple type or pattern, without the labels that 5.4 added. */
export function tupleParts({ heap, v }: Tree, list: Value): Value[] {
  const parts = heap.list(list);
  return v.labelledTuples ? parts.map((part) => heap.second(part)) : parts;
}

export function hasLabels({ heap, v }: Tree, list: Value): boolean {
  return v.labelledTuples && heap.list(list).some((part) => heap.isBlock(heap.first(part)));
}

/** The arms for effects of a `match` or a `try`, which 5.3 added. */
export function effectCases(
  { heap }: Tree,
  description: Value,
  slots: { readonly effects: number },
): Value[] {
  return slots.effects < 0 ? [] : heap.list(heap.field(description, slots.effects));
}

/** A `Longident.t` before its last dot, or the functor that it applies. */
export function longidentParent({ heap, v }: Tree, longident: Value): Value {
  const rest = heap.field(
    longident,
    heap.variant(longident) === v.Ldot.tag ? v.Ldot.parent : v.Lapply.functor,
  );
  return v.locatedLongidents ? heap.field(rest, v.located.txt) : rest;
}

/** The package of a `Tpackage`, or the one that a `Tfunctor` takes. 5.4 made a record of it. */
export function packageOf({ heap, v }: Tree, description: Value): readonly [path: Value, constraints: Value] {
  const slot = heap.variant(description) === v.Tfunctor.tag ? v.Tfunctor.package : v.Tpackage.package;
  if (slot < 0)
    return [heap.field(description, v.Tpackage.path), heap.field(description, v.Tpackage.constraints)];
  const record = heap.field(description, slot);
  return [heap.field(record, v.package.pack_path), heap.field(record, v.package.pack_cstrs)];
}

interface Arrow {
  readonly label: Value;
  /** A module that the result depends on has no type here. */
  readonly argument: Value | undefined;
  readonly result: Value;
}

/** A function type, from its description. */
export function arrowOf({ heap, v }: Tree, description: Value): Arrow | undefined {
  const variant = heap.variant(description);
  if (variant !== v.Tarrow.tag && variant !== v.Tfunctor.tag) return undefined;
  const { label, result } = variant === v.Tarrow.tag ? v.Tarrow : v.Tfunctor;
  return {
    label: heap.field(description, label),
    argument: variant === v.Tarrow.tag ? heap.field(description, v.Tarrow.argument) : undefined,
    result: heap.field(description, result),
  };
}

/** The type that a description only stands for: behind a link, or behind the empty `Tpoly` of 5.5's parameters. */
export function standsFor({ heap, v }: Tree, description: Value): Value | undefined {
  const variant = heap.variant(description);
  if (variant === v.Tlink.tag) return heap.field(description, v.Tlink.type);
  const isEmpty = variant === v.Tpoly.tag && !heap.isBlock(heap.field(description, v.Tpoly.variables));
  return isEmpty ? heap.field(description, v.Tpoly.type) : undefined;
}

export function loadPathOf(heap: Heap, { layout }: Compiler, value: Value): string[] {
  // From 5.2 it is a pair of lists: the visible folders and the hidden ones.
  const isPair = layout['Cmt_format.cmt_infos']?.fields?.some(([, type]) => type === 'Load_path.paths');
  return (isPair ? heap.fields(value) : [value])
    .flatMap((list) => heap.list(list))
    .map((folder) => readable(heap.string(folder)));
}

/** 5.5 changed how the digest of a source is made, and no type shows that. */
export function sourceHashOf({ number }: Compiler): FileFacts['hash'] {
  return number < '037' ? 'md5' : 'blake128';
}

/** The last name of a `Longident.t`. The application of a functor has none. */
export function longidentName({ heap, v }: Tree, longident: Value): string | undefined {
  if (heap.variant(longident) === v.Lident.tag) return heap.string(heap.field(longident, v.Lident.name));
  if (heap.variant(longident) !== v.Ldot.tag) return undefined;
  const name = heap.field(longident, v.Ldot.name);
  return heap.string(v.locatedLongidents ? heap.field(name, v.located.txt) : name);
}

/** Whether a binding is the one that the compiler makes in order to drop a function's optional arguments. */
export function isCompilersArgument(tree: Tree, binding: Value): boolean {
  const { heap, v } = tree;
  const start = heap.field(heap.field(binding, v.binding.vb_loc), v.location.loc_start);
  if (heap.integer(heap.field(start, v.position.pos_cnum)) >= 0) return false;
  const pattern = heap.field(heap.field(binding, v.binding.vb_pat), v.pattern.pat_desc);
  return (
    heap.variant(pattern) === v.Tpat_var.tag &&
    heap.equals(heap.field(heap.field(pattern, v.Tpat_var.name), v.located.txt), 'arg')
  );
}
