import type { Heap, Value, Vocabulary } from '../cmt/index.ts';
import { type Table, tableOf } from '../collections.ts';
import {
  APPLY,
  isLocal,
  LOCAL,
  type Namespace,
  type Path,
  type PathId,
  type PieceId,
  UNIT,
} from '../facts/index.ts';
import { type Standard, standardUnit } from '../ocaml/index.ts';
import { plainIdent } from './versions/nodes.ts';

/** The path of a type or an exception that the compiler itself defines. */
export const PREDEFINED = -1 as PathId;

/** The distinct paths of one file, and the pieces that bind its identifiers. */
export class Paths {
  readonly #table: Path[] = [];
  readonly #standard: (Standard | undefined)[] = [];
  readonly #children: (Map<string, PathId> | undefined)[] = [];
  readonly #roots = new Map<string | number, PathId>();
  readonly #byAddress = new Map<Value, PathId>();
  readonly #binders = new Map<number, PieceId>();

  constructor(
    readonly heap: Heap,
    readonly v: Vocabulary,
  ) {}

  name(ident: Value): string {
    return this.heap.string(this.heap.field(plainIdent(this, ident), this.v.Local.name));
  }

  /** The number that tells an identifier of this file from the others; 0 for a unit or a predefined name. */
  stamp(ident: Value): number {
    const { heap, v } = this;
    const variant = heap.variant(ident);
    if (variant === v.Global.tag || variant === v.Predef.tag) return 0;
    return heap.integer(heap.field(plainIdent(this, ident), v.Local.stamp));
  }

  /** The stamp of a path that is a bare identifier, or 0. */
  localStamp(path: Value): number {
    const { heap, v } = this;
    return heap.variant(path) === v.Pident.tag ? this.stamp(heap.field(path, v.Pident.ident)) : 0;
  }

  bind(ident: Value, piece: PieceId): void {
    this.#binders.set(this.stamp(ident), piece);
  }

  binder(stamp: number): PieceId | undefined {
    return this.#binders.get(stamp);
  }

  /** The path before the last dot, or a number below 0. */
  parent(path: PathId): PathId {
    return path < 0 ? path : this.#table[path]![0];
  }

  /** Whether a path can lead to the project's own code. */
  mayBeOurs(path: PathId): boolean {
    return path !== PREDEFINED && this.#standard[path] === undefined;
  }

  /** What a path is within the standard library. */
  standard(path: PathId): Standard | undefined {
    return path < 0 ? undefined : this.#standard[path];
  }

  #add(path: Path, standard?: Standard): PathId {
    this.#standard.push(standard);
    this.#children.push(undefined);
    return (this.#table.push(path) - 1) as PathId;
  }

  #root(ident: Value, namespace: Namespace): PathId {
    if (this.heap.variant(ident) === this.v.Predef.tag) return PREDEFINED;
    const stamp = this.stamp(ident);
    const key = stamp || this.name(ident);
    let found = this.#roots.get(key);
    if (found === undefined) {
      const name = this.name(ident);
      // Until `finish`, the stamp stands for the piece that binds it.
      if (stamp) found = this.#add([LOCAL, namespace + name.replace(/^#/, ''), stamp as PieceId]);
      else found = this.#add([UNIT, `m${name}`], standardUnit(name));
      this.#roots.set(key, found);
    }
    return found;
  }

  #child(parent: PathId, namespace: Namespace, name: string): PathId {
    if (parent === PREDEFINED) return PREDEFINED;
    const children = (this.#children[parent] ??= new Map<string, PathId>());
    // Making the key costs more than finding it, so the name stands for the first path that has it.
    let found = children.get(name);
    if (found !== undefined && this.#table[found]![1][0] === namespace) return found;
    const slot = found === undefined ? name : `${name} ${namespace}`;
    found = children.get(slot);
    if (found === undefined)
      children.set(
        slot,
        (found = this.#add([parent, namespace + name], this.#standard[parent]?.child(name))),
      );
    return found;
  }

  /** The index of a `Path.t` whose last name is in this namespace. */
  intern(path: Value, namespace: Namespace): PathId {
    const { heap, v } = this;
    const variant = heap.variant(path);
    if (variant === v.Pdot.tag) {
      const name = heap.string(heap.field(path, v.Pdot.name));
      // Before 5.1, `#c` is a type of its own beside the class `c`.
      const plain = namespace === 't' && name[0] === '#' ? name.slice(1) : name;
      return this.#child(this.shared(heap.field(path, v.Pdot.parent), 'm'), namespace, plain);
    }
    if (variant === v.Pident.tag) return this.#root(heap.field(path, v.Pident.ident), namespace);
    if (variant === v.Pextra_ty.tag) return this.intern(heap.field(path, v.Pextra_ty.parent), namespace);
    const functor = this.shared(heap.field(path, v.Papply.functor), 'm');
    const argument = this.shared(heap.field(path, v.Papply.argument), 'm');
    const key = `${functor}(${argument})`;
    if (!this.#roots.has(key)) this.#roots.set(key, this.#add([APPLY, '', functor, argument]));
    return this.#roots.get(key)!;
  }

  /** As `intern`, and quicker for the paths of modules and types, which the compiler shares. */
  shared(path: Value, namespace: 'm' | 't'): PathId {
    let found = this.#byAddress.get(path);
    if (found === undefined) this.#byAddress.set(path, (found = this.intern(path, namespace)));
    return found;
  }

  /** Splits the path of an inline record's type into that of its variant and the constructor's name. */
  inlineRecord(path: Value): readonly [type: Value | undefined, constructor: string] | undefined {
    const { heap, v } = this;
    const variant = heap.variant(path);
    if (variant === v.Pextra_ty.tag) {
      const extra = heap.field(path, v.Pextra_ty.extra);
      if (heap.variant(extra) !== v.Pcstr_ty.tag) return [undefined, ''];
      return [heap.field(path, v.Pextra_ty.parent), heap.string(heap.field(extra, v.Pcstr_ty.name))];
    }
    // Before 5.1 it is `t.Constructor`, or `Module.Exception` for an extension constructor.
    const last = this.#lastOf(path);
    if (!/^[A-Z:([]/.test(last)) return undefined;
    const parent = variant === v.Pdot.tag ? heap.field(path, v.Pdot.parent) : undefined;
    return [parent !== undefined && /^[a-z_]/.test(this.#lastOf(parent)) ? parent : undefined, last];
  }

  #lastOf(path: Value): string {
    const { heap, v } = this;
    if (heap.variant(path) === v.Pdot.tag) return heap.string(heap.field(path, v.Pdot.name));
    return heap.variant(path) === v.Pident.tag ? this.name(heap.field(path, v.Pident.ident)) : '';
  }

  /** The table, once every identifier has met its binder. */
  finish(): Table<PathId, Path> {
    const bound = (path: Path): Path =>
      isLocal(path) ? [LOCAL, path[1], this.#binders.get(path[2]) ?? (-1 as PieceId)] : path;
    return tableOf(this.#table.map(bound));
  }
}
