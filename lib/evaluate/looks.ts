// What code outside the workspace can tell about the values that it is given: an `Exposure`.
import { type Code, FILE, isLocal, type PathId, type PieceId } from '../facts/index.ts';
import {
  Exposure,
  exposureByName,
  exposureOfInstalledPrimitive,
  isKnownToBePlain,
  plainName,
  standardExposure,
} from '../ocaml/index.ts';
import type { Look, InstalledCode } from '../summaries/index.ts';
import { Evaluator } from './evaluator.ts';
import { ARGUMENT, type Definition, type Found, type Frame, type Home } from './values.ts';

/** Whether a piece is another, or inside it. */
function isInside({ pieces }: Code, piece: PieceId, outer: PieceId): boolean {
  let at = piece;
  while (at > outer) at = pieces[at]!.parent;
  return at === outer;
}

function isOfParameter({ paths, pieces }: Code, index: PathId): boolean {
  let path = paths[index];
  while (path && path[0] >= 0) path = paths[path[0]];
  return path !== undefined && isLocal(path) && pieces[path[2]]?.kind === 'functor-parameter';
}

/** In place of a name: an item of what the workspace gives to a functor, which is looked at there. */
const OF_ARGUMENT = '()';

function exposureOfName(name: string | undefined): number {
  return name === undefined ? Exposure.all : name === OF_ARGUMENT ? 0 : exposureByName(name);
}

/** A definition, with what it exposes by itself and the others that it hands values to. */
interface Looker {
  exposure: number;
  readonly others: Looker[];
  /** Looks at its code, the first time that it is reached. */
  expand?: () => void;
}

export class Looks {
  readonly #lookers = new Map<Frame, Map<PieceId, Looker>>();
  readonly #totals = new Map<Looker, number>();

  constructor(private readonly evaluator: Evaluator) {}

  /** The definition behind a name. Where there is no code to read, the last name on the way stands for it. */
  definitionOf(start: Found): Definition | string | undefined {
    let name: string | undefined;
    let found = start;
    for (let depth = 0; found.kind === 'named' && depth < 100; depth++) {
      name = found.name;
      if (standardExposure(name) !== undefined) return name;
      found = found.find();
    }
    return found.kind === 'definition' ? found : found === ARGUMENT ? OF_ARGUMENT : name;
  }

  #addPath(looker: Looker, frame: Frame, path: PathId, isToContainer = false): void {
    const definition = this.definitionOf(this.evaluator.find(frame, path));
    if (typeof definition === 'object') {
      if (!definition.frame.home.file) looker.others.push(this.#looker(definition));
    } else if (definition === undefined) {
      if (!isOfParameter(frame.home.code, path)) looker.exposure |= Exposure.all;
    } else if (!isToContainer || plainName(definition) !== 'Obj.magic')
      looker.exposure |= exposureOfName(definition);
  }

  #addLooks(looker: Looker, frame: Frame, looks: readonly Look[]): void {
    const { code, unit } = frame.home as Home & { unit: string };
    for (const { path, isToContainer } of looks)
      if (path !== undefined) this.#addPath(looker, frame, path, isToContainer);
    if (looks.every(({ path }) => path !== undefined)) return;
    // What it packs may be unpacked anywhere in its unit, or handed on.
    if (!isKnownToBePlain(unit)) looker.exposure |= Exposure.compared;
    this.#addLooks(
      looker,
      frame,
      code.looks.filter(({ on, path }) => on === 'hidden' && path !== undefined),
    );
  }

  #expand(looker: Looker, definition: Definition): void {
    const { frame, piece } = definition;
    const code = frame.home.code as InstalledCode;
    const { kind, term } = code.pieces[piece]!;
    if (code.casts.includes(piece)) return;
    const primitive = kind === 'external' ? code.terms()[term!] : undefined;
    if (primitive?.[0] === 'primitive')
      return void (looker.exposure |= exposureOfInstalledPrimitive(primitive[1]));
    let whole = piece;
    while (kind === 'value' && code.pieces[whole]!.kind !== 'binding' && whole !== FILE)
      whole = code.pieces[whole]!.parent;
    // Any type in a functor may be made of its argument's.
    const counts = ({ holder, on }: Look): boolean =>
      (kind === 'module' || on !== 'fixed') && isInside(code, holder, whole);
    this.#addLooks(looker, frame, code.looks.filter(counts));
    const functors = code.modules.flatMap((module) =>
      module.kind === 'apply' && isInside(code, module.owner, whole) ? module.functor : [],
    );
    for (const id of kind === 'module' ? [code.pieces[piece]!.module!, ...functors] : functors) {
      const module = code.modules[id]!;
      if (module.kind === 'path') this.#addPath(looker, frame, module.path);
    }
  }

  #looker(definition: Definition): Looker {
    const { frame, piece } = definition;
    if (!this.#lookers.has(frame)) this.#lookers.set(frame, new Map());
    const lookers = this.#lookers.get(frame)!;
    if (!lookers.has(piece)) {
      const looker: Looker = { exposure: 0, others: [], expand: () => this.#expand(looker, definition) };
      lookers.set(piece, looker);
    }
    return lookers.get(piece)!;
  }

  /** Of a polymorphic value or a functor that is installed. */
  exposureOf(definition: Definition | string | undefined): number {
    if (typeof definition !== 'object') return exposureOfName(definition);
    const start = this.#looker(definition);
    if (!this.#totals.has(start)) {
      let total = 0;
      const reached = new Set([start]);
      for (const looker of reached) {
        looker.expand?.();
        looker.expand = undefined;
        total |= looker.exposure;
        if (total === Exposure.all) break;
        for (const other of looker.others) reached.add(other);
      }
      this.#totals.set(start, total);
    }
    return this.#totals.get(start)!;
  }
}
