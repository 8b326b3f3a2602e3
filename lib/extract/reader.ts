import { Damaged, Heap, type Value, type Visit, type Vocabulary } from '../cmt/index.ts';
import { PairList } from '../collections.ts';
import {
  type Application,
  type Assignment,
  type Call,
  type Capture,
  type Choice,
  type Draft,
  FILE,
  type Header,
  type Instance,
  type KindWith,
  type MemberId,
  type MemberReference,
  type Module,
  type ModuleId,
  newPiece,
  type PathId,
  type PieceId,
  type PieceKind,
  type RecordExpression,
  type Remark,
  type Shell,
  type TermId,
  type Unpacking,
} from '../facts/index.ts';
import { earlier, later, NOWHERE, position, type Position } from '../source/index.ts';
import { Evaluation } from './evaluation.ts';
import type { Constructor, Field } from './members.ts';
import { Paths } from './paths.ts';
import type { Parameters } from './types.ts';
import { longidentParent } from './versions/nodes.ts';

export type Span = readonly [start: Position, end: Position];

/** The ways into the generic walk. Going through them keeps the readers of each construct from importing each other. */
export interface Walks {
  readonly expression: (r: Reader, expression: Value) => TermId;
  readonly expressionParts: Visit<Reader>;
  readonly expressionExtra: Visit<Reader>;
  readonly patternParts: Visit<Reader>;
  readonly patternExtra: Visit<Reader>;
  readonly coreType: Visit<Reader>;
  readonly packageTypeParts: Visit<Reader>;
  readonly typeKind: Visit<Reader>;
  readonly extensionKind: Visit<Reader>;
  readonly classExpression: Visit<Reader>;
  readonly classExpressionParts: Visit<Reader>;
  readonly classField: Visit<Reader>;
  readonly classTypeField: Visit<Reader>;
  readonly classType: Visit<Reader>;
  readonly moduleParts: Visit<Reader>;
  readonly moduleTypeParts: Visit<Reader>;
  readonly constraintParts: Visit<Reader>;
  readonly structureItemParts: Visit<Reader>;
  readonly signatureItemParts: Visit<Reader>;
  readonly structure: (r: Reader, structure: Value) => ModuleId;
  readonly signature: (r: Reader, signature: Value) => ModuleId;
}

/** The state of the walk over one typed tree, and the tables that it fills. */
export class Reader {
  readonly paths: Paths;
  readonly evaluation: Evaluation = new Evaluation(this);
  readonly pieces: Draft[] = [newPiece('file', FILE, NOWHERE, NOWHERE)];
  readonly modules: Module[] = [];
  readonly uses: (PieceId | PathId | Position)[] = [];
  readonly inlined = new Set<PathId>();
  readonly droppable: [start: number, end: number][] = [];
  readonly suspensions: PieceId[][] = [];
  readonly marshalsClosures: PieceId[] = [];
  readonly quoted: [owner: PieceId, path: string][] = [];
  readonly selfNaming: PieceId[] = [];
  readonly mentions = new PairList<PieceId, PathId>();
  readonly links = new PairList<PieceId, PieceId>();
  readonly members: MemberReference[] = [];
  readonly memberUses = new PairList<PieceId, MemberId>();
  readonly builds = new PairList<PieceId, PathId>();
  readonly coercions = new PairList<PieceId, PathId>();
  readonly captures: Capture[] = [];
  readonly fieldPatterns = new PairList<PieceId, MemberId>();
  readonly choices: Choice[] = [];
  readonly records: RecordExpression[] = [];
  readonly assignments: Assignment[] = [];
  readonly instances: Instance[] = [];
  readonly calls: Call[] = [];
  readonly remarks: Remark[] = [];
  readonly headers: Header[] = [];
  readonly applications: Application[] = [];
  readonly supplies = new PairList<PieceId, MemberId>();
  readonly unpackings: Unpacking[] = [];
  readonly handled = new PairList<PieceId, PathId>();
  readonly shells: Shell[] = [];
  readonly messages: [owner: PieceId, name: string][] = [];
  readonly inherits = new PairList<PieceId, PathId>();
  readonly inputs: PieceId[] = [];
  readonly postponed: [binding: PieceId, start: number, end: number][] = [];
  /** By the function that a module-level binding ends with, that binding. */
  readonly givenBy = new Map<Value, PieceId>();

