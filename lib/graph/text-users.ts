// Text keeps the items that it names and could reach.
import { append } from '../collections.ts';
import { atoms, closureOf, covers, field, isWithin, tail } from '../dune/index.ts';
import { exposureOfText } from '../ocaml/index.ts';
import {
  bareName,
  entryUnits,
  type File,
  isMember,
  membersOf,
  type Text,
  type Unit,
} from '../program/index.ts';
import { type Entry, type Shape, unitEntry } from '../resolve/index.ts';
import { type Mentions, readMentions } from '../source/index.ts';
import { Exposer } from './expose.ts';
import type { Model } from './model.ts';

/** What the text of one folder can see. */
interface View {
  readonly units: ReadonlyMap<string, readonly Unit[]>;
  /** The units of its own stanzas. */
  readonly own: readonly Unit[];
  /** The modules that the flags open. */
  readonly opened: readonly string[];
}

function viewFrom({ program }: Model, folder: string | undefined): View {
  const { stanzas, findLibrary, folders } = program.workspace;
  const hosts = folder === undefined ? [] : stanzas.filter((stanza) => covers(stanza, folder));
  const isUnsure =
    hosts.length === 0 || hosts.some((host) => host.libraries.some((name) => name.includes('%{')));
  const visible = closureOf(
    isUnsure ? [...hosts, ...stanzas.filter(({ kind }) => kind === 'library')] : hosts,
    findLibrary,
  );
  const virtual = hosts.flatMap((host) => findLibrary(host.implements ?? '', host.project) ?? []);
  const own = [...hosts, ...virtual].flatMap((host) => program.unitsIn(host));
  const units = new Map<string, Unit[]>();
  for (const unit of own) append(units, bareName(unit), unit);
  for (const stanza of visible)
    if (stanza.kind === 'library')
      for (const unit of entryUnits(program, stanza)) append(units, unit.name, unit);
  const environments = folders
    .filter(({ path }) => folder !== undefined && isWithin(folder, path))
    .flatMap((above) => above.stanzas);
  const flags = atoms([
    ...hosts.flatMap((host) => tail(field(host.sexp, 'flags'))),
    ...environments.filter((sexp) => sexp.items![0]!.text === 'env'),
  ]);
  return {
    units,
    own,
    opened: flags.filter((_, i) => flags[i - 1] === '-open').flatMap((name) => name.split('.')),
  };
}

const NO_NAMES: ReadonlySet<string> = new Set();

class Reading {
  readonly units = new Set<Unit>();
  readonly #seen = new Map<Shape, Set<ReadonlySet<string>>>();
  readonly #exposer: Exposer;
  readonly #reason: string;
  readonly #exposure: number;

  constructor(
    private readonly model: Model,
    private readonly text: Text,
    private readonly mentions: Mentions,
    private readonly view: View,
  ) {
    this.#reason = `it is named in ${text.path}${text.file ? ', in a part that' : ', which'} is read as text`;
    this.#exposure = exposureOfText(mentions.names);
    this.#exposer = new Exposer(model, (node) => this.keep(node));
  }

