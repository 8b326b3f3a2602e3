// The reasons to keep a constructor or a field that nothing builds or reads.
import { append } from '../collections.ts';
import type { RecordExpression } from '../facts/index.ts';
import { memberNode, type Model, siblingsOf } from '../graph/index.ts';
import { Exposure, warningFor } from '../ocaml/index.ts';
import { type File, isMember, membersOf, ROOT } from '../program/index.ts';
import { lineOf } from '../source/index.ts';
import type { Exposures } from './exposure.ts';
import type { Keeper } from './keeper.ts';
import type { Liveness } from './liveness.ts';

interface Type {
  readonly file: File;
  readonly node: number;
  readonly members: readonly number[];
}

const threats: readonly (readonly [exposure: number, kinds: readonly string[], how: string])[] = [
  [Exposure.layout, ['constructor', 'field', 'mutable'], 'the layout of its type can be seen by'],
  [Exposure.hashed, ['constructor', 'field'], 'its type can be hashed by'],
  [Exposure.compared, ['field'], 'its type can be compared by'],
  [Exposure.identity, ['field', 'mutable'], 'the identity of its values can be seen by'],
];

export class MemberGuards {
  readonly #types: Type[] = [];
  readonly #exceptions = new Map<File, number[]>();
  /** The sites that set a field which is dead so far. */
  #records: (readonly [File, RecordExpression])[] = [];

  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
    private readonly keeper: Keeper,
    private readonly exposures: Exposures,
  ) {
    for (const file of model.program.files) {
      if (!file.editable) continue;
      file.facts.pieces.forEach(({ kind }, i) => {
        const members = kind === 'type' ? membersOf(file, i) : undefined;
        if (kind === 'exception' || kind === 'extension') append(this.#exceptions, file, file.base + i);
        if (members?.size) this.#types.push({ file, node: file.base + i, members: [...members.values()] });
      });
      for (const record of file.facts.records) this.#records.push([file, record]);
    }
  }

  /** Whether a field holds something that C code or a finaliser may depend on being alive. */
  #watcher(file: File, field: number): string | undefined {
    for (const path of file.facts.pieces[field - file.base]!.types ?? []) {
      const { entry } = this.model.resolver.target(file, path);
      const exposed = entry && this.exposures.exposed.get(entry.node);
      const isAbstract =
        entry?.file &&
        !this.model.program.pieceOf(entry.node)!.types &&
        membersOf(entry.file, entry.node - entry.file.base).size === 0;
      const by = exposed?.get(Exposure.collected) ?? (isAbstract ? exposed?.get(Exposure.layout) : undefined);
      if (by) return by;
    }
    return undefined;
  }

  keepExposed(): void {
    const { model, live, keeper } = this;
    for (const { file, node, members } of this.#types) {
      if (!live.has(node)) continue;
      const exposed = this.exposures.exposed.get(node);
      for (const member of members) {
        if (live.has(member)) continue;
        const { kind, parent } = model.program.pieceOf(member)!;
        if (!live.has(file.base + parent)) continue;
        const threat = threats.find(
          ([exposure, kinds]) => exposed?.has(exposure) === true && kinds.includes(kind),
        );
        const watcher = !threat && kind === 'field' ? this.#watcher(file, member) : undefined;
        if (threat) keeper.keep(member, `${threat[2]} ${exposed!.get(threat[0])}`);
        else if (watcher) keeper.keep(member, `it may be there to keep its value alive for ${watcher}`);
      }
    }
  }

  /** Fields are evaluated from last to first, after the record that is copied. An effect can only move to the front. */
  #guardRecord(file: File, { fields, base, start }: RecordExpression): void {
    const { model, live, keeper } = this;
    const where = `${file.path}, line ${lineOf(start)}`;
    const isInert = (piece: number): boolean => file.facts.pieces[piece]!.inert === true;
    const hasBase = base !== undefined && live.has(file.base + base);
    let isFirst = !hasBase || isInert(base);
    for (const [piece, reference] of fields.toReversed()) {
      const field = memberNode(model, file, reference);
      if (live.has(field)) isFirst &&= isInert(piece);
      else if (!isFirst && model.effectful.has(file.base + piece)) {
        keeper.keep(field, `its value in ${where} may have an effect, which must stay in its order`);
      }
    }
    if (base === undefined) return;
    const siblings = [...(siblingsOf(model, file, fields[0]![1]) ?? [])];
    const given = fields.map(([, reference]) => memberNode(model, file, reference));
    if (
      !given.some((field) => live.has(field)) &&
      siblings.some(([name, node]) => name.startsWith('mutable ') && live.has(node))
    ) {
      keeper.keep(given[0]!, `without it, ${where} would share a mutable record that it now copies`);
    }
    const copied = model.dependsOn.get(file.base + base)![0];
    const copies = siblings.some(
      ([, node]) => model.program.pieceOf(node)!.kind === 'field' && live.has(node) && !given.includes(node),
    );
    if (hasBase && !copies && copied !== undefined)
      keeper.keep(copied, `the record that ${where} copies it from may have an effect`);
  }

  keepForEffects(): void {
    const { model, live, keeper } = this;
    const isTouched = ([file, { fields, base }]: readonly [File, RecordExpression]): boolean =>
      fields.some(([, reference]) => !live.has(memberNode(model, file, reference))) ||
      (base !== undefined && model.effectful.has(file.base + base));
    this.#records = this.#records.filter(isTouched);
    for (const [file, record] of this.#records) {
      if (live.has(file.base + file.facts.pieces[record.fields[0]![0]]!.parent))
        this.#guardRecord(file, record);
    }
    for (const file of model.program.files) {
      for (const { piece, member } of file.facts.assignments) {
        if (!live.has(file.base + piece)) continue;
        keeper.keep(
          memberNode(model, file, member),
          `the record that ${file.path} assigns it in is computed with an effect`,
        );
      }
    }
  }

  keepLastMembers(): void {
    const { model, live, keeper } = this;
    for (const { file, node, members } of this.#types) {
      for (const parent of [node, ...members]) {
        if (!live.has(parent) || !live.has(node) || model.program.pieceOf(parent)!.kind === 'field') continue;
        if (parent !== node && file.facts.pieces[parent - file.base + 1]?.kind !== 'field') continue;
        const own = members.filter((member) => model.program.parentOf(member) === parent);
        if (own.length === 0 || own.some((member) => live.has(member))) continue;
        const isRecord = model.program.pieceOf(own[0]!)!.kind === 'field';
        const reason = isRecord
          ? 'no field of its record is read, and a record needs one'
          : 'no constructor of its type is built, so they may only tell types apart';
        for (const member of own) keeper.keep(member, reason);
      }
    }
  }

  /** The compiler warns about a member that stays, once it is neither exported nor used in its own module. */
  keepUsersOfKept(): void {
    const { model, live, keeper } = this;
    for (const { file, node, members } of this.#types) {
      if (!live.has(node) || keeper.isExportedFreely(file, node - file.base)) continue;
      for (const member of members) {
        const piece = model.program.pieceOf(member)!;
        if (
          !live.has(member) ||
          !live.has(file.base + piece.parent) ||
          piece.wanted ||
          model.equated.has(member)
        )
          continue;
        if (!file.facts.warnings.includes(warningFor(piece.kind)!)) continue;
        const users = model.memberUsers.get(member) ?? [];
        if (users.some((user) => live.has(user))) continue;
        const exports = (model.requirers.get(member) ?? [])
          .filter(({ gate }) => live.has(gate))
          .map(({ node }) => this.#typeOf(node));
        const candidate = exports[0] ?? users[0];
        if (candidate === undefined || exports.some((type) => live.has(type))) continue;
        keeper.keep(candidate, `without it the compiler would warn about ${piece.name}, which has to stay`);
      }
    }
  }

  /** The same goes for an exception that is only caught. */
  keepBuildersOfCaught(): void {
    const { model, live, keeper } = this;
    for (const [file, exceptions] of this.#exceptions) {
      const { builds, warnings } = file.facts;
      if (!warnings.includes(38)) continue;
      const builders = new Map(exceptions.map((node): [number, number[]] => [node, []]));
      for (let i = 0; i < builds.length; i += 2) {
        const { entry } = model.resolver.target(file, builds[i + 1]!);
        if (entry?.file === file) append(builders, entry.node, file.base + builds[i]!);
      }
      for (const [node, users] of builders) {
        const piece = model.program.pieceOf(node)!;
        const exports = (model.requirers.get(node) ?? [])
          .filter(({ gate }) => live.has(gate))
          .map((each) => each.node);
        const candidates = [...exports, ...users];
        if (
          !live.has(node) ||
          piece.wanted ||
          candidates.length === 0 ||
          candidates.some((each) => live.has(each)) ||
          keeper.isExportedFreely(file, node - file.base)
        )
          continue;
        keeper.keep(
          candidates[0]!,
          `without it the compiler would warn that ${piece.name} is matched and never built`,
        );
      }
    }
  }

  #typeOf(member: number): number {
    let node = member;
    while (node !== ROOT && isMember(this.model.program.pieceOf(node)!))
      node = this.model.program.parentOf(node);
    return node;
  }
}
