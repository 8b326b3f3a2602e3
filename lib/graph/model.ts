import type { Choice } from '../facts/index.ts';
import type { File, Program, Unit } from '../program/index.ts';
import { Resolver } from '../resolve/index.ts';
import { Graph } from './graph.ts';

/** One side of a signature match: the item on the other side, while the match is there to stay. */
interface Counterpart {
  readonly node: number;
  readonly gate: number;
  /** Its name, when it is outside the workspace. */
  readonly outside?: string;
}

/** A node that is to be kept, although it may be dead, for as long as `gate` stays. */
interface Request {
  readonly node: number;
  readonly gate: number;
  readonly reason: string;
}

interface Root {
  readonly node: number;
  readonly level: number;
  /** What makes it a root, to follow its name in a sentence. */
  readonly why: string;
}

/** Where something that sees a type's layout, or reads all its fields, starts. */
interface Seed {
  readonly node: number;
  readonly gate: number;
  readonly exposure: number;
  readonly by: string;
}

/** The references from one unit to others: for each, the nodes that make them. */
type References = Map<Unit, Map<Unit, number[]>>;

/** The keep-graph of a program, with what was learnt while it was built. The stages of `build.ts` fill it. */
export class Model {
  readonly graph: Graph;
  readonly resolver: Resolver;
  /** 1 for each piece that cannot be cut. */
  readonly frozen: Uint8Array;
  readonly roots: Root[] = [];
  readonly requests: Request[] = [];
  readonly seeds: Seed[] = [];
  /** By the item of a signature, the items that implement it, and the reverse. */
  readonly providers = new Map<number, Counterpart[]>();
  readonly requirers = new Map<number, Counterpart[]>();
  /** By a constructor, a field or a `mutable`, the pieces that build, read or assign it. */
  readonly memberUsers = new Map<number, number[]>();
  /** Members that an equation repeats elsewhere. */
  readonly equated = new Set<number>();
  /** By an initialiser, an assignment or another such part, the members whose removal takes it along. */
  readonly dependsOn = new Map<number, readonly number[]>();
  /** The matches whose arms can go. */
  readonly choices: (readonly [File, Choice])[] = [];
  /** What code that we cannot see, outside the workspace or read as text, has the whole of. */
  readonly shown = new Set<number>();
  /** The units that have another version, which is read as text. */
  readonly varying = new Set<Unit>();
  /** The pieces whose evaluation may have an effect. */
  readonly effectful = new Set<number>();
  /** References that link a unit, and those that `ocamldep` sees within one stanza. */
  readonly links: References = new Map();
  readonly dependencies: References = new Map();
  /** For each program that is read as text, the units that it names. */
  readonly textUsers = new Map<string, Unit[]>();
  readonly warnings: string[] = [];

  constructor(readonly program: Program) {
    this.graph = new Graph(program.size);
    this.resolver = new Resolver(program, this.graph);
    this.frozen = new Uint8Array(program.size);
  }

  refer(references: References, from: Unit, to: Unit | undefined, node: number): void {
    if (!to || to === from) return;
    let targets = references.get(from);
    if (!targets) references.set(from, (targets = new Map<Unit, number[]>()));
    const nodes = targets.get(to);
    if (!nodes) targets.set(to, [node]);
    else if (nodes[nodes.length - 1] !== node) nodes.push(node);
  }
}

/** Why a node stays. Roots are added in this order, so a node has the first level that reaches it. */
export const Level = { dead: 0, program: 1, api: 2, tests: 3, kept: 4 } as const;
