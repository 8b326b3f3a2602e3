// Finds the values of terms and paths. What it cannot follow is unknown, and calling that may do anything.
import {
  isApplied,
  isLocal,
  keyOf,
  NO_TERM,
  type PathId,
  type PieceId,
  type Term,
  type TermId,
  UNIT,
} from '../facts/index.ts';
import type { Model } from '../graph/index.ts';
import { listedBehaviour, primitiveBehaviour } from '../ocaml/index.ts';
import { type File, type NodeId, nodeOf, pieceIn, qualifiedName } from '../program/index.ts';
import { nameTest, type Outside } from '../resolve/index.ts';
import { codeOf } from '../summaries/index.ts';
import {
  ARGUMENT,
  type Closure,
  type Found,
  type Frame,
  type Home,
  INERT,
  type Known,
  named,
  type Named,
  newFrame,
  OWN,
  UNKNOWN_VALUE,
  type Value,
  VOUCHED,
} from './values.ts';

/** A chain of definitions that is longer than this is not followed. */
const MAX_DEPTH = 200;

/** A function with exactly its arguments, and those that are left for its result. */
interface Application {
  readonly callee: Value;
  readonly given: readonly Value[];
  readonly rest: readonly Value[];
  /** It has too few. */
  readonly isPartial: boolean;
}

export class Evaluator {
  readonly #roots = new Map<File, Frame>();
  readonly #units = new Map<string, Named>();
  readonly #provided = new Map<NodeId, Value>();
  readonly #numbers = new Map<Value, number>();
  readonly #evaluating = new Set<Closure['term']>();
  #depth = 0;

  readonly #pure: readonly ((name: string) => boolean)[];

  constructor(readonly model: Model) {
    this.#pure = model.program.workspace.settings.pure.map(nameTest);
  }

  /** The frame of a file, as other code finds it: already evaluated. */
  root(file: File): Frame {
    let frame = this.#roots.get(file);
    if (!frame) this.#roots.set(file, (frame = newFrame({ code: file.facts, file }, 0, undefined, false)));
    return frame;
  }

