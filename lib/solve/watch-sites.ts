// The live code that watches the garbage collector, and what has to do with it.

import { append, remembered } from '../collections.ts';
import { companionsOf, type Stanza } from '../dune/index.ts';
import { knowledgeOf } from '../evaluate/index.ts';
import { FILE } from '../facts/index.ts';
import type { Observer } from '../graph/index.ts';
import { type File, isMember, isNamedItem, type NodeId, nodeOf, Program } from '../program/index.ts';
import { Exposures } from './exposure.ts';
import type { SolveState } from './keep-rule.ts';

/** Whether an edge may be a call. The others only keep a type, or what a piece stands in. */
function mayRun(program: Program, from: NodeId, to: NodeId): boolean {
  const [user, piece] = [program.pieceOf(from), program.pieceOf(to)];
  if (!piece) return true;
  if (user && program.parentOf(from) === to) return user.kind === 'value' && !user.declared;
  if (piece.kind === 'module') return program.fileOf(to)!.facts.modules[piece.module]!.kind === 'functor';
  return !isMember(piece) && !/^(type|module-type|class-type|include|open)$/.test(piece.kind);
}

export class WatchSites {
  #sites: Exposures['watchers'] | undefined;
  readonly #byStanza = new Map<Stanza, Observer | undefined>();
  /** The nodes that are known to lead to no site. */
  readonly #clear = new Set<NodeId>();

  constructor(private readonly state: SolveState) {}

  /** The uses of weak pointers and finalisers, and of the installed libraries that have any. */
  #all(): Exposures['watchers'] {
    if (this.#sites) return this.#sites;
    const { model, live, exposures } = this.state;
    const { libraries } = knowledgeOf(model);
    this.#sites = new Map(exposures.watchers);
    for (const [{ stanza }, targets] of model.installedLinks) {
      for (const [item, nodes] of targets) {
        const users = nodes.filter((node) => live.has(node) && !exposures.watchers.has(node));
        const name = users.length > 0 ? libraries.firstThat('watches', item) : undefined;
        for (const node of name === undefined ? [] : users)
          this.#sites.set(node, { by: { kind: 'library', name: name! }, stanza });
      }
    }
    return this.#sites;
  }

  /** One that some program links with this stanza. */
  beside(stanza: Stanza): Observer | undefined {
    return remembered(this.#byStanza, stanza, () => {
      if (this.#all().size === 0) return undefined;
      const stanzas = companionsOf(this.state.model.program.workspace, stanza);
      return [...this.#all().values()].find((site) => stanzas.has(site.stanza))?.by;
    });
  }

  /** One that the code of these nodes may run. */
  within(starts: readonly NodeId[]): Observer | undefined {
    const { model, live } = this.state;
    const sites = this.#all();
    const reached = new Set(sites.size > 0 ? starts : []);
    // What is handed over is seen by the code around it.
    for (const node of reached)
      if (
        /^(supplied|component|initialiser|handler|statement|method)$/.test(
          model.program.pieceOf(node)?.kind ?? '',
        )
      )
        reached.add(model.program.parentOf(node));
    for (const node of reached) {
      if (sites.has(node)) return sites.get(node)!.by;
      const add = (next: NodeId): unknown =>
        !this.#clear.has(next) && mayRun(model.program, node, next) && reached.add(next);
      model.graph.forEachEdge(node, (to, gate, cause) => cause === node && live.has(gate) && add(to));
      partsWithin(model.program, node).forEach(add);
    }
    for (const node of reached) this.#clear.add(node);
    return undefined;
  }
}

const parts = new WeakMap<File, Map<NodeId, NodeId[]>>();

/** The arms, locals and other parts of a piece's expressions. No edge need lead to those. */
function partsWithin(program: Program, node: NodeId): readonly NodeId[] {
  const file = program.fileOf(node);
  if (!file) return [];
  if (!parts.has(file)) {
    const table = new Map<NodeId, NodeId[]>();
    file.facts.pieces.forEach(({ kind, local, parent }, i) => {
      const isItem =
        isNamedItem(file.facts.pieces[i]!) || kind === 'binding' || kind === 'include' || kind === 'open';
      if (parent !== FILE && (local ?? !isItem)) append(table, nodeOf(file, parent), nodeOf(file, i));
    });
    parts.set(file, table);
  }
  return parts.get(file)!.get(node) ?? [];
}
