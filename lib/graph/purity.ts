// Whether evaluating some code can be left out: it changes nothing, raises nothing and ends.
import { type Effect, PARTIAL } from '../facts/index.ts';
import { isPureOutside } from '../ocaml/index.ts';
import type { File } from '../program/index.ts';
import type { Shape } from '../resolve/index.ts';
import type { Model } from './model.ts';

/** A chain of calls longer than this is taken to have an effect. */
const MAX_DEPTH = 100;

export class Purity {
  readonly #bodies = new Map<number, boolean>();
  /** The items of signatures whose implementations we may not all know. */
  readonly #open = new Set<number>();

  constructor(private readonly model: Model) {
    const shapes = new Set<Shape>(model.resolver.openSignatures);
    for (const shape of shapes) {
      if (shape.kind === 'functor') shapes.add(shape.result);
      if (shape.kind !== 'items') continue;
      for (const entry of shape.entries.values()) {
        if (model.shown.has(entry.node)) this.#open.add(entry.node);
        shapes.add(model.resolver.shapeOf(entry));
      }
    }
  }

  #isPureCall(file: File, path: number, count: number, depth: number): boolean {
    const { entry } = this.model.resolver.target(file, path);
    if (entry?.outside) return isPureOutside(entry.outside.name, count);
    return entry !== undefined && this.#isPureApplied(entry.node, count, depth + 1);
  }

  #isPureApplied(node: number, count: number, depth: number): boolean {
    const { program, providers } = this.model;
    const [file, piece] = [program.fileOf(node), program.pieceOf(node)];
    if (!file || !piece || depth > MAX_DEPTH || this.#open.has(node)) return false;
    // What is pure here may not be on another platform, or in another branch of the preprocessor.
    if (
      this.model.varying.has(file.unit) ||
      (file.origin?.rewritten && file.editable && this.model.frozen[node])
    )
      return false;
    if (piece.kind === 'external') return count >= PARTIAL;
    if (piece.declared) {
      const isPureOne = ({ node, outside }: { node: number; outside?: string }): boolean =>
        outside === undefined ? this.#isPureApplied(node, count, depth + 1) : isPureOutside(outside, count);
      return providers.get(node)?.every(isPureOne) ?? false;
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
      if (!this.#isPureCall(file, effect[i]!, effect[i + 1]!, depth)) return false;
    return true;
  }
}
