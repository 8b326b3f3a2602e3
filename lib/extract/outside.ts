// The interfaces of installed libraries, reduced to names. A functor's parameter or an included signature
// from outside the workspace decides which of the project's items must stay.
import { type Heap, readCmi, type Value, type Vocabulary } from '../cmt/index.ts';
import type { Namespace } from '../facts/index.ts';
import { plainIdent } from './versions/nodes.ts';

export interface OutsideItem {
  readonly type?: OutsideType;
  /** A type that shows its constructors or fields. */
  readonly concrete?: boolean;
  /** A module that is only another name for the one at its `type`. */
  readonly isAlias?: boolean;
}

export type OutsideType =
  | { readonly kind: 'items'; readonly items: ReadonlyMap<string, OutsideItem> }
  | { readonly kind: 'functor'; readonly parameter?: OutsideType; readonly result: OutsideType }
  /** Keys to follow from a unit, or from an item of the same file. `()` applies a functor. */
  | { readonly kind: 'path'; readonly root: string | OutsideItem; readonly keys: readonly string[] }
  | { readonly kind: 'unknown' };

const UNKNOWN: OutsideType = { kind: 'unknown' };

class SignatureReader {
  readonly #bound = new Map<number, OutsideItem>();

  constructor(
    readonly heap: Heap,
    readonly v: Vocabulary,
  ) {}

  #name(ident: Value): string {
    return this.heap.string(this.heap.field(plainIdent(this, ident), this.v.Local.name));
  }

  #stamp(ident: Value): number {
    return this.heap.field(plainIdent(this, ident), this.v.Local.stamp);
  }

  #path(path: Value, namespace: Namespace, keys: readonly string[]): OutsideType {
    const { heap, v } = this;
    if (heap.variant(path) === v.Pdot.tag) {
      const key = namespace + heap.string(heap.field(path, v.Pdot.name));
      return this.#path(heap.field(path, v.Pdot.parent), 'm', [key, ...keys]);
    }
    if (heap.variant(path) === v.Papply.tag)
      return this.#path(heap.field(path, v.Papply.functor), 'm', ['()', ...keys]);
    const ident = heap.field(path, v.Pident.ident);
    const root =
      heap.variant(ident) === v.Global.tag ? this.#name(ident) : this.#bound.get(this.#stamp(ident));
    return root === undefined ? UNKNOWN : { kind: 'path', root, keys };
  }

  #moduleType(type: Value): OutsideType {
    const { heap, v } = this;
    switch (heap.variant(type)) {
      case v.Mty_ident.tag:
        return this.#path(heap.field(type, v.Mty_ident.path), 's', []);
      case v.Mty_alias.tag:
        return this.#path(heap.field(type, v.Mty_alias.path), 'm', []);
      case v.Mty_signature.tag:
        return this.signature(heap.field(type, v.Mty_signature.signature));
      case v.Mty_functor.tag: {
        const named = heap.field(type, v.Mty_functor.parameter);
        const parameter = heap.isBlock(named)
          ? this.#moduleType(heap.field(named, v.Types_Named.type))
          : undefined;
        return {
          kind: 'functor',
          parameter,
          result: this.#moduleType(heap.field(type, v.Mty_functor.result)),
        };
      }
      default:
        return UNKNOWN;
    }
  }

  #item(item: Value): readonly [Namespace, OutsideItem] {
    const { heap, v } = this;
    switch (heap.variant(item)) {
      case v.Sig_value.tag:
        return ['v', {}];
      case v.Sig_typext.tag:
        return ['x', {}];
      case v.Sig_type.tag: {
        const kind = heap.variant(heap.field(heap.field(item, v.Sig_type.type), v.typeDescription.type_kind));
        return ['t', { concrete: kind === v.Type_record.tag || kind === v.Type_variant.tag }];
      }
      case v.Sig_module.tag: {
        const type = heap.field(heap.field(item, v.Sig_module.module), v.moduleDescription.md_type);
        return ['m', { type: this.#moduleType(type), isAlias: heap.variant(type) === v.Mty_alias.tag }];
      }
      case v.Sig_modtype.tag: {
        const type = heap.option(
          heap.field(heap.field(item, v.Sig_modtype.type), v.moduleTypeDescription.mtd_type),
        );
        return ['s', { type: type === undefined ? UNKNOWN : this.#moduleType(type) }];
      }
      default:
        return ['t', {}];
    }
  }

  signature(list: Value): OutsideType {
    const items = new Map<string, OutsideItem>();
    for (const raw of this.heap.list(list)) {
      const ident = this.heap.field(raw, this.v.Sig_value.ident);
      const [namespace, item] = this.#item(raw);
      items.set(namespace + this.#name(ident), item);
      this.#bound.set(this.#stamp(ident), item);
    }
    return { kind: 'items', items };
  }
}

export function readOutsideInterface(file: string): OutsideType {
  return readCmi(file, (heap, { vocabulary }) =>
    new SignatureReader(heap, vocabulary).signature(heap.second(heap.root)),
  );
}
