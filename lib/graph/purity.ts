// Whether evaluating some code can be left out: it changes nothing, raises nothing and ends.
import { type Effect, PARTIAL, type PathId } from '../facts/index.ts';
import { isPureOutside } from '../ocaml/index.ts';
import type { File, NodeId, Unit } from '../program/index.ts';
import type { Shape } from '../resolve/index.ts';
import type { Matches } from './matching.ts';
import type { Basis, Frozen } from './model.ts';

/** A chain of calls longer than this is taken to have an effect. */
const MAX_DEPTH = 100;

/** What code that we cannot see, outside the workspace or read as text, may implement or replace. */
interface Unseen {
  readonly shown: readonly ReadonlySet<NodeId>[];
  readonly varying: ReadonlySet<Unit>;
}

export class Purity {
  readonly #bodies = new Map<NodeId, boolean>();
  /** The items of signatures whose implementations we may not all know. */
  readonly #open = new Set<NodeId>();

  constructor(
    private readonly basis: Basis,
    private readonly matches: Matches,
    private readonly unseen: Unseen,
    private readonly frozen: Frozen,
  ) {
    const shapes = new Set<Shape>(basis.resolver.openSignatures);
    for (const shape of shapes) {
      if (shape.kind === 'functor') shapes.add(shape.result);
      if (shape.kind !== 'items') continue;
      for (const entry of shape.entries.values()) {
        if (unseen.shown.some((shown) => shown.has(entry.node))) this.#open.add(entry.node);
        shapes.add(basis.resolver.shapeOf(entry));
      }
    }
  }

  #isPureCall(file: File, path: PathId, count: number, depth: number): boolean {
    const { entry } = this.basis.resolver.target(file, path);
    if (entry?.outside) return isPureOutside(entry.outside.name, count);
    return entry !== undefined && this.#isPureApplied(entry.node, count, depth + 1);
  }

  #isPureApplied(node: NodeId, count: number, depth: number): boolean {
    const { program } = this.basis;
    const [file, piece] = [program.fileOf(node), program.pieceOf(node)];
    if (!file || !piece || depth > MAX_DEPTH || this.#open.has(node)) return false;
    // What is pure here may not be on another platform, or in another branch of the preprocessor.
    if (this.unseen.varying.has(file.unit) || (file.origin?.rewritten && file.editable && this.frozen[node]))
      return false;
    if (piece.kind === 'external') return count >= PARTIAL;
    if (piece.declared) {
      const isPureOne = ({ node, outside }: { node: NodeId; outside?: string }): boolean =>
        outside === undefined ? this.#isPureApplied(node, count, depth + 1) : isPureOutside(outside, count);
      return this.matches.providers.get(node)?.every(isPureOne) ?? false;
    }
    const { callee } = piece.kind === 'value' ? file.facts.pieces[piece.parent]! : piece;
    if (!callee) return false;
    if ('path' in callee) return this.#isPureCall(file, callee.path, count + callee.given, depth);
    if (count % PARTIAL !== callee.arity) return count % PARTIAL < callee.arity;
    if (!this.#bodies.has(node)) {
      // A function that calls itself may never return.
      this.#bodies.set(node, false);
      this.#bodies.set(node, this.isPure(file, callee.effect, depth));
    }
    return this.#bodies.get(node)!;
  }

  isPure(file: File, effect: Effect | undefined, depth = 0): boolean {
    if (effect === undefined || effect === true) return effect === undefined;
    for (let i = 0; i < effect.length; i += 2)
      if (!this.#isPureCall(file, effect[i] as PathId, effect[i + 1]!, depth)) return false;
    return true;
  }
}