  /** The piece that what is read now belongs to. */
  owner = FILE;
  /** The module-level piece around the owner. */
  holder = FILE;
  /** The unused-code warnings that attributes turn off here, a bit for each. */
  silenced = 0;
  /** Above 0 inside an expression. */
  depth = 0;
  /** The expression that is the whole body of the function or binding being read. */
  tail: Value = -1;
  /** The same, where it is the body of a `let` that is an operand, and so is an operand itself once that goes. */
  fragileTail: Value = -1;
  /** The functions and other blocks around here that hold on to the variables from outside them, outermost first. */
  readonly closures: { readonly owner: PieceId; readonly start: Position }[] = [];
  /** The expression whose first `let`, open or statement decides the order of evaluation by being there. */
  barrier: Value = -1;
  /** The file that positions are in: that of the first item. */
  located?: string;
  bindsIgnore = false;
  /** The opens in scope, innermost last. */
  readonly opens: { readonly path: PathId; readonly piece: PieceId }[] = [];
  /** For each local variable, the pieces that use it. A scope is read before the pattern that binds it. */
  readonly localUses = new Map<number, PieceId[]>();
  /** For each local function with optional parameters, what each of its uses passes. */
  readonly localCalls = new Map<number, Call['arguments'][]>();
  /** The `rec` of each name whose own chain is being read. */
  readonly recursive = new Map<number, PieceId>();
  /** The optional parameters in scope that a call can pass on, with their labels. */
  readonly forwardable = new Map<number, string>();
  /** The index in `headers` of each named function by the address of its expression, and of a local one by its stamp. */
  readonly headerAt = new Map<Value, number>();
  readonly localHeaders = new Map<number, number>();
  /** The name that is all the body of a module-level definition, and the optional labels of that definition. */
  returned?: { readonly expression: Value; readonly labels: readonly string[] };
  /** The name that is all of an argument. */
  passed?: { readonly expression: Value; readonly to: Call['passedTo'] };
  /** By the stamp of an optional parameter with no default, its dependents so far. */
  readonly dependents = new Map<number, PieceId[]>();
  /** The last expression to have been given a `statement`. */
  statement: Value = -1;
  /** The pieces of each or-pattern's alternatives, by its address. */
  readonly alternatives = new Map<Value, PieceId[]>();
  /** What is known of each type scheme, by its address. */
  readonly polymorphic = new Map<Value, boolean>();
  readonly parameters = new Map<Value, Parameters>();
  /** The compiler shares the description of a constructor or a field between its uses. */
  readonly constructors = new Map<Value, Constructor>();
  readonly fields = new Map<Value, Field>();

  readonly #memberIndex = new Map<string, MemberId>();
  readonly #lastMention = new Map<PathId, PieceId>();
  #locatedAddress: Value = -1;
  #steps = 0;

  constructor(
    readonly heap: Heap,
    readonly v: Vocabulary,
    readonly walk: Walks,
    readonly preprocessed: boolean,
    /** The unused-code warnings that the flags turn on. */
    readonly warnings: readonly number[],
  ) {
    this.paths = new Paths(heap, v);
  }

  /** Counts a visit. Damage can tie a tree into a knot that would take for ever to walk. */
  step(): void {
    if (++this.#steps > 50 * this.heap.extent) throw new Damaged('its tree never ends');
  }

  #position(point: Value): Position {
    const { heap } = this;
    const at = this.v.position;
    const file = heap.field(point, at.pos_fname);
    const offset = heap.integer(heap.field(point, at.pos_cnum));
    if (offset < 0) return NOWHERE;
    if (file !== this.#locatedAddress) {
      const name = heap.string(file);
      if (name !== (this.located ??= name)) return NOWHERE;
      this.#locatedAddress = file;
    }
    return position(
      heap.integer(heap.field(point, at.pos_lnum)),
      offset - heap.integer(heap.field(point, at.pos_bol)),
    );
  }

  start(location: Value): Position {
    return this.#position(this.heap.field(location, this.v.location.loc_start));
  }

  end(location: Value): Position {
    return this.#position(this.heap.field(location, this.v.location.loc_end));
  }

  span(location: Value): Span {
    return [this.start(location), this.end(location)];
  }

  isGhost(location: Value): boolean {
    return this.heap.integer(this.heap.field(location, this.v.location.loc_ghost)) !== 0;
  }

