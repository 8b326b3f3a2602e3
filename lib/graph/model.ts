// The keep-graph of a program, with what was learnt while it was built.
import type { Bytes } from '../collections.ts';
import type { Stanza } from '../dune/index.ts';
import type { NodeId, Program, Text } from '../program/index.ts';
import type { Outside, Resolver } from '../resolve/index.ts';
import type { Arguments } from './arguments.ts';
import type { LibraryEntry } from './libraries.ts';
import type { Parameters } from './parameters.ts';
import type { Reshaping } from './reshaping.ts';
import type { Graph } from './graph.ts';
import type { Matches } from './matching.ts';
import type { Members } from './member-edges.ts';
import type { RequestReason, RootCause } from './reasons.ts';
import type { TextUsers } from './text-users.ts';
import type { UnitReferences } from './unit-references.ts';

/** What every step of `build.ts` works on. Steps add to the graph, and return all else that they learn. */
export interface Basis {
  readonly program: Program;
  readonly graph: Graph;
  readonly resolver: Resolver;
}

/** 1 for each piece that cannot be cut. */
export type Frozen = Readonly<Bytes<NodeId>>;

/** A node that is to be kept, although it may be dead, for as long as `gate` stays. */
export interface Request {
  readonly node: NodeId;
  readonly gate: NodeId;
  readonly reason: RequestReason;
}

/** Why a node stays. Roots are added in this order, so a node has the first level that reaches it. */
export const Level = { dead: 0, program: 1, api: 2, tests: 3, kept: 4 } as const;

export interface Root {
  readonly node: NodeId;
  readonly level: number;
  readonly why: RootCause;
}

export interface Model extends Basis {
  readonly frozen: Frozen;
  readonly matches: Matches;
  readonly members: Members;
  readonly parameters: Parameters;
  readonly arguments: Arguments;
  /** With the instance variables. */
  readonly methods: readonly NodeId[];
  readonly off: Reshaping['off'];
  readonly entries: readonly LibraryEntry[];
  /** The private libraries whose top-level code stays only if something names one of their modules. */
  readonly onDemand: ReadonlySet<Stanza>;
  readonly texts: readonly Text[];
  /** With `(deprecate)`, what would go if the libraries were closed. */
  readonly unwanted: ReadonlySet<NodeId>;
  readonly textUsers: TextUsers;
  readonly roots: readonly Root[];
  readonly requests: readonly Request[];
  /** References that link a unit, and those that `ocamldep` sees within one stanza. */
  readonly links: UnitReferences;
  readonly dependencies: UnitReferences;
  readonly installedLinks: UnitReferences<Outside>;
  /** The items of signatures that code which we cannot see may implement. */
  readonly open: ReadonlySet<NodeId>;
  readonly warnings: readonly string[];
}
