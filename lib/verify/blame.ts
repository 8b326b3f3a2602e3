// From a complaint about the edited sources to the nodes behind it.
import type { Change, Repair } from '../codemod/index.ts';
import { closureOf } from '../dune/index.ts';
import type { Piece } from '../facts/index.ts';
import { type Finding, isRemoval, type Plan } from '../findings/index.ts';
import { judgeEntries } from '../libraries/index.ts';
import { DEPRECATION, subjectsOf } from '../ocaml/index.ts';
import {
  type File,
  filesByName,
  isMember,
  membersOf,
  type NodeId,
  nodeOf,
  pieceIn,
} from '../program/index.ts';
import { localUsers } from '../solve/index.ts';
import { position } from '../source/index.ts';
import type { Alteration } from './meaning.ts';
import type { Complaint, Place } from './messages.ts';

/** A place in an original source. */
interface Spot {
  readonly file: File;
  readonly start: number;
  readonly end: number;
}

function nodesOf(findings: readonly Finding[]): NodeId[] {
  return findings.flatMap(({ nodes }) => nodes);
}

function lastName({ kind, name }: Finding): string {
  if (kind === 'library') return '';
  return /\( (\S+) \)$|([\w']+)$/.exec(name)?.slice(1).find(Boolean) ?? '';
}

export class Blame {
  readonly #files: ReadonlyMap<string, File>;
  readonly #removals: readonly Finding[];

  constructor(
    private readonly plan: Plan,
    private readonly changes: ReadonlyMap<string, Change>,
  ) {
    this.#files = filesByName(plan.solution.model.program);
    this.#removals = plan.findings.filter(isRemoval);
  }

  #spot({ file: name = '', line, columns }: Place): Spot | undefined {
    const file = this.#files.get(name);
    if (!file?.origin) return undefined;
    const change = this.changes.get(file.path);
    const offset = (change?.edited ?? file.origin.source).offset(position(line, columns[0]));
    const start = change?.mapping.near(offset) ?? offset;
    return { file, start, end: start + columns[1] - columns[0] };
  }

  /** The same for a warning before and after the edits, so that one which was there already can be told. */
  key(complaint: Complaint): string {
    return `${complaint.warning} ${complaint.file} ${this.#spot(complaint)?.start ?? complaint.message}`;
  }

  /** The innermost piece of some kinds that a complaint points at. */
  #pieceAt(complaint: Complaint, kinds: readonly Piece['kind'][] | undefined): NodeId | undefined {
    const spot = this.#spot(complaint);
    if (!spot) return undefined;
    const { file, start } = spot;
    const { source } = file.origin!;
    // The compiler points at the `let` of a local open and at the `~` of a parameter.
    const places = [start, source.after(start + 1)?.start ?? start].map((offset) => source.position(offset));
    const holds =
      (at: number) =>
      (piece: Piece): boolean =>
        (kinds?.includes(piece.kind) ?? piece.name !== undefined) && piece.start <= at && at < piece.end;
    const index = places.map((at) => file.facts.pieces.findLastIndex(holds(at))).find((found) => found > 0);
    return index === undefined ? undefined : nodeOf(file, index);
  }

  /** The node to drop for a warning about unused code, when nothing but the graph's caution kept it. */
  orphan(complaint: Complaint): NodeId | undefined {
    const { model, keeper, live, effects } = this.plan.solution;
    const node = this.#pieceAt(complaint, subjectsOf(complaint.warning) ?? []);
    if (node === undefined || model.frozen[node] || keeper.asked.has(node) || live.causes[node] === node)
      return undefined;
    if (/never used to build/.test(complaint.message)) return undefined;
    const isShared = model.program.copies.get(model.program.fileOf(node)!.path)!.length > 1;
    return isShared || isMember(model.program.pieceOf(node)!) || effects.has(node) ? undefined : node;
  }

  /** The edit for an unused name or `rec` that is no piece, or for a function that is dropped. */
  repair(complaint: Complaint): Repair | undefined {
    const spot = this.#spot(complaint);
    if (!spot?.file.editable || this.plan.solution.model.program.copies.get(spot.file.path)!.length > 1)
      return undefined;
    const { source } = spot.file.origin!;
    const { path } = spot.file;
    if (complaint.warning === 5) {
      // It may start with a parenthesis that an edit wrote.
      const [from, to] = complaint.columns;
      const { start } = this.#spot({ ...complaint, columns: [from + 1, to] })!;
      return { path, kind: 'function', start, end: start };
    }
    if (complaint.warning === 39)
      return source.before(spot.start)?.text === 'rec' ? { ...spot, path, kind: 'rec' } : undefined;
    const name = [26, 27].includes(complaint.warning ?? 0)
      ? /unused variable "?([^\s".]+)/.exec(complaint.message)?.[1]
      : undefined;
    const token = source.code
      .slice(source.codeIndex(spot.start), source.codeIndex(spot.end))
      .findLast(({ text }) => text === name);
    return token && { path, kind: 'variable', start: token.start, end: token.end };
  }

  /** Dead code that used what a complaint is about: it silenced the warning, or settled a weak type. */
  #formerUser(complaint: Complaint): NodeId[] {
    const { model, live } = this.plan.solution;
    const node = this.#pieceAt(complaint, subjectsOf(complaint.warning));
    if (node === undefined) return [];
    const exports = (model.matches.requirers.get(node) ?? []).map((requirer) => requirer.node);
    const next = (node + 1) as NodeId;
    const flag =
      model.program.pieceOf(next)?.kind === 'mutable' && /mutated/.test(complaint.message) ? next : node;
    const users = [...(model.members.users.get(flag) ?? []), ...exports, ...localUsers(model, node)];
    return users.filter((user) => !live.has(user)).slice(0, 1);
  }

  #named({ message }: Complaint, among: readonly Finding[]): Finding[] {
    const clauses =
      message.match(
        /(?:[Uu]nbound|[Nn]o (?:field|constructor|method)|undefined:|not bound).{0,120}|\S+ \S+ is required but|named \S+|(?:constructor|field),? \S+ is only/g,
      ) ?? [];
    const words = new Set(clauses.join(' ').match(/[\w']+|[!$%&*+\-/<=>?@^|~]+/g));
    return among.filter((finding) => words.has(lastName(finding)));
  }

  /** A bare constructor or field may have been found by a type that only the arms or patterns of its siblings gave. */
  #siblingsOf(name: string | undefined): NodeId[] {
    const { program } = this.plan.solution.model;

    const hasSibling = (node: NodeId): boolean => {
      const file = program.fileOf(node)!;
      return membersOf(file, pieceIn(file, program.parentOf(node))).has(name ?? '');
    };
    return this.#removals
      .filter(({ kind }) => kind === 'constructor' || kind === 'field')
      .flatMap(({ nodes }) => nodes.filter(hasSibling));
  }

  /** What goes from within the definition that a place is in, or from its `and` chain. */
  #cutAround({ file, start }: Omit<Spot, 'end'>): NodeId[] {
    const { model, live } = this.plan.solution;
    const { pieces } = file.facts;
    const at = file.origin!.source.position(start);
    const item = pieces.findLast(
      ({ kind, local, start, end }) =>
        ['binding', 'fixed', 'class'].includes(kind) && !local && start <= at && at < end,
    );
    const chain =
      item?.group === undefined ? [item ?? []].flat() : pieces.filter(({ group }) => group === item.group);
    const isCut = (piece: Piece, node: NodeId): boolean =>
      chain.some(({ start, end }) => piece.start >= start && piece.end <= end) &&
      !live.has(node) &&
      live.has(nodeOf(file, piece.parent)) &&
      !model.frozen[node];
    const cut = pieces.flatMap((piece, i) => (isCut(piece, nodeOf(file, i)) ? nodeOf(file, i) : []));
    // A field whose effect stays leaves no dead piece behind.
    const moved = pieces.flatMap((piece, i) =>
      chain.some(({ start, end }) => piece.start >= start && piece.end <= end) && live.has(nodeOf(file, i))
        ? (model.members.dependsOn.get(nodeOf(file, i)) ?? []).filter((member) => !live.has(member))
        : [],
    );
    return [...cut, ...moved];
  }

  /** The entries that go from the stanzas of some files, or from the libraries that those get others through. */
  #entriesUnder(files: readonly File[]): NodeId[] {
    const { findLibrary } = this.plan.solution.model.program.workspace;
    const stanzas = closureOf(
      files.map(({ unit }) => unit.stanza),
      findLibrary,
    );
    return judgeEntries(this.plan.solution).gone.flatMap(({ stanza, node }) =>
      stanzas.has(stanza) ? node : [],
    );
  }

  /** The first of some guesses that names any node. After them comes all that goes nearby, and last everything. */
  #first(
    files: readonly File[],
    guesses: (near: readonly Finding[]) => readonly (() => readonly NodeId[])[],
  ): readonly NodeId[] {
    const paths = files.flatMap(({ unit }) => [unit.interface?.path, unit.implementation?.path]);
    const near = this.#removals.filter(({ file }) => paths.includes(file));
    // An orphaned parameter is no finding, and neither is its argument.
    const { model, live } = this.plan.solution;
    const isNear = (node: NodeId): boolean =>
      paths.includes(model.program.fileOf(node)!.path) &&
      !live.has(node) &&
      live.has(model.program.parentOf(node));
    const wider = [
      (): NodeId[] => [...model.parameters.slots.keys(), ...model.parameters.receivers.keys()].filter(isNear),
      (): NodeId[] => nodesOf(near),
      (): NodeId[] =>
        nodesOf(this.#removals.filter(({ stanza }) => files.some(({ unit }) => unit.stanza.id === stanza))),
      (): NodeId[] => nodesOf(this.#removals),
    ];
    for (const guess of [...guesses(near), ...wider]) {
      const found = guess();
      if (found.length > 0) return found;
    }
    return [];
  }

  /** The nodes to keep so that some code means what it did. */
  behind({ file, offset, name }: Alteration): readonly NodeId[] {
    const named = (among: readonly Finding[]): NodeId[] =>
      nodesOf(among.filter((finding) => lastName(finding) === name));
    return this.#first([file], (near) => [
      () => named(near),
      () => this.#siblingsOf(name),
      () => this.#cutAround({ file, start: offset }),
      () => named(this.#removals),
    ]);
  }

  /** Only a mark can be the cause of a new alert. */
  #marksBehind(message: string): readonly NodeId[] {
    const marks = this.#removals.filter(({ action }) => action === 'deprecate');
    const name = /deprecated\)?: (?:module type |module |class )?"?(?:[A-Z][\w']*\.)*([^\s"]+)/.exec(
      message,
    )?.[1];
    const named = marks.filter((mark) => lastName(mark) === name);
    return nodesOf(named.length > 0 ? named : marks);
  }

  /** The nodes to keep for a complaint. */
  suspects(complaint: Complaint): readonly NodeId[] {
    const { message, warning } = complaint;
    if (warning === DEPRECATION) return this.#marksBehind(message);
    const spot = this.#spot(complaint);
    const files = [complaint, ...complaint.others].flatMap(({ file = '' }) => this.#files.get(file) ?? []);
    return this.#first(files, (near) => [
      () => (warning !== undefined || /generaliz/.test(message) ? this.#formerUser(complaint) : []),
      () => nodesOf(this.#named(complaint, near)),
      () => nodesOf(this.#named(complaint, this.#removals)),
      () => (/Unbound module|\bcmi\b|abstract|alias/.test(message) ? this.#entriesUnder(files) : []),
      () =>
        /[Uu]nbound/.test(message)
          ? nodesOf(near.filter(({ kind }) => kind === 'open' || kind === 'include'))
          : [],
      () => this.#siblingsOf(/Unbound (?:constructor|record field) "?([\w']+)/.exec(message)?.[1]),
      () => (spot ? this.#cutAround(spot) : []),
    ]);
  }
}
