// Which types are seen by code that names none of their members: comparison, hashing, Marshal and C.
// An exposure flows from a type to those inside it, and from a polymorphic function to its instances.
import { append } from '../collections.ts';
import { companionsOf, type Stanza } from '../dune/index.ts';
import { type Definition, knowledgeOf } from '../evaluate/index.ts';
import {
  FILE,
  type Instance,
  isMakeUp,
  type PathId,
  TYPE_BLOCK,
  TYPE_BOXED,
  TYPE_EXCEPTION,
  TYPE_HIDDEN,
  TYPE_TEXT,
  TYPE_VARIABLE,
} from '../facts/index.ts';
import type { Model, Observer } from '../graph/index.ts';
import {
  Exposure,
  exposureOfPrimitive,
  exposuresOfMark,
  makeUpOf,
  plainName,
  SHALLOW,
  standardExposure,
} from '../ocaml/index.ts';
import {
  type File,
  membersOf,
  type NodeId,
  nodeOf,
  pieceIn,
  piecesOfKind,
  qualifiedName,
  ROOT,
  variablesOf,
} from '../program/index.ts';
import { DIRECT, type Outside } from '../resolve/index.ts';
import { Liveness } from './liveness.ts';
import { memberTypes } from './member-types.ts';

/** What can be exposed: a declaration, or one of the `TYPE_` marks, each of which stands for many types. */
type Holder = NodeId | PathId;

function isNode(holder: Holder): holder is NodeId {
  return holder >= 0;
}

interface Types {
  readonly file: File;
  readonly types: readonly PathId[];
  /** The piece that they are written in, and the module-level piece around that. */
  readonly gate?: NodeId;
  readonly holder?: NodeId;
}

/** The types that gain whatever exposure a node has, while the gate stays. */
interface Flow extends Types {
  readonly gate: NodeId;
}

interface Start extends Flow {
  readonly exposure: number;
  readonly by: Observer;
}

/** Whether an item is that of a module type, so that nothing says whose code it is. */
function isDeclaredOnly({ keys }: Outside): boolean {
  return keys.some((key) => key[0] === 's');
}

function exposureOfDeclared({ name }: Outside): number {
  return standardExposure(name) ?? Exposure.compared;
}

/** What the values of an outside type, or of the `t` of an outside module, may be made of. */
function makeUpOfOutside({ name, keys }: Outside): readonly PathId[] {
  const standard = plainName(keys.at(-1)![0] === 't' ? name : `${name}.t`);
  return standard === undefined ? [TYPE_TEXT, TYPE_BLOCK, TYPE_BOXED] : [makeUpOf(standard) ?? []].flat();
}

