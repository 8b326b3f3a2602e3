// A piece that may have an effect stays for as long as the code around it does.
import { append, oncePer } from '../collections.ts';
import { type Judge, knowledgeOf } from '../evaluate/index.ts';
import { Does } from '../facts/index.ts';
import { isAddedByPpx, type Model } from '../graph/index.ts';
import { type File, type NodeId, nodeOf, pieceIn, type Unit } from '../program/index.ts';
import type { Liveness } from './liveness.ts';
import { isSettledByStarting } from './start-up.ts';

/** Code that only reads can be left out. */
const MATTERS = Does.change | Does.fail;

const NONE: readonly NodeId[] = [];

/** The pieces that do something when they are evaluated, by their parents. Derived code is taken as a whole. */
const evaluatedPieces = oncePer(({ program }: Model) => {
  const table = new Map<NodeId, NodeId[]>();
  for (const file of program.files) {
    const { pieces } = file.facts;
    pieces.forEach(({ effect, parent }, i) => {
      if (effect && pieces[parent]!.derivedFrom === undefined)
        append(table, nodeOf(file, parent), nodeOf(file, i));
    });
  }
  return table;
});

export class Effects {
  /** The pieces that nothing alive needed when they were found to have an effect. */
  readonly staying: NodeId[] = [];
  readonly #loads = new Map<Unit, { readonly pieces: number; readonly does: number }>();
  #followed = 0;

  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
    private readonly judge: Judge,
  ) {}

  /** What evaluating a piece `Does`. */
  does(node: NodeId): number {
    const file = this.model.program.fileOf(node);
    return file ? this.judge.piece(file, pieceIn(file, node)) : 0;
  }

  /** Whether a piece has an effect that must not be lost. Derived code is there for its type, unless it changes something. */
  has(node: NodeId): boolean {
    const isDerived = this.model.program.pieceOf(node)?.derivedFrom !== undefined;
    const does = this.does(node);
    if (does === Does.fail && isSettledByStarting(this.model, node)) return false;
    return (does & (isDerived ? Does.change : MATTERS)) !== 0;
  }

  /** Nothing of a library that is loaded on demand stays until it is named, but dead code may be linking it today. */
  #ofLoadingUnnamed(file: File): number {
    const { judge } = knowledgeOf(this.model);
    const whole = new Effects(this.model, this.live, judge);
    const matters = evaluatedPieces(this.model)
      .get(file.base)
      ?.some((node) => whole.has(node));
    return matters ? judge.load(judge.evaluator.root(file).home, () => true) : 0;
  }

  /** What loading a unit `Does` outside itself, with the pieces that stay so far. */
  ofLoading(unit: Unit): number {
    if (this.model.textUsers.varying.has(unit)) return Does.anything;
    const file = unit.implementation;
    if (file && !this.live.has(file.base)) return this.#ofLoadingUnnamed(file);
    const staying = (file && evaluatedPieces(this.model).get(file.base))?.filter((node) =>
      this.live.has(node),
    );
    if (!staying?.length) return 0;
    if (this.#loads.get(unit)?.pieces !== staying.length) {
      const does = this.judge.load(this.judge.evaluator.root(file!).home, (piece) =>
        this.live.has(nodeOf(file!, piece)),
      );
      this.#loads.set(unit, { pieces: staying.length, does });
    }
    return this.#loads.get(unit)!.does;
  }

  /** Whether a program can tell that a unit was loaded. */
  showsWhenLoaded(unit: Unit): boolean {
    return (this.ofLoading(unit) & MATTERS) !== 0;
  }

  /** Marks the effects within what has come alive. Returns whether there were any. */
  mark(): boolean {
    const { model, live } = this;
    const [table, before] = [evaluatedPieces(model), live.order.length];
    for (; this.#followed < before; this.#followed++) {
      const parent = live.order[this.#followed]!;
      for (const node of table.get(parent) ?? NONE) {
        const file = model.program.fileOf(node)!;
        const kept = isAddedByPpx(file, pieceIn(file, node), model.frozen) ? file.unit.node : node;
        if (live.has(kept) || !this.has(node)) continue;
        live.mark(kept, kept === node ? parent : node);
        this.staying.push(node);
      }
    }
    return live.order.length > before;
  }
}