  #installed(unit: string): Named {
    if (!this.#units.has(unit)) {
      const find = (): Value => {
        const summary = this.model.resolver.installed.summary(unit);
        if (!summary) return UNKNOWN_VALUE;
        const code = codeOf(summary);
        return { kind: 'structure', frame: newFrame({ code, unit }, 0, undefined, false), module: code.top };
      };
      this.#units.set(unit, named(unit, undefined, find));
    }
    return this.#units.get(unit)!;
  }

  #unit({ file: user }: Home, name: string): Value {
    const unit = user && this.model.resolver.unitTarget(user.unit.stanza, name).unit;
    if (!unit) return this.#installed(name);
    const file = unit.implementation;
    // Which implementation of a virtual module is linked is not known here.
    if (!file || (unit.stanza.implements !== undefined && user.unit.stanza !== unit.stanza))
      return UNKNOWN_VALUE;
    return { kind: 'structure', frame: this.root(file), module: file.facts.top };
  }

  /** Whether a piece may be other code on another platform, or in another branch of the preprocessor. */
  #varies({ file }: Home, index: PieceId): boolean {
    if (!file) return false;
    if (this.model.textUsers.varying.has(file.unit)) return true;
    const isWritten =
      file.editable && file.origin!.rewritten && file.facts.pieces[index]!.derivedFrom === undefined;
    return isWritten && this.model.frozen[nodeOf(file, index)] === 1;
  }

  valueOf(found: Found): Value {
    if (found.kind !== 'definition') return found;
    const { frame, piece } = found;
    const { term } = frame.home.code.pieces[piece] ?? {};
    return term === undefined || this.#varies(frame.home, piece) ? UNKNOWN_VALUE : this.evaluate(frame, term);
  }

  item(module: Value, key: string): Found {
    if (module.kind === 'named') {
      if (!module.items.has(key)) {
        const find = (): Found => this.item(this.valueOf(module.find()), key);
        module.items.set(key, named(`${module.name}.${key.slice(1)}`, module.argument, find));
      }
      return module.items.get(key)!;
    }
    if (module.kind !== 'structure') return module === ARGUMENT ? ARGUMENT : UNKNOWN_VALUE;
    const { frame } = module;
    const { modules, pieces } = frame.home.code;
    const items = modules[module.module]!;
    const gives = (index: PieceId): boolean => {
      const piece = pieces[index]!;
      return piece.kind === 'include' ? piece.brings?.includes(key) === true : keyOf(piece) === key;
    };
    const piece = items.kind === 'items' ? items.pieces.findLast(gives) : undefined;
    return piece === undefined ? UNKNOWN_VALUE : this.#boundBy(frame, piece, key);
  }

  #boundBy(frame: Frame, piece: PieceId, key: string): Found {
    const definition = { kind: 'definition', frame, piece } as const;
    const kind = frame.home.code.pieces[piece]?.kind;
    if (kind !== 'include' && kind !== 'open' && kind !== 'local-open')
      return kind ? definition : UNKNOWN_VALUE;
    return this.#deeper(() => this.item(this.valueOf(definition), key));
  }

  find(frame: Frame, index: PathId): Found {
    const path = frame.home.code.paths[index];
    if (!path || isApplied(path)) return UNKNOWN_VALUE;
    if (path[0] === UNIT) return this.#unit(frame.home, path[1].slice(1));
    if (isLocal(path)) return this.#boundBy(frame, path[2], path[1]);
    return this.item(this.valueOf(this.find(frame, path[0])), path[1]);
  }

  /** Nothing is known of the arguments of the functors on the way. */
  findOutside({ keys: [unit = '', ...keys] }: Outside): Found {
    return keys.reduce<Found>(
      (found, key) =>
        key === '()'
          ? this.result(this.valueOf(found), [ARGUMENT], false)
          : this.item(this.valueOf(found), key),
      this.#installed(unit.slice(1)),
    );
  }

  /** The item of a signature is one of those that implement it, where we know them all. */
  #implementations(node: NodeId): Value {
    const { program, matches, open } = this.model;
    const file = program.fileOf(node);
    if (!file || open.has(node) || this.#varies(this.root(file).home, pieceIn(file, node)))
      return UNKNOWN_VALUE;
    if (!program.pieceOf(node)!.declared)
      return this.valueOf({ kind: 'definition', frame: this.root(file), piece: pieceIn(file, node) });
    if (!this.#provided.has(node)) {
      this.#provided.set(node, UNKNOWN_VALUE);
      const options = matches.providers
        .get(node)
        ?.map(({ node, outside }) =>
          outside ? this.valueOf(this.findOutside(outside)) : this.#implementations(node),
        );
      if (options) this.#provided.set(node, { kind: 'either', options });
    }
    return this.#provided.get(node)!;
  }

  /** Whether the settings say that calling a value has no effect. */
  #isVouchedFor(file: File, path: PathId): boolean {
    const { entry } = this.model.resolver.target(file, path);
    const name =
      entry?.outside?.name ?? (entry?.file && qualifiedName(entry.file, pieceIn(entry.file, entry.node)));
    const spellings = name === undefined ? [] : [name, name.replaceAll('__', '.').replace(/^Stdlib\./, '')];
    return (
      file.facts.paths[path]![1][0] === 'v' && spellings.some((each) => this.#pure.some((test) => test(each)))
    );
  }

  #path(frame: Frame, path: PathId): Value {
    if (this.#pure.length > 0 && frame.home.file && this.#isVouchedFor(frame.home.file, path)) return VOUCHED;
    const value = this.valueOf(this.find(frame, path));
    const { file, code } = frame.home;
    if (value !== UNKNOWN_VALUE || !file || code.paths[path]![1][0] !== 'v') return value;
    const { entry } = this.model.resolver.target(file, path);
    return entry?.file && this.model.program.pieceOf(entry.node)!.declared
      ? this.#implementations(entry.node)
      : value;
  }

  #compute(frame: Frame, term: Term): Value {
    switch (term[0]) {
      case 'path':
        return this.#path(frame, term[1]);
      case 'primitive':
        return { kind: 'known', behaviour: primitiveBehaviour(term[1], term[2]) };
      case 'flat': {
        const value = this.#callable(this.evaluate(frame, term[1]));
        return value.kind === 'known' ? { ...value, isFlat: true } : value;
      }
      case 'parameter':
      case 'bound': {
        let outer = frame;
        while (outer.level > term[1]) outer = outer.parent!;
        if (term[0] === 'bound') return this.evaluate(outer, term[2]);
        return (outer.level === term[1] ? outer.given[term[2]] : undefined) ?? UNKNOWN_VALUE;
      }
      case 'function':
        return { kind: 'closure', term, frame, calls: new Map() };
      case 'call':
        return this.result(...this.operands(frame, term), frame.isOwn);
      case 'structure':
        return { kind: 'structure', frame, module: term[1] };
      case 'new':
        return frame.isOwn ? OWN : UNKNOWN_VALUE;
      case 'inert':
        return INERT;
    }
  }

  #deeper<T extends Found>(find: () => T): T | typeof UNKNOWN_VALUE {
    if (this.#depth >= MAX_DEPTH) return UNKNOWN_VALUE;
    this.#depth++;
    const found = find();
    this.#depth--;
    return found;
  }

  evaluate(frame: Frame, term: TermId): Value {
    if (term === NO_TERM) return UNKNOWN_VALUE;
    let value = frame.values.get(term);
    if (!value) {
      frame.values.set(term, UNKNOWN_VALUE);
      value = this.#deeper(() => this.#compute(frame, frame.home.code.terms()[term]!));
      frame.values.set(term, value);
    }
    return value;
  }

  operands(
    frame: Frame,
    [, callee, ...given]: Extract<Term, readonly ['call', ...unknown[]]>,
  ): [Value, Value[]] {
    return [this.evaluate(frame, callee), given.map((term) => this.evaluate(frame, term))];
  }

  #callable(start: Value): Value {
    let value = start;
    for (let depth = 0; value.kind === 'named'; depth++) {
      const behaviour = listedBehaviour(value.name);
      if (behaviour) return { kind: 'known', behaviour, named: value };
      value = depth < MAX_DEPTH ? this.valueOf(value.find()) : UNKNOWN_VALUE;
    }
    return value;
  }

  /** Matches some arguments with the parameters of a function. */
  application(value: Value, all: readonly Value[]): Application {
    const callee = this.#callable(value);
    if (callee.kind === 'partial') return this.application(callee.callee, [...callee.given, ...all]);
    const arity =
      callee.kind === 'closure'
        ? callee.term[2]
        : callee.kind === 'known'
          ? callee.behaviour.parameters.length
          : all.length;
    if (callee.kind === 'known' && callee.behaviour.result === 'called' && all.length >= arity) {
      const at = callee.behaviour.parameters.indexOf(1);
      return this.application(all[at]!, all.toSpliced(at, 1));
    }
    return { callee, given: all.slice(0, arity), rest: all.slice(arity), isPartial: all.length < arity };
  }

  /** The frame of a call. Calls with the same arguments share one, which is how recursion is seen. */
  frameOf({ term, frame, calls }: Closure, given: readonly Value[], isOwn: boolean): Frame {
    let key = isOwn ? 'own' : '';
    for (const value of given) {
      if (!this.#numbers.has(value)) this.#numbers.set(value, this.#numbers.size);
      key += ` ${this.#numbers.get(value)}`;
    }
    let call = calls.get(key);
    if (!call) calls.set(key, (call = newFrame(frame.home, term[1], frame, isOwn, given)));
    return call;
  }

  #resultOfKnown({ behaviour, named: functor }: Known, given: readonly Value[], isOwn: boolean): Value {
    switch (behaviour.result) {
      case 'new':
        return isOwn ? OWN : UNKNOWN_VALUE;
      case 'first':
        return given[0]!;
      case 'inert':
        return INERT;
      case 'instance':
        return named(`${functor!.name}()`, given[0], () =>
          this.result(this.valueOf(functor!.find()), given, false),
        );
      default:
        return UNKNOWN_VALUE;
    }
  }

  #resultOfClosure(closure: Closure, given: readonly Value[], isOwn: boolean): Value {
    const { term } = closure;
    if (term[4] === NO_TERM || this.#evaluating.has(term)) return UNKNOWN_VALUE;
    this.#evaluating.add(term);
    const result = this.evaluate(this.frameOf(closure, given, isOwn), term[4]);
    this.#evaluating.delete(term);
    return result;
  }

  result(value: Value, all: readonly Value[], isOwn: boolean): Value {
    const { callee, given, rest, isPartial } = this.application(value, all);
    if (callee.kind === 'either')
      return { kind: 'either', options: callee.options.map((option) => this.result(option, given, isOwn)) };
    if (callee.kind !== 'closure' && callee.kind !== 'known') return callee === INERT ? INERT : UNKNOWN_VALUE;
    if (isPartial) return { kind: 'partial', callee, given };
    const result =
      callee.kind === 'known'
        ? this.#resultOfKnown(callee, given, isOwn)
        : this.#resultOfClosure(callee, given, isOwn);
    return rest.length === 0 ? result : this.#deeper(() => this.result(result, rest, isOwn));
  }
}
