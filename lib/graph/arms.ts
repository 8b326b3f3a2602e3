// An arm stays while its match does and it can still match.
import type { Choice, Pattern } from '../facts/facts.ts';
import { append } from './graph.ts';
import type { Liveness } from './liveness.ts';
import { constructorsOf, memberNode, siblingsOf } from './members.ts';
import type { Model } from './model.ts';
import type { File } from './program.ts';
import { ALL, canMatch, type Constructors, isUseful } from './usefulness.ts';

type Site = readonly [File, Choice];

/** A constructor alone. No earlier arm can cover it in part, so that it matters only whether it is built. */
function isBare(pattern: Pattern): boolean {
  return (
    pattern !== 0 &&
    ('or' in pattern ? pattern.or.every(isBare) : pattern.member !== undefined && pattern.parts.length === 0)
  );
}

export class Arms {
  /** The choices to look at again when a node comes alive: its owner at first, and then its constructors. */
  readonly #waiting = new Map<number, Site[]>();
  readonly #watched = new Set<Site>();
  readonly #unfinished = new Set<Site>();
  #followed = 0;

  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
  ) {
    for (const site of model.choices) append(this.#waiting, site[0].base + site[1].owner, site);
  }

  #constructors(file: File): Constructors {
    const { model, live } = this;
    return {
      has: (member) => live.has(memberNode(model, file, member)),
      remaining: (member) => {
        const siblings = siblingsOf(model, file, member);
        return (
          siblings &&
          [...siblings].filter(([name, node]) => live.has(node) && !/[. ]/.test(name)).map(([name]) => name)
        );
      },
    };
  }

  #evaluate(site: Site): void {
    const [file, { owner, arms }] = site;
    const constructors = this.#constructors(file);
    const before: Pattern[] = [];
    const named = new Set<string>();
    let isFinished = true;
    for (const { piece, pattern, guarded } of arms) {
      if (piece === undefined || !this.live.has(file.base + piece)) {
        const isNew = pattern !== 0 && !('or' in pattern) && !named.has(pattern.head) && !named.has('|');
        // An arm that was redundant already is not ours to remove.
        const stays =
          canMatch(pattern, constructors) &&
          (isNew ||
            isBare(pattern) ||
            isUseful(before, pattern, constructors) ||
            !isUseful(before, pattern, ALL));
        if (stays && piece !== undefined) this.live.mark(file.base + piece, file.base + owner);
        isFinished &&= stays;
      }
      if (guarded) continue;
      before.push(pattern);
      named.add(pattern === 0 || 'or' in pattern ? '|' : pattern.head);
    }
    if (isFinished) return void this.#unfinished.delete(site);
    this.#unfinished.add(site);
    if (this.#watched.has(site)) return;
    this.#watched.add(site);
    for (const node of constructorsOf(this.model, file, site[1]))
      if (!this.live.has(node)) append(this.#waiting, node, site);
  }

  /** Spreads liveness, through the arms that it brings to life, until nothing changes. */
  settle(): void {
    const { live } = this;
    for (live.spread(); this.#followed < live.order.length; live.spread()) {
      const due = new Set<Site>();
      for (; this.#followed < live.order.length; this.#followed++) {
        const sites = this.#waiting.get(live.order[this.#followed]!);
        if (sites) for (const site of sites) due.add(site);
      }
      for (const site of due) this.#evaluate(site);
    }
  }

  /** The live matches that have no arm left for a value. */
  emptied(): Site[] {
    return [...this.#unfinished].filter(([file, { arms }]) => {
      const isForValue = (pattern: Pattern): boolean =>
        pattern === 0 || 'or' in pattern || pattern.head !== 'exception';
      const valueArms = arms.filter(({ pattern }) => isForValue(pattern));
      const isGone = ({ piece }: Choice['arms'][number]): boolean =>
        piece === undefined || !this.live.has(file.base + piece);
      return (valueArms.length > 0 ? valueArms : arms).every(isGone);
    });
  }
}
