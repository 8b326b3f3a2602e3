// Text keeps the items that it names and could reach.
import { append, remembered } from '../collections.ts';
import { closureOf } from '../dune/index.ts';
import { exposureOfText, mayBeDerivedFor } from '../ocaml/index.ts';
import {
  type File,
  MEMBERS,
  membersOf,
  type NodeId,
  nodeOf,
  pieceIn,
  piecesOfKind,
  Program,
  type Text,
  type Unit,
} from '../program/index.ts';
import { type Entry, type Items, type Shape, unitEntry } from '../resolve/index.ts';
import { type Mentions, readMentions } from '../source/index.ts';
import { Exposer } from './expose.ts';
import type { Basis, Frozen, Request } from './model.ts';
import type { Observer, RequestReason } from './reasons.ts';
import { mayReach, type View, viewFrom, viewFromOutside } from './views.ts';

/** Where something that sees a type's layout, or reads all its fields, starts. */
interface Seed {
  readonly node: NodeId;
  readonly gate: NodeId;
  readonly exposure: number;
  readonly by: Observer;
}

export interface TextUsers {
  readonly requests: readonly Request[];
  readonly seeds: readonly Seed[];
  /** What some text has the whole of. */
  readonly shown: ReadonlySet<NodeId>;
  /** The units that have another version, which is read as text. */
  readonly varying: ReadonlySet<Unit>;
  /** For each program that is read as text, the units that it names. */
  readonly programs: ReadonlyMap<string, readonly Unit[]>;
}

/** The same while it is filled. */
interface Connecting extends Basis {
  readonly requests: Request[];
  readonly seeds: Seed[];
  readonly shown: Set<NodeId>;
  readonly varying: Set<Unit>;
}

const UNNAMEABLE = new Set(['parameter', 'argument', 'method', 'instance-variable']);

const NO_NAMES: ReadonlySet<string> = new Set();

class Reading {
  readonly units = new Set<Unit>();
  readonly #seen = new Map<Shape, Set<ReadonlySet<string>>>();
  readonly #exposer: Exposer;
  readonly #reason: RequestReason;
  readonly #exposure: number;

  constructor(
    private readonly found: Connecting,
    private readonly text: Text,
    private readonly mentions: Mentions,
    private readonly view: View,
  ) {
    this.#reason = text.checkout
      ? { kind: 'outside', file: text.path }
      : { kind: 'text', file: text.path, isPart: text.file !== undefined };
    this.#exposure = exposureOfText(mentions.names);
    this.#exposer = new Exposer(found, found.shown, (node) => this.keep(node));
  }

