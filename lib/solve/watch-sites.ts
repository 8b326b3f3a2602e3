// The live code that watches the garbage collector, and what has to do with it.

import { remembered } from '../collections.ts';
import { companionsOf, type Stanza } from '../dune/index.ts';
import { knowledgeOf } from '../evaluate/index.ts';
import type { Observer } from '../graph/index.ts';
import { type NodeId } from '../program/index.ts';
import { CallSearch } from './call-search.ts';
import { Exposures } from './exposure.ts';
import type { SolveState } from './keep-rule.ts';

/** What is handed over is seen by the code around it. */
const HANDED_OVER = new Set(['supplied', 'component', 'initialiser', 'handler', 'statement', 'method']);

export class WatchSites {
  #sites: Exposures['watchers'] | undefined;
  readonly #byStanza = new Map<Stanza, Observer | undefined>();
  #search: CallSearch | undefined;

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
    if (sites.size === 0) return undefined;
    const around = new Set(starts);
    for (const node of around)
      if (HANDED_OVER.has(model.program.pieceOf(node)?.kind ?? '')) around.add(model.program.parentOf(node));
    const site = (this.#search ??= new CallSearch(model, live, sites)).from([...around]);
    return site === undefined ? undefined : sites.get(site)!.by;
  }
}
