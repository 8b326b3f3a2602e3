import type { Heap, Value, Visit, Vocabulary } from '../../cmt/index.ts';
import { append } from '../../collections.ts';
import type { Anchor, Branch, Declaration, Outline, Referent } from '../../facts/index.ts';
import { NOWHERE, type Position, position, type Source } from '../../source/index.ts';
import { longidentName, plainIdent } from '../versions/nodes.ts';

/** How the text that was compiled relates to the original, which may be that same text. */
export interface Bearings {
  readonly source: Source;
  /** The anchor of a byte, if it is in both the original and the edited text. */
  readonly anchor: (offset: number) => Anchor | undefined;
  readonly isInserted: (offset: number) => boolean;
}

const NO_PARTS: readonly Branch[] = [];

/** The state of the walk that outlines one typed tree. */
export class Outliner {
  readonly names = new Map<Anchor, Referent[]>();
  readonly captured: Outline['captured'][number][] = [];
  /** The parts of the nodes that are being read, outermost first. */
  readonly #stack: Branch[] = [];
  /** Effects that have left a record, and run before it. */
  hoisted: Branch[] = [];
  /** The offset at which the last item of the structure ended. */
  reached = 0;
  /** By the stamp of a type or a module, the anchor of its name. */
  readonly #definitions = new Map<number, Anchor>();
  readonly #rooted: (readonly [Referent, number])[] = [];
  readonly #declarations = new Map<Value, Declaration>();
  /** By the stamp of a variable of an or-pattern, all the text from its first binder to its last. */
  readonly #spread = new Map<number, Declaration>();
  readonly #aliases = new Map<number, readonly [path: Value, declared: Value]>();
  /** How many or-patterns are around the pattern that is being read. */
  alternatives = 0;
  readonly #paths = new Map<Value, readonly [text: string, root: number]>();

  constructor(
    readonly heap: Heap,
    readonly v: Vocabulary,
    readonly bearings: Bearings,
    /** The name that positions give the source. */
    private readonly located: string,
  ) {}

  add(node: Branch | undefined): void {
    if (node) this.#stack.push(node);
  }

  /** The nodes that a visit adds. */
  partsOf(visit: Visit<Outliner>, value: Value): readonly Branch[] {
    const height = this.#stack.length;
    visit(this, value);
    return this.#stack.length === height ? NO_PARTS : this.#stack.splice(height);
  }

