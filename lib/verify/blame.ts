// From a complaint about the edited sources to the nodes behind it.
import { type Change, originalOffset, type Repair } from '../codemod/index.ts';
import type { Piece, PieceId } from '../facts/index.ts';
import { type Finding, isRemoval, type Plan } from '../findings/index.ts';
import { subjectsOf } from '../ocaml/index.ts';
import { buildPath, type File, isMember, membersOf, type NodeId, nodeOf, pieceIn } from '../program/index.ts';
import { localUsers } from '../solve/index.ts';
import { position, Source } from '../source/index.ts';
import type { Complaint, Place } from './messages.ts';

/** A place in an original source. */
interface Spot {
  readonly file: File;
  readonly start: number;
  readonly end: number;
}

export class Blame {
  readonly #files = new Map<string, File>();
  readonly #removals: readonly Finding[];

  constructor(
    private readonly plan: Plan,
    private readonly changes: ReadonlyMap<string, Change>,
  ) {
    for (const file of plan.solution.model.program.files) {
      for (const name of [file.path, buildPath(file.facts), file.origin?.file.path])
        if (name && !this.#files.has(name)) this.#files.set(name, file);
    }
    this.#removals = plan.findings.filter(isRemoval);
  }

  #spot({ file: name = '', line, columns }: Place): Spot | undefined {
    const file = this.#files.get(name);
    if (!file?.origin) return undefined;
    const change = this.changes.get(file.path);
    const edited = change ? new Source(file.path, change.text) : file.origin.source;
    const start = originalOffset(change?.edits ?? [], edited.offset(position(line, columns[0])));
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
    const { model, keeper, live } = this.plan.solution;
    const node = this.#pieceAt(complaint, subjectsOf(complaint.warning) ?? []);
    if (node === undefined || model.frozen[node] || keeper.asked.has(node) || live.causes[node] === node)
      return undefined;
    if (/never used to build/.test(complaint.message)) return undefined;
    const isShared = model.program.copies.get(model.program.fileOf(node)!.path)!.length > 1;
    return isShared || isMember(model.program.pieceOf(node)!) || model.effectful.has(node) ? undefined : node;
  }

  /** The edit for an unused name or `rec` that is no piece. */
  repair(complaint: Complaint): Repair | undefined {
    const spot = this.#spot(complaint);
    if (!spot?.file.editable || this.plan.solution.model.program.copies.get(spot.file.path)!.length > 1)
      return undefined;
    const { source } = spot.file.origin!;
    const { path } = spot.file;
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
        /(?:[Uu]nbound|[Nn]o (?:field|constructor)|undefined:|not bound).{0,120}|\S+ \S+ is required but|named \S+|(?:constructor|field),? \S+ is only/g,
      ) ?? [];
    const words = new Set(clauses.join(' ').match(/[\w']+|[!$%&*+\-/<=>?@^|~]+/g));
    return among.filter(({ name }) =>
      words.has(/\( (\S+) \)$|([\w']+)$/.exec(name)?.slice(1).find(Boolean) ?? ''),
    );
  }

  /** A bare constructor or field may have been found by a type that only the arms or patterns of its siblings gave. */
  #siblingsOfUnbound({ message }: Complaint): NodeId[] {
    const { program } = this.plan.solution.model;
    const name = /Unbound (?:constructor|record field) "?([\w']+)/.exec(message)?.[1];
    const hasSibling = (node: NodeId): boolean => {
      const file = program.fileOf(node)!;
      return membersOf(file, pieceIn(file, program.parentOf(node))).has(name ?? '');
    };
    return this.#removals
      .filter(({ kind }) => kind === 'constructor' || kind === 'field')
      .flatMap(({ nodes }) => nodes.filter(hasSibling));
  }

  /** The members whose removal changed the item that a complaint is in. */
  #membersAround(complaint: Complaint): NodeId[] {
    const { model, live } = this.plan.solution;
    const spot = this.#spot(complaint);
    if (!spot) return [];
    const { file } = spot;
    const { facts, origin } = file;
    const at = origin!.source.position(spot.start);
    const item = facts.pieces.findLast(
      (piece) => piece.kind === 'binding' && !piece.local && piece.start <= at && at < piece.end,
    );
    const isCut = (piece: Piece, i: PieceId): boolean =>
      item !== undefined &&
      piece.start >= item.start &&
      piece.end <= item.end &&
      !live.has(nodeOf(file, i)) &&
      live.has(nodeOf(file, piece.parent));
    return facts.pieces.flatMap((piece, i) =>
      isCut(piece, i) && !model.frozen[nodeOf(file, i)] ? [nodeOf(file, i)] : [],
    );
  }

  /** The nodes to keep for a complaint: those of the narrowest guess that names any. The last guess is everything. */
  suspects(complaint: Complaint): readonly NodeId[] {
    const files = [complaint, ...complaint.others].flatMap(({ file = '' }) => this.#files.get(file) ?? []);
    const paths = files.flatMap(({ unit }) => [unit.interface?.path, unit.implementation?.path]);
    const near = this.#removals.filter(({ file }) => paths.includes(file));
    const nodes = (findings: readonly Finding[]): NodeId[] => findings.flatMap((finding) => finding.nodes);
    const guesses = [
      (): NodeId[] =>
        complaint.warning !== undefined || /generaliz/.test(complaint.message)
          ? this.#formerUser(complaint)
          : [],
      (): NodeId[] => nodes(this.#named(complaint, near)),
      (): NodeId[] => nodes(this.#named(complaint, this.#removals)),
      (): NodeId[] =>
        /[Uu]nbound/.test(complaint.message)
          ? nodes(near.filter(({ kind }) => kind === 'open' || kind === 'include'))
          : [],
      (): NodeId[] => this.#siblingsOfUnbound(complaint),
      (): NodeId[] => this.#membersAround(complaint),
      (): NodeId[] => nodes(near),
      (): NodeId[] =>
        nodes(this.#removals.filter(({ stanza }) => files.some(({ unit }) => unit.stanza.id === stanza))),
      (): NodeId[] => nodes(this.#removals),
    ];
    for (const guess of guesses) {
      const found = guess();
      if (found.length > 0) return found;
    }
    return [];
  }
}