export class Exposures {
  /** For each exposed node, its exposures, and for each of those, what does the seeing. */
  readonly exposed = new Map<Holder, Map<number, Observer>>();
  /** The items of first-class modules that are exposed. */
  readonly packed = new Map<NodeId, { readonly exposure: number; readonly by: Observer }>();
  /** The nodes at which the garbage collector is watched. */
  readonly watchers = new Map<NodeId, { readonly by: Observer; readonly stanza: Stanza }>();
  readonly #flows = new Map<Holder, Flow[]>();
  /** Steps that wait for their gate to come alive. */
  #pending: (readonly [gate: NodeId, step: () => void])[] = [];
  readonly #queue: (readonly [node: Holder, exposure: number, by: Observer])[] = [];

  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
  ) {
    const { program, resolver } = model;
    for (const file of program.files) {
      for (const instance of file.facts.instances) this.#addInstance(file, instance);
      for (const piece of file.facts.marshalsClosures)
        this.#when(nodeOf(file, piece), () => this.#exposeAllBeside(file));
      for (const i of piecesOfKind(file, 'external')) {
        const { primitive, types = [] } = file.facts.pieces[i]!;
        const [gate, by] = [nodeOf(file, i), { kind: 'external', name: qualifiedName(file, i) } as const];
        this.#start({
          file,
          gate,
          types: [...types, TYPE_VARIABLE],
          holder: gate,
          exposure: exposureOfPrimitive(primitive!),
          by,
        });
      }
    }
    for (const { entry, constraint, gate, file } of resolver.refinements)
      append(this.#flows, entry.node, { file, gate, types: constraint.types ?? [] });
    for (const { node, gate, exposure, by } of model.textUsers.seeds)
      this.#when(gate, () => this.#expose(node, exposure, by));
    const { evaluator, looks } = knowledgeOf(model);
    const exposureOf = (outside: Outside): number =>
      isDeclaredOnly(outside)
        ? exposureOfDeclared(outside)
        : looks.exposureOf(looks.definitionOf(evaluator.findOutside(outside)));
    for (const [node, { outside, file }] of resolver.outsideApplications) {
      // A functor of several arguments is one definition.
      const keys = outside.keys.slice(0, outside.keys.findLastIndex((key) => key !== '()') + 1);
      const by = { kind: 'functor', name: outside.name } as const;
      this.#expose(node, this.#noted(file, node, exposureOf({ ...outside, keys }), by), by);
    }
    for (const [node, providers] of model.matches.providers) {
      for (const { gate, outside } of providers) {
        if (
          outside?.keys.at(-1)![0] !== 'v' ||
          !(program.pieceOf(node)?.types ?? [TYPE_VARIABLE]).some((type) => !isMakeUp(type))
        )
          continue;
        const by = { kind: 'implementation', name: outside.name } as const;
        this.#when(gate, () =>
          this.#when(node, () =>
            this.#exposeDeclaration(
              node,
              this.#noted(program.fileOf(node), node, exposureOf(outside), by),
              by,
            ),
          ),
        );
      }
    }
  }

  /** An instance of a value whose declaration is outside the workspace. Its definition may be anywhere. */
  #addOutside(flow: Flow, path: PathId, outside: Outside, first: readonly PathId[]): void {
    const { evaluator, looks } = knowledgeOf(this.model);
    const { file } = flow;
    const definition = looks.definitionOf(evaluator.find(evaluator.root(file), path));
    const standard = plainName(typeof definition === 'string' ? definition : outside.name);
    const own = typeof definition === 'object' ? definition.frame.home.file : undefined;
    if (own) return this.#addFlow(nodeOf(own, (definition as Definition).piece), flow);
    // What the workspace has matched with an outside signature shows in that signature's node.
    if (standard === undefined && outside.node !== ROOT) this.#addFlow(outside.node, flow);
    const isImplementedHere =
      definition === undefined && isDeclaredOnly(outside) && this.model.matches.providers.has(outside.node);
    const exposure = isImplementedHere
      ? exposureOfDeclared(outside)
      : looks.exposureOf(definition ?? (standard === undefined ? undefined : outside.name));
    const isOnFirst = standard !== undefined && !(exposure & (Exposure.layout | Exposure.collected));
    const by = { kind: 'call', name: standard ?? outside.name, file: file.path } as const;
    this.#exposeTypes(
      { ...flow, types: isOnFirst ? first : flow.types },
      this.#noted(file, flow.gate, exposure, by),
      by,
    );
  }

  /** No type says what a closure holds, so it may be anything in the programs that link a file. */
  #exposeAllBeside({ unit, path }: File): void {
    const { program } = this.model;
    const stanzas = companionsOf(program.workspace, unit.stanza);
    for (const { file, node } of memberTypes(program))
      if (stanzas.has(file.unit.stanza))
        this.#expose(node, Exposure.layout, { kind: 'call', name: 'Marshal.Closures', file: path });
  }

  /** Takes note of an exposure that starts at a node, and returns it. */
  #noted(file: File | undefined, node: NodeId, exposure: number, by: Observer): number {
    if (file && exposure & Exposure.collected) this.watchers.set(node, { by, stanza: file.unit.stanza });
    return exposure;
  }

  /** It may come late, when the node has some exposures already. */
  #addFlow(node: Holder, flow: Flow): void {
    append(this.#flows, node, flow);
    for (const [exposure, by] of this.exposed.get(node) ?? []) this.#exposeTypes(flow, exposure, by);
  }

  #addInstance(file: File, { owner, holder, path, into, first, rest = [] }: Instance): void {
    const flow = {
      file,
      gate: nodeOf(file, owner),
      holder: nodeOf(file, holder),
      types: rest.length > 0 ? [...first, ...rest] : first,
    };
    if (into !== undefined)
      return append(
        this.#flows,
        into < 0 ? into : (this.model.resolver.target(file, into).entry?.node ?? TYPE_HIDDEN),
        flow,
      );
    const entry = path === undefined ? undefined : this.model.resolver.target(file, path).entry;
    if (entry?.outside) {
      this.#when(flow.gate, () => this.#addOutside(flow, path!, entry.outside!, first));
    } else if (path !== undefined && !entry) {
      this.#start({ ...flow, exposure: Exposure.layout, by: { kind: 'unknown', file: file.path } });
    } else
      append(
        this.#flows,
        !entry || this.model.program.pieceOf(entry.node)?.local ? flow.holder : entry.node,
        flow,
      );
  }

  #when(gate: NodeId, step: () => void): void {
    if (this.live.has(gate)) step();
    else this.#pending.push([gate, step]);
  }

  #start(start: Start): void {
    this.#when(start.gate, () => this.#exposeTypes(start, start.exposure, start.by));
  }

  #expose(node: Holder, exposures: number, by: Observer): void {
    if (node === ROOT) return;
    let known = this.exposed.get(node);
    for (let exposure = 1; exposure <= exposures; exposure <<= 1) {
      if (!(exposures & exposure) || known?.has(exposure)) continue;
      if (!known) this.exposed.set(node, (known = new Map<number, Observer>()));
      known.set(exposure, by);
      this.#queue.push([node, exposure, by]);
    }
  }

  /** A variable may be the holder's, or that of an item of a module within it. */
  #exposeVariable({ file, gate, holder = ROOT }: Types, exposure: number, by: Observer): void {
    this.#expose(holder, exposure, by);
    const { pieces } = file.facts;
    for (
      let at = gate !== undefined && holder !== ROOT && gate > holder ? pieceIn(file, gate) : FILE;
      at !== FILE;
      at = pieces[at]!.parent
    ) {
      if (pieces[at]!.kind === 'binding' && pieces[variablesOf(file, at)[0] ?? FILE]!.kind === 'value')
        this.#expose(nodeOf(file, at), exposure, by);
    }
  }

  #exposeTypes(flow: Types, exposure: number, by: Observer): void {
    const { file, types } = flow;
    for (const type of exposure === 0 ? [] : types) {
      // Code that could not be read is not taken to watch every string and list in the program.
      if (isMakeUp(type))
        this.#expose(type, exposure === Exposure.all ? 0 : exposure & exposuresOfMark(type), by);
      else if (type === TYPE_HIDDEN || type === TYPE_EXCEPTION) this.#expose(type, exposure, by);
      else if (type === TYPE_VARIABLE) this.#exposeVariable(flow, exposure, by);
      else {
        const { entry } = this.model.resolver.target(file, type);
        if (entry && entry.node !== file.base) this.#expose(entry.node, exposure, by);
        else {
          // A locally abstract type acts as a variable. An existential, whose name has a `$`, may be anything packed.
          const [parent, key] = file.facts.paths[type]!;
          this.#exposeVariable(flow, exposure, by);
          if (entry ?? (parent >= 0 || key.includes('$'))) this.#expose(TYPE_HIDDEN, exposure, by);
        }
      }
    }
  }

  /** A polymorphic `compare` that is declared as `t -> t -> int` is instantiated by that declaration. */
  #exposeDeclaration(node: NodeId, exposure: number, by: Observer): void {
    const file = this.model.program.fileOf(node);
    this.#expose(node, exposure, by);
    if (file)
      this.#exposeTypes({ file, types: file.facts.pieces[pieceIn(file, node)]!.types ?? [] }, exposure, by);
  }

  /** A first-class module is a record of its items. */
  #followPacked(file: File, node: NodeId, exposure: number, by: Observer): void {
    const shape = this.model.resolver.shapeOf({ node, via: DIRECT, file });
    for (const [key, entry] of shape.kind === 'items' ? shape.entries : []) {
      if (!entry.file || key[0] === 't' || key[0] === 's') continue;
      for (const kept of [entry.node, ...entry.via])
        if (!this.packed.has(kept)) this.packed.set(kept, { exposure, by });
      if (key[0] === 'm') this.#expose(entry.node, exposure, by);
      else
        this.#exposeTypes(
          { file: entry.file, types: this.model.program.pieceOf(entry.node)!.types ?? [] },
          exposure,
          by,
        );
    }
  }

  #follow(node: Holder, exposure: number, by: Observer): void {
    const { program } = this.model;
    const { providers, requirers } = this.model.matches;
    for (const flow of this.#flows.get(node) ?? [])
      this.#when(flow.gate, () => this.#exposeTypes(flow, exposure, by));
    if (!isNode(node)) return;
    const [file, piece] = [program.fileOf(node), program.pieceOf(node)];
    if (piece?.kind === 'binding')
      for (const value of variablesOf(file!, pieceIn(file!, node)))
        this.#expose(nodeOf(file!, value), exposure, by);
    if (piece?.kind === 'value' || piece?.kind === 'external' || piece?.kind === 'class') {
      for (const { node: declared, gate } of requirers.get(node) ?? []) {
        this.#when(gate, () => this.#when(declared, () => this.#exposeDeclaration(declared, exposure, by)));
      }
    }
    if (piece?.kind === 'module-type' || piece?.kind === 'module')
      this.#followPacked(file!, node, exposure, by);
    else if (!piece || ['type', 'class', 'class-type'].includes(piece.kind)) {
      for (const { node: provided, gate, outside } of providers.get(node) ?? []) {
        const kind = program.pieceOf(provided)?.kind;
        if (kind === undefined || kind === 'type')
          this.#when(gate, () => this.#expose(provided, exposure, by));
        for (const mark of outside && exposure === Exposure.collected ? makeUpOfOutside(outside) : [])
          this.#when(gate, () => this.#expose(mark, exposure, by));
      }
      const members = file && !(exposure & SHALLOW) ? membersOf(file, pieceIn(file, node)).values() : [];
      for (const part of file ? [node, ...members] : []) {
        const { types } = program.pieceOf(part)!;
        if (types) this.#when(part, () => this.#exposeTypes({ file: file!, types }, exposure, by));
      }
    }
  }

  /** Follows exposures through all that is alive by now. */
  update(): void {
    const pending = this.#pending;
    this.#pending = [];
    for (const [gate, step] of pending) this.#when(gate, step);
    for (let i = 0; i < this.#queue.length; i++) this.#follow(...this.#queue[i]!);
    this.#queue.length = 0;
  }
}
