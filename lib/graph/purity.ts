// Whether evaluating some code can be left out: it changes nothing, raises nothing and ends.
import { PARTIAL } from '../facts/effects.ts';
import type { Effect } from '../facts/facts.ts';
import { isPure, plainName } from '../facts/stdlib.ts';
import type { Model } from './model.ts';
import type { File } from './program.ts';
import type { Shape } from './shapes.ts';

/** A chain of calls longer than this is taken to have an effect. */
const MAX_DEPTH = 100;

/** What ppx_inline_test and its kin put at the top and the bottom of every file. */
const BOOKKEEPING =
  /^Ppx_(inline_test_lib|bench_lib|expect_runtime|module_timer_runtime)\b.*\.((un)?set\w*|record_\w+)$|^Expect_test_collector\.Current_file\./;

/** Building a regular expression with ocaml-re's combinators only allocates. */
const REGULAR_EXPRESSION =
  /^Re\.(compile|str|char|seq|alt|rep|rep1|opt|group|no_case|set|rg|compl|diff|inter|whole_string)$/;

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

  #isPureOutside(name: string, count: number): boolean {
    const standard = plainName(name);
    return standard === undefined
      ? BOOKKEEPING.test(name) || REGULAR_EXPRESSION.test(name)
      : count >= PARTIAL || isPure(standard);
  }

  #isPureCall(file: File, path: number, count: number, depth: number): boolean {
    const { entry } = this.model.resolver.target(file, path);
    if (entry?.outside) return this.#isPureOutside(entry.outside.name, count);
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
        outside === undefined
          ? this.#isPureApplied(node, count, depth + 1)
          : this.#isPureOutside(outside, count);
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
