import type { Bytes } from '../collections.ts';
import { FILE, FIRST_PIECE, type Piece, type PieceId } from '../facts/index.ts';
import { Level } from '../graph/index.ts';
import {
  containerOf,
  type File,
  filesOf,
  isMember,
  isNamedItem,
  type NodeId,
  nodeOf,
  pieceIn,
  qualifiedName,
  referredPieces,
  type Unit,
} from '../program/index.ts';
import { isDeadUnit, type Solution } from '../solve/index.ts';
import { columnOf, hasCode, lineOf, NOWHERE, position } from '../source/index.ts';
import type { Reason } from './reasons.ts';

export type Action = 'remove' | 'unexport' | 'deprecate' | 'keep' | 'advise';

export interface Finding {
  readonly kind: string;
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** The columns of its name, in bytes. */
  readonly columns: readonly [start: number, end: number];
  /** The lines that its declaration spans. */
  readonly extent: readonly [first: number, last: number];
  readonly action: Action;
  readonly reason?: Reason;
  /** The `id` of its stanza. */
  readonly stanza: string;
  /** The lines of code that go with it, in all its files. */
  readonly lines: number;
  /** Its pieces, which are what to keep in order to keep it. */
  readonly nodes: readonly NodeId[];
}

/** The pieces that findings are about, with the kind of finding. */
export const findingKinds = new Map<Piece['kind'], string>([
  ...(
    [
      'value',
      'external',
      'type',
      'exception',
      'extension',
      'constructor',
      'field',
      'mutable',
      'argument',
      'module',
      'class',
      'include',
      'open',
    ] as const
  ).map((kind) => [kind, kind] as const),
  ['module-type', 'module_type'],
  ['class-type', 'class'],
  ['variable', 'local'],
]);

/** Whether it is part of the patch. A deprecation is a removal that is put off. */
export function isRemoval({ action }: Finding): boolean {
  return action === 'remove' || action === 'unexport' || action === 'deprecate';
}

/** The piece whose text is an item's whole declaration. */
function declarationOf(file: File, index: PieceId): Piece {
  const piece = file.facts.pieces[index]!;
  const parent = file.facts.pieces[piece.parent]!;
  return (piece.kind === 'value' && !piece.declared) ||
    (piece.kind === 'variable' && parent.kind === 'binding')
    ? parent
    : piece;
}

function linesOf({ kind, start, end }: Piece): number {
  return kind === 'mutable' || kind === 'argument' || start === NOWHERE ? 0 : lineOf(end) - lineOf(start) + 1;
}

/** A finding about a piece, or about a place within it. */
export function findingAt(
  file: File,
  index: PieceId,
  details: Pick<Finding, 'kind' | 'action'> & Partial<Finding>,
): Finding {
  const piece = file.facts.pieces[index]!;
  const { start, end } = declarationOf(file, index);
  const at = piece.at || piece.start || position(1, 0);
  const width =
    (piece.kind === 'argument' ? undefined : piece.name?.length) ??
    (lineOf(piece.end) === lineOf(at) ? piece.end - at : 1);
  return {
    name: qualifiedName(file, index),
    file: file.path,
    line: lineOf(at),
    columns: [columnOf(at), columnOf(at) + width],
    extent: [lineOf(start || at), lineOf(end || at)],
    stanza: file.unit.stanza.id,
    lines: 0,
    nodes: [nodeOf(file, index)],
    ...details,
  };
}

function fileFinding({ model }: Solution, unit: Unit): Finding {
  const files = filesOf(unit);
  const isEmpty = files.every((file) => !hasCode(file.origin!.source.text));
  const items = files.flatMap((file) =>
    file.facts.pieces.flatMap((_, i) => nodeOf(file, i)).filter((node) => !model.frozen[node]),
  );
  return findingAt(files.at(-1)!, FILE, {
    kind: 'file',
    action: isEmpty ? 'advise' : 'remove',
    reason: isEmpty ? { kind: 'empty-file' } : undefined,
    extent: [1, Math.max(1, files.at(-1)!.origin!.source.lines.length - 1)],
    lines: isEmpty ? 0 : files.reduce((sum, file) => sum + file.origin!.source.lines.length - 1, 0),
    nodes: [unit.node, ...items],
  });
}

class Collector {
  readonly findings: Finding[] = [];
  /** Pieces that the finding about their declaration already covers. */
  readonly #covered = new Set<NodeId>();

  constructor(private readonly solution: Solution) {}

