// The one judgement of what evaluating code `Does`, for the workspace, the standard library and installed libraries.
import {
  Does,
  type Effect,
  FILE,
  type MemberId,
  type Piece,
  type PieceId,
  type TermId,
} from '../facts/index.ts';
import { type File, type NodeId, nodeOf } from '../program/index.ts';
import { Evaluator } from './evaluator.ts';
import {
  type Closure,
  type Frame,
  type Home,
  INERT,
  type Known,
  newFrame,
  OWN,
  UNKNOWN_VALUE,
  type Value,
  VOUCHED,
} from './values.ts';

/** Past this depth of calls, or this many for one piece, it is taken to do anything. */
const [MAX_DEPTH, MAX_CALLS] = [100, 20000];

function unknowns(count: number): Value[] {
  return new Array<Value>(count).fill(UNKNOWN_VALUE);
}

export class Judge {
  readonly #judged = new Map<Frame, number>();
  readonly #pieces = new Map<NodeId, number>();
  /** The calls that are being judged, with their depths. */
  readonly #active = new Map<Frame, number>();
  /** The least depth that the judgement so far has relied on. One that is not complete yet must not be kept. */
  #reliesOn = Infinity;
  #calls = 0;
  #isForException = false;

  /** What is in a piece that `isGone` is left out, and so is the read of a field that `isConstant`. */
  constructor(
    readonly evaluator: Evaluator,
    private readonly isGone?: (node: NodeId) => boolean,
    private readonly isConstant?: (file: File, field: MemberId) => boolean,
  ) {}

  #effect(frame: Frame, effect: Effect): number {
    const { code, file } = frame.home;
    let does = 0;
    for (let i = 0; i < effect.length && does !== Does.anything; i += 2) {
      const [owner, step] = [effect[i] as PieceId, effect[i + 1] as number];
      if (owner !== FILE && file && this.isGone?.(nodeOf(file, owner))) continue;
      const term = step < 0 ? undefined : code.terms()[step as TermId];
      const callee = file && this.isConstant && term?.[0] === 'call' ? code.terms()[term[1]] : undefined;
      if (callee?.[0] === 'primitive' && callee[3] !== undefined && this.isConstant!(file!, callee[3]))
        continue;
      does |= term?.[0] === 'call' ? this.#call(...this.evaluator.operands(frame, term)) : -step;
    }
    return does;
  }

  #body(closure: Closure, given: readonly Value[], effect: Effect): number {
    if (effect.length === 0) return 0;
    const frame = this.evaluator.frameOf(closure, given, true);
    const [judged, active, depth] = [this.#judged.get(frame), this.#active.get(frame), this.#active.size];
    if (judged !== undefined) return judged;
    if (active !== undefined || depth >= MAX_DEPTH) {
      this.#reliesOn = Math.min(this.#reliesOn, active ?? -1);
      // A function that calls itself may never return. All else that it does is found in the call further out.
      return active === undefined ? Does.anything : Does.fail;
    }
    const outer = this.#reliesOn;
    this.#reliesOn = Infinity;
    this.#active.set(frame, depth);
    const does = this.#effect(frame, effect);
    this.#active.delete(frame);
    if (this.#reliesOn >= depth || (does === Does.anything && this.#reliesOn >= 0))
      this.#judged.set(frame, does);
    this.#reliesOn = Math.min(outer, this.#reliesOn);
    return does;
  }

  #known({ behaviour, isFlat, named }: Known, given: readonly Value[]): number {
    if (behaviour.registers && !this.#isForException) return Does.anything;
    let { does } = behaviour;
    behaviour.parameters.forEach((use, i) => {
      if (typeof use === 'number') does |= this.#call(given[i]!, unknowns(use));
      else if (use === 'compares') does |= isFlat ? 0 : Does.read | Does.fail;
      else if (use !== 'passes' && given[i] !== OWN) does |= use === 'reads' ? Does.read : Does.change;
    });
    for (const [name, count] of behaviour.keys) {
      const key = this.evaluator.item(named?.argument ?? UNKNOWN_VALUE, `v${name}`);
      does |= this.#call(this.evaluator.valueOf(key), unknowns(count));
    }
    return does;
  }

  #call(value: Value, all: readonly Value[]): number {
    if (++this.#calls > MAX_CALLS) {
      this.#reliesOn = -1;
      return Does.anything;
    }
    const { evaluator } = this;
    const { callee, given, rest, isPartial } = evaluator.application(value, all);
    if (callee.kind === 'either')
      return callee.options.reduce((does, option) => does | this.#call(option, given), 0);
    if (callee.kind !== 'closure' && callee.kind !== 'known')
      return callee === INERT || callee === VOUCHED ? 0 : Does.anything;
    if (isPartial) {
      const early = callee.kind === 'closure' ? callee.term[5] : undefined;
      return early && given.length >= early[0] ? this.#body(callee as Closure, given, early[1]) : 0;
    }
    const does =
      callee.kind === 'known' ? this.#known(callee, given) : this.#body(callee, given, callee.term[3]);
    if (rest.length === 0 || does === Does.anything) return does;
    return does | this.#call(evaluator.result(callee, given, true), rest);
  }

  #start(frame: Frame, { effect, derivedFrom }: Piece): number {
    [this.#calls, this.#reliesOn] = [0, Infinity];
    // An installed unit's own exceptions cannot be built unless it is linked.
    this.#isForException =
      !frame.home.file || frame.home.code.pieces[derivedFrom ?? FILE]!.kind === 'exception';
    return this.#effect(frame, effect!);
  }

  /** What evaluating a piece does to all that was there before it. */
  piece(file: File, index: PieceId): number {
    const piece = file.facts.pieces[index]!;
    if (!piece.effect) return 0;
    const node = nodeOf(file, index);
    if (!this.#pieces.has(node)) {
      const root = this.evaluator.root(file);
      this.#pieces.set(node, this.#start(newFrame(root.home, piece.level!, root, true), piece));
    }
    return this.#pieces.get(node)!;
  }

  /** What loading a unit does outside itself, as far as the top-level pieces that `counts` go. */
  load(home: Home, counts: (piece: PieceId) => boolean = () => true): number {
    const frame = newFrame(home, 0, undefined, true);
    let does = 0;
    for (const [i, piece] of home.code.pieces.entries()) {
      if (piece.parent === FILE && piece.effect && counts(i)) does |= this.#start(frame, piece);
      if (does & Does.change) return Does.anything;
    }
    return does;
  }
}