  #position(point: Value): Position {
    const { heap, v } = this;
    const column =
      heap.integer(heap.field(point, v.position.pos_cnum)) -
      heap.integer(heap.field(point, v.position.pos_bol));
    return position(heap.integer(heap.field(point, v.position.pos_lnum)), column);
  }

  /** The offset of one end of a location, or -1 if that is not in the source. */
  offset(location: Value, end: number): number {
    const point = this.heap.field(location, end);
    const at = this.#position(point);
    const isHere =
      at !== NOWHERE && this.heap.equals(this.heap.field(point, this.v.position.pos_fname), this.located);
    return isHere ? this.bearings.source.offset(at) : -1;
  }

  /** The offset of the last byte of a name, or -1 if the text does not have it there. The compiler makes up many. */
  placeOf(located: Value, name: string | undefined): number {
    const { text } = this.bearings.source;
    let end = this.offset(this.heap.field(located, this.v.located.loc), this.v.location.loc_end);
    if (end < 0 || !name) return -1;
    // An operator may be in parentheses.
    if (!text.endsWith(name, end) && text[end - 1] === ')') for (end--; text[end - 1] === ' ';) end--;
    return text.endsWith(name, end) ? end - 1 : -1;
  }

  #anchorAt(offset: number): Anchor | undefined {
    return offset < 0 ? undefined : this.bearings.anchor(offset);
  }

  constant(location: Value): Anchor | undefined {
    const { text } = this.bearings.source;
    let start = this.offset(location, this.v.location.loc_start);
    while (text[start] === '(' || text[start] === ' ') start++;
    return /[\d"'{-]/.test(text[start] ?? '') ? this.#anchorAt(start) : undefined;
  }

  #stamp(ident: Value): number {
    const { heap, v } = this;
    const variant = heap.variant(ident);
    return variant === v.Global.tag || variant === v.Predef.tag
      ? 0
      : heap.field(plainIdent(this, ident), v.Local.stamp);
  }

  #name(ident: Value): string {
    return this.heap.string(this.heap.field(plainIdent(this, ident), this.v.Local.name));
  }

  /** Notes where a type or a module of this file is defined. */
  define(ident: Value, located: Value): void {
    const anchor = this.#anchorAt(this.placeOf(located, this.#name(ident)));
    this.#definitions.set(this.#stamp(ident), anchor ?? (-1 as Anchor));
  }

  #path(path: Value): readonly [text: string, root: number] {
    const { heap, v } = this;
    let found = this.#paths.get(path);
    if (found) return found;
    const variant = heap.variant(path);
    if (variant === v.Pident.tag) {
      const ident = heap.field(path, v.Pident.ident);
      // The compiler names `self` by counting classes. Its declaration tells one from another.
      found = [this.#name(ident).replace(/^(self\w*)-\d+$/, '$1'), this.#stamp(ident)];
    } else if (variant === v.Pdot.tag) {
      const [text, root] = this.#path(heap.field(path, v.Pdot.parent));
      found = [`${text}.${heap.string(heap.field(path, v.Pdot.name))}`, root];
    } else
      found = this.#path(heap.field(path, variant === v.Papply.tag ? v.Papply.functor : v.Pextra_ty.parent));
    this.#paths.set(path, found);
    return found;
  }

  #declaration(location: Value): Declaration {
    const { heap, v } = this;
    let found = this.#declarations.get(location);
    if (!found) {
      const start = heap.field(location, v.location.loc_start);
      const file = heap.string(heap.field(start, v.position.pos_fname));
      found = {
        file,
        start: this.#position(start),
        end: this.#position(heap.field(location, v.location.loc_end)),
      };
      this.#declarations.set(location, found);
    }
    return found;
  }

  /** The compiler places a variable of an or-pattern in the first alternative, which may go. */
  bind(ident: Value, located: Value): void {
    if (this.alternatives === 0) return;
    const here = this.#declaration(this.heap.field(located, this.v.located.loc));
    const stamp = this.#stamp(ident);
    this.#spread.set(stamp, { ...(this.#spread.get(stamp) ?? here), end: here.end });
  }

  /** From here on, a variable stands for this `Path.t`, which is declared at this location. */
  alias(ident: Value, path: Value, declared: Value): void {
    this.#aliases.set(this.#stamp(ident), this.#aliases.get(this.#path(path)[1]) ?? [path, declared]);
  }

  /** Notes what a `Longident.t loc` stands for: a `Path.t`, the location of a declaration, or both. */
  refer(longident: Value, path: Value | undefined, declared: Value | undefined): Anchor | undefined {
    const name = longidentName(this, this.heap.field(longident, this.v.located.txt));
    const anchor = this.#anchorAt(this.placeOf(longident, name));
    if (anchor === undefined) return undefined;
    [path, declared] = (path === undefined ? undefined : this.#aliases.get(this.#path(path)[1])) ?? [
      path,
      declared,
    ];
    const [text, root] = path === undefined ? ['', 0] : this.#path(path);
    const referent = {
      name: name!,
      path: text,
      declaration:
        declared === undefined ? undefined : (this.#spread.get(root) ?? this.#declaration(declared)),
    };
    if (root !== 0) this.#rooted.push([referent, root]);
    append(this.names, anchor, referent);
    return anchor;
  }

  /** A recursive definition is met after some of its uses. */
  finish(tree: Branch | undefined): Outline {
    for (const [referent, root] of this.#rooted)
      referent.path += ` ${this.#definitions.get(root) ?? 'local'}`;
    return { tree, names: this.names, captured: this.captured };
  }
}