  /** The declarations of the same name in the same unit that implement a piece. */
  #twins(file: File, node: NodeId): NodeId[] {
    const { program } = this.solution.model;
    const { providers } = this.solution.model.matches;
    if (!providers.has(node)) return [node];
    const name = qualifiedName(file, pieceIn(file, node));
    const twins = new Set([node]);
    for (const twin of twins) {
      for (const provider of providers.get(twin) ?? []) {
        const other = program.fileOf(provider.node);
        if (other?.unit === file.unit && qualifiedName(other, pieceIn(other, provider.node)) === name)
          twins.add(provider.node);
      }
    }
    return [...twins];
  }

  #add(file: File, index: PieceId, kind: string): void {
    const { model, live, keeper } = this.solution;
    const node = nodeOf(file, index);
    const level = live.levels[node];
    const twins = this.#twins(file, node);
    const nodes = twins.filter((twin) => live.levels[twin] === level);
    const reason = nodes.map((twin) => keeper.reasons.get(twin)).find(Boolean);
    if (level === Level.kept && reason === undefined) return;
    for (const twin of nodes) this.#covered.add(twin);
    if (level !== Level.dead) {
      // What its own module uses anyway is not there for the tests' sake.
      if (level === Level.tests && nodes.length < twins.length) return;
      const action = level === Level.kept ? 'keep' : 'advise';
      return void this.findings.push(
        findingAt(file, index, { kind, action, reason: reason ?? { kind: 'tests-only' }, nodes }),
      );
    }
    const isBinding = (twin: NodeId): boolean =>
      model.program.pieceOf(model.program.parentOf(twin))!.kind === 'binding';
    const staying = nodes.filter((twin) => isBinding(twin) && live.has(model.program.parentOf(twin)));
    const sizes = nodes
      .filter((twin) => !staying.includes(twin))
      .map((twin) => {
        const other = model.program.fileOf(twin)!;
        return linesOf(declarationOf(other, pieceIn(other, twin)));
      });
    const hasEffect = staying.some((twin) => this.solution.effects.has(model.program.parentOf(twin)));
    this.findings.push(
      findingAt(file, index, {
        kind,
        action: nodes.length < twins.length && !isMember(file.facts.pieces[index]!) ? 'unexport' : 'remove',
        reason: hasEffect ? { kind: 'name-only' } : undefined,
        lines: sizes.reduce((sum, size) => sum + size, 0),
        nodes,
      }),
    );
  }

  collect(file: File): void {
    const { model, live } = this.solution;
    const { pieces } = file.facts;
    let referred: Bytes<PieceId> | undefined;
    // Signatures come first, so that each covers its implementation.
    for (const declared of [true, undefined]) {
      for (let i = FIRST_PIECE; i < pieces.length; i++) {
        const node = nodeOf(file, i);
        const level = live.levels[node]!;
        const piece = pieces[i]!;
        if (level === Level.program || level === Level.api || piece.declared !== declared) continue;
        const kind = findingKinds.get(piece.kind);
        if (!kind || model.frozen[node] || this.#covered.has(node)) continue;
        if (level === Level.tests && (file.isTest || piece.local || kind === 'open' || kind === 'include'))
          continue;
        // An argument is alive with its constructor, unless that is to be reshaped.
        if (
          kind === 'argument' &&
          (level === Level.tests || live.levels[nodeOf(file, piece.parent)] === Level.kept)
        )
          continue;
        // A local that our removals orphan is part of those removals.
        if (kind === 'local' && (referred ??= referredPieces(file))[i]) continue;
        // `include struct ... end` has no name, so what is kept in it is reported in its place.
        const isAnonymous = piece.kind === 'include' && pieces[(i + 1) as PieceId]?.parent === i;
        if (
          (isAnonymous && level === Level.kept && this.#holdsKept(file, i)) ||
          this.#isFolded(file, i, level)
        )
          continue;
        this.#add(file, i, kind);
      }
    }
  }

  #holdsKept(file: File, index: PieceId): boolean {
    const { keeper } = this.solution;
    return file.facts.pieces.some(
      (piece, i) =>
        isNamedItem(piece) && keeper.reasons.has(nodeOf(file, i)) && containerOf(file, i) === index,
    );
  }

  /** Whether a piece is inside another that is dead, or that is reported in the same way. */
  #isFolded(file: File, index: PieceId, level: number): boolean {
    const { live } = this.solution;
    for (let at = containerOf(file, index); at !== FILE; at = containerOf(file, at)) {
      const outer = live.levels[nodeOf(file, at)];
      if (outer === Level.dead || (outer === level && this.#covered.has(nodeOf(file, at)))) return true;
    }
    return false;
  }
}

export function sortFindings(findings: readonly Finding[]): Finding[] {
  const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
  return findings.toSorted(
    (a, b) =>
      compare(a.file, b.file) ||
      a.line - b.line ||
      a.columns[0] - b.columns[0] ||
      compare(a.kind, b.kind) ||
      compare(a.name, b.name),
  );
}

/** Whether a file is the one that stands for its source, among the copies that are compiled. */
export function isReported({ model }: Solution, file: File): boolean {
  const copies = model.program.copies.get(file.path);
  return file.editable && file === (copies!.find((copy) => copy.facts.source === copy.path) ?? copies![0]);
}

/** One finding for each dead declaration, and for each that is kept or that only tests use. */
export function collectFindings(solution: Solution): Finding[] {
  const collector = new Collector(solution);
  for (const unit of solution.model.program.units) {
    const files = filesOf(unit).filter((file) => isReported(solution, file));
    if (files.length > 0 && isDeadUnit(solution, unit)) collector.findings.push(fileFinding(solution, unit));
    else for (const file of files) collector.collect(file);
  }
  return collector.findings;
}
