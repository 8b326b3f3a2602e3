// Resolves paths across units, and evaluates modules to their shapes.
import { isAbsolute } from 'node:path';
import { installedFolders, type Stanza } from '../dune/index.ts';
import {
  type Constraint,
  isApplied,
  isLocal,
  keyOf,
  type Module,
  type ModuleId,
  type PathId,
  type PieceId,
  UNIT,
} from '../facts/index.ts';
import { type File, type NodeId, nodeOf, pieceIn, Program, ROOT, type Unit } from '../program/index.ts';
import type { Shelf } from '../summaries/index.ts';
import { Installed } from './installed.ts';
import { DIRECT, type Entry, type Expanded, included, type Outside, type Shape, UNKNOWN } from './shapes.ts';
import { UnitFinder } from './units.ts';

/** Where a path leads. */
interface Target {
  /** There is none when the path runs through a module of unknown shape. */
  readonly entry?: Entry;
  /** Keeps all that the path needs: the item, the modules before it, and the includes between them. */
  readonly node: NodeId;
  /** The unit that holds it at run time, once aliases are followed. */
  readonly unit?: Unit;
  /** In its place, the module or the item of an installed library. */
  readonly installed?: Outside;
  /** The first unit that the path goes through. */
  readonly head?: Unit;
}

/** Where the resolver puts what a path or a constraint needs. */
export interface Edges {
  node(): NodeId;
  /** `to` stays if `from` does. */
  edge(from: NodeId, to: NodeId): void;
}

/** A module is checked against a signature, for as long as `gate` stays. */
export interface Match {
  readonly provided: Shape;
  readonly required: Shape;
  readonly gate: NodeId;
  readonly file: File;
}

/** A `with type` constraint on an item. */
interface Refinement {
  readonly entry: Entry;
  readonly constraint: Constraint;
  readonly gate: NodeId;
  readonly file: File;
}

const NOTHING: Target = {
  entry: undefined,
  node: ROOT,
  unit: undefined,
  installed: undefined,
  head: undefined,
};

export class Resolver {
  /** What evaluating modules has turned up, for the matcher to work through. */
  readonly matches: Match[] = [];
  readonly refinements: Refinement[] = [];
  /** Parameters of functors, types of packages and virtual modules: whoever can name one can implement it. */
  readonly openSignatures: Shape[] = [];
  /** Each outside functor that is applied, by the node of the application. */
  readonly outsideApplications = new Map<NodeId, { readonly outside: Outside; readonly file: File }>();
  readonly installed: Installed;
  readonly #units: UnitFinder;
  readonly #visible = new Map<Stanza, Map<string, Target>>();
  /** What is known so far, by file and then by path or by module. */
  readonly #targets: readonly (Target | undefined)[][];
  readonly #shapes: readonly (Shape | undefined)[][];