  keep(node: NodeId): void {
    this.found.requests.push({ node, gate: this.text.gate, reason: this.#reason });
  }

  /** The text may compare, or hand to C, any value that it can get hold of. */
  #keepEntry({ node, via, file }: Entry): void {
    for (const needed of [node, ...via]) this.keep(needed);
    const piece = file?.facts.pieces[pieceIn(file, node)];
    const types =
      piece?.kind === 'type'
        ? [node]
        : (piece?.types ?? []).flatMap((path) => this.found.resolver.target(file!, path).entry?.node ?? []);
    const by = { kind: 'text', file: this.text.path } as const;
    for (const type of types)
      this.found.seeds.push({ node: type, gate: this.text.gate, exposure: this.#exposure, by });
  }

  module(entry: Entry, name: string, isOpen = false): void {
    const unit = entry.unit ?? this.found.resolver.aliased(entry);
    if (unit) this.units.add(unit);
    this.#keepEntry(entry);
    let shape = this.found.resolver.shapeOf(entry);
    if (shape.kind !== 'functor' && this.mentions.whole.has(name)) this.#exposer.shape(shape);
    // What a functor gives is used under some other name.
    const isFunctor = shape.kind === 'functor';
    for (; shape.kind === 'functor'; shape = shape.result)
      if (shape.parameter) this.#exposer.shape(shape.parameter);
    if (isFunctor && this.mentions.names.has('include')) this.#exposer.shape(shape);
    const isOpened = isOpen || isFunctor || this.mentions.opened.has(name) || this.view.opened.includes(name);
    this.items(shape, this.mentions.qualified.get(name));
    if (isOpened) this.items(shape, isOpen || isFunctor ? this.mentions.names : this.mentions.bare);
  }

  /** Whether a ppx in the text may call a value, as the one that it takes to go with a type that the text names. */
  #isDerivedFor({ entries }: Items, value: string, names: ReadonlySet<string>): boolean {
    return (
      this.mentions.hasPpx &&
      !this.text.file &&
      [...names].some((type) => entries.has(`t${type}`) && mayBeDerivedFor(value, type))
    );
  }

  /** Keeps the items of a shape that have one of these names. */
  items(shape: Shape, names: ReadonlySet<string> = NO_NAMES): void {
    const seen = this.#seen.get(shape) ?? new Set<ReadonlySet<string>>();
    if (shape.kind !== 'items' || seen.has(names)) return;
    this.#seen.set(shape, seen.add(names));
    for (const [key, entry] of shape.entries) {
      const name = key.slice(1);
      const isNamed = names.has(name) || (key[0] === 'm' && this.view.opened.includes(name));
      if (key[0] === 'm' && isNamed) this.module(entry, name);
      else if (key[0] === 's' && isNamed) this.#exposer.entry(entry);
      else if (isNamed || (key[0] === 'v' && this.#isDerivedFor(shape, name, names))) this.#keepEntry(entry);
      else if (key[0] === 't' && entry.file) {
        if (
          [...membersOf(entry.file, pieceIn(entry.file, entry.node)).keys()].some(
            (member) => names.has(member) && this.mentions.members.has(member),
          )
        )
          this.#keepEntry(entry);
      }
    }
  }

  /** Another platform's version of a module defines the same names, perhaps with effects that this one lacks. */
  otherVersionOf(unit: Unit): void {
    this.module(unitEntry(unit), unit.short, true);
    this.found.varying.add(unit);
  }

  /** A part of a compiled file also sees that file's own names, and what it opens. */
  surroundings(file: File): void {
    const { resolver } = this.found;
    file.facts.pieces.forEach((piece, i) => {
      if (
        (piece.name ?? piece.module) === undefined ||
        piece.derivedFrom !== undefined ||
        UNNAMEABLE.has(piece.kind)
      )
        return;
      const entry = { node: nodeOf(file, i), via: [], file };
      if (piece.kind === 'open' || piece.kind === 'include' || piece.kind === 'local-open') {
        const shape = resolver.expand(resolver.shape(file, piece.module));
        const brings = ([key, item]: readonly [string, Entry]): boolean =>
          this.mentions.names.has(key.slice(1)) ||
          (key[0] === 't' &&
            (item.outside?.item()?.concrete ??
              (item.file && membersOf(item.file, pieceIn(item.file, item.node)).size > 0)) === true);
        const isNeeded = shape.kind !== 'items' || [...shape.entries].some(brings);
        if (isNeeded && piece.kind === 'local-open')
          this.found.graph.edge(nodeOf(file, piece.parent), entry.node, this.text.gate);
        else if (isNeeded) this.keep(entry.node);
        this.items(shape, this.mentions.bare);
      } else if (piece.name !== undefined && this.mentions.names.has(piece.name)) {
        // A local name can only be meant by text in the same item.
        if (piece.local ?? /initialiser|field-pattern/.test(piece.kind)) {
          let scope = piece.parent;
          while (/^(parameter|default|field-pattern)$/.test(file.facts.pieces[scope]!.kind))
            scope = file.facts.pieces[scope]!.parent;
          if (piece.kind === 'variable')
            this.found.graph.edge(nodeOf(file, scope), entry.node, this.text.gate);
        } else if (piece.kind === 'module') this.module(entry, piece.name);
        else this.#keepEntry(entry);
      }
    });
  }
}

/** The constructors and fields that could be removed, by name. Type-directed lookup finds one without its module. */
function membersByName(program: Program, frozen: Frozen): Map<string, NodeId[]> {
  const members = new Map<string, NodeId[]>();
  for (const file of program.files)
    for (const i of piecesOfKind(file, ...MEMBERS))
      if (!frozen[nodeOf(file, i)]) append(members, file.facts.pieces[i]!.name!, nodeOf(file, i));
  return members;
}

export function connectTexts(basis: Basis, frozen: Frozen, texts: readonly Text[]): TextUsers {
  const found: Connecting = { ...basis, requests: [], seeds: [], shown: new Set(), varying: new Set() };
  const programs = new Map<string, Unit[]>();
  const views = new Map<string, View>();
  const members = texts.length > 0 ? membersByName(found.program, frozen) : new Map<string, NodeId[]>();
  for (const text of texts) {
    const isWhole = text.file === undefined;
    const { checkout } = text;
    const view = remembered(views, checkout?.path ?? `${isWhole} ${text.folder}`, () =>
      checkout ? viewFromOutside(found.program, checkout) : viewFrom(found.program, text.folder, isWhole),
    );
    // A user's file may get our values from another of its files, and name only their members.
    if (!checkout && !mayReach(text, view)) continue;
    const mentions = readMentions(text.tokens());
    const reading = new Reading(found, text, mentions, view);
    for (const name of [...mentions.bare, ...view.opened])
      for (const unit of view.units.get(name) ?? []) reading.module(unitEntry(unit), name);
    for (const unit of view.own) if (text.modules.includes(unit.short)) reading.otherVersionOf(unit);
    if (text.file) reading.surroundings(text.file);
    if (reading.units.size === 0 && !text.file && !checkout) continue;
    // The files of one folder make one program.
    if (isWhole && !text.isMinor)
      for (const unit of reading.units) append(programs, text.folder ?? text.path, unit);
    const hosts = [...reading.units, ...(text.file ? [text.file.unit] : [])].map(({ stanza }) => stanza);
    const inReach = closureOf([...hosts, ...(checkout?.possible ?? [])], found.program.workspace.findLibrary);
    for (const node of [...mentions.members].flatMap((name) => members.get(name) ?? [])) {
      const isInView = inReach.has(found.program.fileOf(node)!.unit.stanza);
      const { kind, parent } = found.program.pieceOf(node)!;
      if (!isInView || (kind === 'mutable' && !mentions.names.has('<-'))) continue;
      // A wildcard in a match stands for the constructors that it does not name.
      const isMatched =
        kind === 'constructor' && isWhole && (mentions.names.has('match') || mentions.names.has('function'));
      const siblings = isMatched ? [...membersOf(found.program.fileOf(node)!, parent).values()] : [];
      for (const each of [node, ...siblings.filter((other) => found.program.pieceOf(other)!.kind === kind)])
        reading.keep(each);
    }
  }
  const { requests, seeds, shown, varying } = found;
  return { requests, seeds, shown, varying, programs };
}