  /** The location of an `'a loc`. */
  where(located: Value): Value {
    return this.heap.field(located, this.v.located.loc);
  }

  /** The contents of an `'a loc`. */
  what(located: Value): Value {
    return this.heap.field(located, this.v.located.txt);
  }

  /** The span of an expression or a pattern, with the constraints around it, whose locations are kept apart. */
  outerSpan(location: Value, extras: Value): Span {
    if (!this.heap.isBlock(extras)) return this.span(location);
    let [start, end] = this.span(location);
    for (const extra of this.heap.list(extras)) {
      const [from, to] = this.span(this.heap.second(extra));
      if (from !== NOWHERE) [start, end] = [earlier(start, from), later(end, to)];
    }
    return [start, end];
  }

  /** Adds a piece inside the owner. */
  add<Kind extends PieceKind>(kind: Kind, span: Span): PieceId<Kind> {
    return (this.pieces.push(newPiece(kind, this.owner, span[0], span[1])) - 1) as PieceId<Kind>;
  }

  piece<Kind extends PieceKind>(index: PieceId<Kind>): Draft<Kind> {
    return this.pieces[index] as Draft<Kind>;
  }

  module(module: Module): ModuleId {
    return (this.modules.push(module) - 1) as ModuleId;
  }

  /** Reads some code as part of a piece. */
  within<T>(piece: PieceId, read: () => T): T {
    const outer = this.owner;
    this.owner = piece;
    const result = read();
    this.owner = outer;
    return result;
  }

  /** As `within`, and notes in the piece what evaluating the code does. */
  evaluated<T>(piece: PieceId<KindWith<'effect'>>, read: () => T): T {
    const { evaluation } = this;
    const [mark, level] = [evaluation.mark(), ++evaluation.level];
    const result = this.within(piece, read);
    const effect = evaluation.since(mark, piece);
    evaluation.level--;
    if (effect.length > 0) {
      this.piece(piece).effect = effect;
      this.piece(piece).level = level;
    }
    return result;
  }

  /** Reads the code of a closure, or of a module that is made in a function, which starts at this location. */
  enclosed<T>(location: Value, read: () => T): T {
    this.closures.push({ owner: this.owner, start: this.start(location) });
    const result = read();
    this.closures.pop();
    return result;
  }

  /** Reads code that is not evaluated where it stands. */
  delayed<T>(read: () => T): T {
    const mark = this.evaluation.mark();
    const result = read();
    this.evaluation.rewind(mark);
    return result;
  }

  /** How many names a `Longident.t` has, not counting the arguments of functors. */
  #length(longident: Value): number {
    return this.heap.variant(longident) === this.v.Lident.tag
      ? 1
      : 1 + this.#length(longidentParent(this, longident));
  }

  /** What a path has before the name as it was written came from an open, which is therefore needed. */
  throughOpen(path: PathId, longident?: Value): void {
    const { opens, paths } = this;
    if (opens.length === 0 || paths.parent(path) < 0) return;
    let opened = path;
    for (
      let n = longident === undefined ? 1 : this.#length(this.what(longident));
      n > 0 && opened >= 0;
      n--
    ) {
      opened = paths.parent(opened);
    }
    if (opened < 0) return;
    for (let i = opens.length - 1; i >= 0; i--) {
      if (opens[i]!.path === opened) return this.links.add(this.owner, opens[i]!.piece);
    }
  }

  /** A reference that exists at run time. */
  use(path: PathId, at: Position, longident?: Value): void {
    if (this.paths.mayBeOurs(path)) this.uses.push(this.owner, path, at);
    this.throughOpen(path, longident);
  }

  /** A reference that only the type checker sees. */
  mention(path: PathId, longident?: Value): void {
    if (this.paths.mayBeOurs(path) && this.#lastMention.get(path) !== this.owner) {
      this.#lastMention.set(path, this.owner);
      this.mentions.add(this.owner, path);
    }
    this.throughOpen(path, longident);
  }

  member(type: PathId, name: string): MemberId {
    const key = `${type} ${name}`;
    let found = this.#memberIndex.get(key);
    if (found === undefined)
      this.#memberIndex.set(key, (found = (this.members.push([type, name]) - 1) as MemberId));
    return found;
  }

  remark(kind: Remark['kind'], location: Value, name: string): void {
    this.remarks.push({ kind, owner: this.owner, at: this.start(location), name });
  }
}