  constructor(
    private readonly program: Program,
    private readonly graph: Edges,
    shelf: Shelf,
  ) {
    this.#targets = program.files.map(({ facts }) =>
      new Array<undefined>(facts.paths.length).fill(undefined),
    );
    this.#shapes = program.files.map(({ facts }) =>
      new Array<undefined>(facts.modules.length).fill(undefined),
    );
    const folders = [...program.facts.values()].flatMap(({ loadPath }) => loadPath);
    this.installed = new Installed(
      [...new Set(folders)].filter((folder) => isAbsolute(folder)),
      () => installedFolders(program.workspace),
      shelf,
    );
    this.#units = new UnitFinder(program);
  }

  unitTarget(stanza: Stanza, name: string): Target {
    if (!this.#visible.has(stanza)) this.#visible.set(stanza, new Map());
    const visible = this.#visible.get(stanza)!;
    if (!visible.has(name)) {
      const unit = this.#units.find(stanza, name);
      const entry = {
        node: unit?.node ?? ROOT,
        via: DIRECT,
        unit,
        outside: unit ? undefined : this.installed.unit(name),
      };
      visible.set(name, {
        entry,
        node: entry.node,
        unit,
        installed: entry.outside,
        head: unit?.implementation?.isWrapper ? undefined : unit,
      });
    }
    return visible.get(name)!;
  }

  /** The unit that an entry is only another name for, or for a part of. */
  aliased(entry: Entry | undefined): Unit | undefined {
    return this.aliasTarget(entry)?.unit;
  }

  aliasTarget(entry: Entry | undefined): Target | undefined {
    const file = entry?.file;
    if (!file) return undefined;
    const piece = file.facts.pieces[pieceIn(file, entry.node)];
    if (piece?.module === undefined || (piece.kind !== 'module' && piece.kind !== 'fixed')) return undefined;
    const module = file.facts.modules[piece.module];
    const isAlias = module?.kind === 'path' && file.facts.paths[module.path]?.[1][0] === 'm';
    return isAlias ? this.target(file, module.path) : undefined;
  }

  /** `include M` makes an alias of each module in `M`. */
  #includedAlias({ via }: Entry, key: string): Target | undefined {
    for (let i = key[0] === 'm' ? via.length - 1 : -1; i >= 0; i--) {
      const [file, piece] = [this.program.fileOf(via[i]!), this.program.pieceOf(via[i]!)];
      const included = piece?.kind === 'include' ? file!.facts.modules[piece.module] : undefined;
      // Only the include of a structure has a term.
      if (included?.kind !== 'path' || piece!.term === undefined) continue;
      const source = this.target(file!, included.path);
      const inner = source.entry && this.#step(source, this.child(this.shapeOf(source.entry), key), key);
      return (inner?.unit ?? inner?.installed) ? inner : undefined;
    }
    return undefined;
  }

  #step(from: Target, entry: Entry | undefined, key = ''): Target {
    let { node } = from;
    if (entry && (entry.node !== ROOT || entry.via.length > 0)) {
      if (node === ROOT && entry.via.length === 0) node = entry.node;
      else {
        node = this.graph.node();
        this.graph.edge(node, from.node);
        this.graph.edge(node, entry.node);
        for (let i = 0; i < entry.via.length; i++) this.graph.edge(node, entry.via[i]!);
      }
    }
    const alias = this.aliasTarget(entry) ?? (entry && this.#includedAlias(entry, key));
    const installed = alias ? alias.installed : from.installed && entry?.outside;
    const unit = alias?.unit ?? (installed ? undefined : from.unit);
    return {
      entry,
      node,
      unit,
      installed,
      head: from.head ?? (unit?.implementation?.isWrapper ? undefined : unit),
    };
  }

  #local(file: File, key: string, index: PieceId): Target {
    const piece = file.facts.pieces[index];
    if (!piece) return NOTHING;
    const node = nodeOf(file, index);
    if (piece.kind !== 'include' && piece.kind !== 'open' && piece.kind !== 'local-open') {
      return this.#step(NOTHING, { node, via: DIRECT, file });
    }
    return this.#step({ ...NOTHING, node }, this.child(this.shape(file, piece.module), key));
  }

  #resolve(file: File, index: PathId): Target {
    const path = file.facts.paths[index];
    if (!path) return NOTHING;
    if (path[0] === UNIT) return this.unitTarget(file.unit.stanza, path[1].slice(1));
    if (isLocal(path)) return this.#local(file, path[1], path[2]);
    if (!isApplied(path)) {
      const parent = this.target(file, path[0]);
      return this.#step(parent, parent.entry && this.child(this.shapeOf(parent.entry), path[1]), path[1]);
    }
    const [functor, argument] = [this.target(file, path[2]), this.target(file, path[3])];
    const node = this.graph.node();
    this.graph.edge(node, functor.node);
    this.graph.edge(node, argument.node);
    const shape = this.#apply(file, node, this.shapeOf(functor.entry), this.shapeOf(argument.entry));
    return {
      entry: { node, via: DIRECT, shape },
      node,
      unit: functor.unit,
      installed: undefined,
      head: functor.head,
    };
  }

  target(file: File, path: PathId): Target {
    if (path < 0) return NOTHING;
    const targets = this.#targets[file.index]!;
    const known = targets[path];
    if (known) return known;
    // Recursive modules can ask for a path while it is being resolved.
    targets[path] = NOTHING;
    return (targets[path] = this.#resolve(file, path));
  }

  child(shape: Shape, key: string): Entry | undefined {
    if (shape.kind === 'outside') return this.installed.entry(shape, key);
    return shape.kind === 'items' ? shape.entries.get(key) : undefined;
  }

  expand(shape: Shape): Expanded {
    return shape.kind === 'outside' ? this.installed.expand(shape) : shape;
  }

  /** What other units see of a unit. */
  unitShape(unit: Unit): Shape {
    const file = (unit.interface ?? unit.implementation)!;
    return this.shape(file, file.facts.top);
  }

  shapeOf(entry: Entry | undefined): Shape {
    if (entry?.shape ?? entry?.outside) return (entry.shape ?? entry.outside)!;
    if (entry?.unit) return this.unitShape(entry.unit);
    const module = entry?.file?.facts.pieces[pieceIn(entry.file, entry.node)]?.module;
    return module === undefined ? UNKNOWN : this.shape(entry!.file!, module);
  }

  #instantiate(shape: Shape): Shape {
    if (shape.kind !== 'outside') return shape;
    const node = this.graph.node();
    this.graph.edge(ROOT, node);
    return { ...shape, node };
  }

  #apply(file: File, gate: NodeId, applied: Shape, argument: Shape | undefined): Shape {
    const instance =
      applied.kind === 'outside' && applied.node !== ROOT ? applied : this.#instantiate(applied);
    if (instance.kind === 'outside') this.outsideApplications.set(instance.node, { outside: instance, file });
    const functor = this.expand(instance);
    const required = functor.kind === 'functor' ? functor.parameter : UNKNOWN;
    if (argument && required) this.matches.push({ provided: argument, required, gate, file });
    return functor.kind === 'functor' ? functor.result : UNKNOWN;
  }

  #items(file: File, pieces: readonly PieceId[]): Shape {
    const entries = new Map<string, Entry>();
    let incomplete = false;
    for (const index of pieces) {
      const piece = file.facts.pieces[index]!;
      const node = nodeOf(file, index);
      if (piece.kind !== 'include') {
        const key = keyOf(piece);
        entries.set(key, { node, via: DIRECT, file, hides: entries.get(key) });
        continue;
      }
      const inner = this.expand(this.shape(file, piece.module));
      if (inner.kind !== 'items' || inner.incomplete) {
        incomplete = true;
        this.graph.edge(nodeOf(file, piece.parent), node);
      }
      if (inner.kind === 'items')
        for (const [key, entry] of inner.entries) entries.set(key, included(entry, node, entries.get(key)));
    }
    return { kind: 'items', entries, incomplete };
  }

  #constrain(file: File, gate: NodeId, shape: Shape, constraint: Constraint, keys: readonly string[]): Shape {
    const signature = this.expand(shape);
    const [key = '', ...deeper] = keys;
    const entry = signature.kind === 'items' ? signature.entries.get(key) : undefined;
    if (!entry || signature.kind !== 'items') return shape;
    for (const node of [entry.node, ...entry.via]) this.graph.edge(gate, node);
    const entries = new Map(signature.entries);
    if (deeper.length > 0)
      entries.set(key, {
        ...entry,
        shape: this.#constrain(file, gate, this.shapeOf(entry), constraint, deeper),
      });
    else if (constraint.module === undefined) {
      this.refinements.push({ entry, constraint, gate, file });
      if (constraint.equals !== undefined)
        entries.set(key, { ...entry, equals: { file, path: constraint.equals } });
    } else {
      const [provided, required] = [this.shape(file, constraint.module), this.shapeOf(entry)];
      if (key[0] === 'm' || required !== UNKNOWN) this.matches.push({ provided, required, gate, file });
      if (key[0] === 's') this.matches.push({ provided: required, required: provided, gate, file });
      entries.set(key, { ...entry, shape: provided });
    }
    if (deeper.length === 0 && constraint.removes) entries.delete(key);
    return { ...signature, entries };
  }

  /** The signature of a package type, through any abbreviations of it. */
  #package(file: File, path: PathId, depth: number): Shape {
    const { entry } = this.target(file, path);
    if (file.facts.paths[path]?.[1][0] === 's') return this.#instantiate(this.shapeOf(entry));
    if (entry?.equals && depth <= 50) return this.#package(entry.equals.file, entry.equals.path, depth + 1);
    const equals = entry?.file?.facts.pieces[pieceIn(entry.file, entry.node)]?.equals;
    return equals === undefined || depth > 50 ? UNKNOWN : this.#package(entry!.file!, equals, depth + 1);
  }

  #evaluate(file: File, module: Module): Shape {
    switch (module.kind) {
      case 'items':
        return this.#items(file, module.pieces);
      case 'path': {
        const shape = this.shapeOf(this.target(file, module.path).entry);
        return file.facts.paths[module.path]?.[1][0] === 's' ? this.#instantiate(shape) : shape;
      }
      case 'functor': {
        const parameter = module.parameter === undefined ? undefined : this.shape(file, module.parameter);
        if (parameter) this.openSignatures.push(parameter);
        return { kind: 'functor', parameter, result: this.shape(file, module.body) };
      }
      case 'apply': {
        const argument = module.argument === undefined ? undefined : this.shape(file, module.argument);
        return this.#apply(file, nodeOf(file, module.owner), this.shape(file, module.functor), argument);
      }
      case 'constraint':
        // The module itself is evaluated later, since in a `module rec` it may lead back to here.
        return this.shape(file, module.type);
      case 'with': {
        const base = this.shape(file, module.type);
        const start = base.kind === 'outside' && base.node === ROOT ? this.#instantiate(base) : base;
        const gate = nodeOf(file, module.owner);
        return module.constraints.reduce(
          (shape, constraint) => this.#constrain(file, gate, shape, constraint, constraint.keys),
          start,
        );
      }
      case 'package': {
        const shape = this.#package(file, module.path, 0);
        this.openSignatures.push(shape);
        return shape;
      }
      case 'unknown':
        return UNKNOWN;
    }
  }

  shape(file: File, module: ModuleId): Shape {
    const shapes = this.#shapes[file.index]!;
    const known = shapes[module];
    if (known) return known;
    shapes[module] = UNKNOWN;
    return (shapes[module] = this.#evaluate(file, file.facts.modules[module]!));
  }
}