  keep(node: number): void {
    this.model.requests.push({ node, gate: this.text.gate, reason: this.#reason });
  }

  /** The text may compare, or hand to C, any value that it can get hold of. */
  #keepEntry({ node, via, file }: Entry): void {
    for (const needed of [node, ...via]) this.keep(needed);
    const piece = file?.facts.pieces[node - file.base];
    const types =
      piece?.kind === 'type'
        ? [node]
        : (piece?.types ?? []).flatMap((path) => this.model.resolver.target(file!, path).entry?.node ?? []);
    const by = `${this.text.path}, which is read as text`;
    for (const type of types)
      this.model.seeds.push({ node: type, gate: this.text.gate, exposure: this.#exposure, by });
  }

  module(entry: Entry, name: string, isOpen = false): void {
    const unit = entry.unit ?? this.model.resolver.aliased(entry);
    if (unit) this.units.add(unit);
    this.#keepEntry(entry);
    let shape = this.model.resolver.shapeOf(entry);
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
      else if (isNamed) this.#keepEntry(entry);
      else if (key[0] === 't' && entry.file) {
        if (
          [...membersOf(entry.file, entry.node - entry.file.base).keys()].some(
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
    this.model.varying.add(unit);
  }

  /** A part of a compiled file also sees that file's own names, and what it opens. */
  surroundings(file: File): void {
    const { resolver } = this.model;
    file.facts.pieces.forEach((piece, i) => {
      if (piece.derivedFrom !== undefined) return;
      const entry = { node: file.base + i, via: [], file };
      if (piece.kind === 'open' || piece.kind === 'include' || piece.kind === 'local-open') {
        const shape = resolver.expand(resolver.shape(file, piece.module!));
        const brings = ([key, item]: readonly [string, Entry]): boolean =>
          this.mentions.names.has(key.slice(1)) ||
          (key[0] === 't' &&
            (item.outside?.item()?.concrete ??
              (item.file && membersOf(item.file, item.node - item.file.base).size > 0)) === true);
        const isNeeded = shape.kind !== 'items' || [...shape.entries].some(brings);
        if (isNeeded && piece.kind === 'local-open')
          this.model.graph.edge(file.base + piece.parent, entry.node, this.text.gate);
        else if (isNeeded) this.keep(entry.node);
        this.items(shape, this.mentions.bare);
      } else if (piece.name !== undefined && this.mentions.names.has(piece.name)) {
        // A local name can only be meant by text in the same item.
        if (piece.local ?? /initialiser|field-pattern/.test(piece.kind)) {
          if (piece.kind === 'variable')
            this.model.graph.edge(file.base + piece.parent, entry.node, this.text.gate);
        } else if (piece.kind === 'module') this.module(entry, piece.name);
        else this.#keepEntry(entry);
      }
    });
  }
}

/** The constructors and fields that could be removed, by name. Type-directed lookup finds one without its module. */
function membersByName({ program, frozen }: Model): Map<string, number[]> {
  const members = new Map<string, number[]>();
  for (const { base, facts } of program.files) {
    facts.pieces.forEach(
      (piece, i) => isMember(piece) && !frozen[base + i] && append(members, piece.name!, base + i),
    );
  }
  return members;
}

/** Most text, such as a test's fixtures, names none of the modules in view, and need not be split into tokens. */
function mayReach({ raw, modules }: Text, { units, opened }: View): boolean {
  if (raw === undefined || opened.length > 0 || modules.some((name) => units.has(name))) return true;
  return raw.match(/[A-Z]\w*/g)?.some((name) => units.has(name)) ?? false;
}

export function connectTexts(model: Model, texts: readonly Text[]): void {
  const views = new Map<string | undefined, View>();
  const members = texts.length > 0 ? membersByName(model) : new Map<string, number[]>();
  for (const text of texts) {
    if (!views.has(text.folder)) views.set(text.folder, viewFrom(model, text.folder));
    const view = views.get(text.folder)!;
    if (!mayReach(text, view)) continue;
    const mentions = readMentions(text.tokens());
    const reading = new Reading(model, text, mentions, view);
    for (const name of [...mentions.bare, ...view.opened])
      for (const unit of view.units.get(name) ?? []) reading.module(unitEntry(unit), name);
    for (const unit of view.own) if (text.modules.includes(unit.short)) reading.otherVersionOf(unit);
    if (text.file) reading.surroundings(text.file);
    if (reading.units.size === 0 && !text.file) continue;
    // The files of one folder make one program.
    if (!text.file) for (const unit of reading.units) append(model.textUsers, text.folder ?? text.path, unit);
    const hosts = [...reading.units, ...(text.file ? [text.file.unit] : [])].map(({ stanza }) => stanza);
    const inReach = closureOf(hosts, model.program.workspace.findLibrary);
    for (const node of [...mentions.members].flatMap((name) => members.get(name) ?? [])) {
      const isInView = inReach.has(model.program.fileOf(node)!.unit.stanza);
      if (isInView && (model.program.pieceOf(node)!.kind !== 'mutable' || mentions.names.has('<-')))
        reading.keep(node);
    }
  }
}
