// An arm stays while its match does and it can still match.
import { append } from '../collections.ts';
import { type Choice, FILE, type Pattern } from '../facts/index.ts';
import { constructorsOf, memberNode, type Model, partsOf, siblingsOf } from '../graph/index.ts';
import { type File, type NodeId, nodeOf, pieceIn } from '../program/index.ts';
import { Liveness } from './liveness.ts';
import { ALL, canMatch, type Constructors, isUseful } from './usefulness.ts';

type Site = readonly [File, Choice];

/** A constructor with nothing but wildcards in it. Among such arms, it matters only whether each is built. */
function isBare(pattern: Pattern): boolean {
  return (
    pattern !== 0 &&
    ('or' in pattern ? pattern.or.every(isBare) : pattern.member !== undefined && pattern.parts.length === 0)
  );
}

export class Arms {
  /** The choices to look at again when a node comes alive: its owner at first, and then its constructors. */
  readonly #waiting = new Map<NodeId, Site[]>();
  readonly #watched = new Set<Site>();
  readonly #unfinished = new Set<Site>();
  #followed = 0;
  #isFinal = false;

  constructor(
    private readonly model: Model,
    private readonly live: Liveness,
  ) {
    for (const site of model.members.choices) append(this.#waiting, nodeOf(site[0], site[1].owner), site);
  }

  #constructors(file: File): Constructors {
    const { model, live } = this;
    return {
      isFinal: this.#isFinal,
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

  /** An arm or an alternative that was redundant already is not ours to remove. */
  #stays(before: readonly Pattern[], pattern: Pattern, constructors: Constructors): boolean {
    if (!canMatch(pattern, constructors)) return false;
    if (isBare(pattern) && before.every(isBare)) return true;
    return isUseful(before, pattern, constructors) || !isUseful(before, pattern, ALL);
  }

  /** Marks the alternatives within a part of an arm, which `whole` puts back in its place. Returns whether all stay. */
  #markAlternatives(
    file: File,
    before: readonly Pattern[],
    part: Pattern,
    whole: (part: Pattern) => Pattern,
    constructors: Constructors,
  ): boolean {
    if (part === 0) return true;
    let allStay = true;
    if (!('or' in part)) {
      part.parts.forEach((inner, i) => {
        if (inner === 0) return;
        const around = (other: Pattern): Pattern => whole({ ...part, parts: part.parts.with(i, other) });
        allStay = this.#markAlternatives(file, before, inner, around, constructors) && allStay;
      });
      return allStay;
    }
    const earlier = [...before];
    part.or.forEach((alternative, i) => {
      const piece = part.pieces?.[i];
      const stays =
        piece === undefined ||
        this.live.has(nodeOf(file, piece)) ||
        this.#stays(earlier, whole(alternative), constructors);
      if (stays && piece !== undefined)
        this.live.mark(nodeOf(file, piece), nodeOf(file, file.facts.pieces[piece]!.parent));
      allStay = stays && this.#markAlternatives(file, earlier, alternative, whole, constructors) && allStay;
      earlier.push(whole(alternative));
    });
    return allStay;
  }

  /** With every constructor there, nothing in a match has changed. */
  #markAll(site: Site): void {
    const [file, choice] = site;
    for (const { piece } of partsOf(choice)) {
      if (piece !== undefined)
        this.live.mark(nodeOf(file, piece), nodeOf(file, file.facts.pieces[piece]!.parent));
    }
    this.#unfinished.delete(site);
  }

  #evaluate(site: Site): void {
    const [file, { owner, arms }] = site;
    const missing = constructorsOf(this.model, file, site[1]).filter((node) => !this.live.has(node));
    if (missing.length === 0) return this.#markAll(site);
    const constructors = this.#constructors(file);
    const before: Pattern[] = [];
    let isFinished = true;
    for (const { piece, pattern, guarded } of arms) {
      const stays =
        (piece !== undefined && this.live.has(nodeOf(file, piece))) ||
        this.#stays(before, pattern, constructors);
      if (stays && piece !== undefined) this.live.mark(nodeOf(file, piece), nodeOf(file, owner));
      isFinished =
        stays && this.#markAlternatives(file, before, pattern, (part) => part, constructors) && isFinished;
      if (!guarded) before.push(pattern);
    }
    if (isFinished) return void this.#unfinished.delete(site);
    this.#unfinished.add(site);
    if (this.#watched.has(site)) return;
    this.#watched.add(site);
    for (const node of missing) append(this.#waiting, node, site);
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

  /** Says that no more constructors will be built by code that runs. Returns whether more stays for that. */
  finish(): boolean {
    const before = this.live.order.length;
    const sites = this.#isFinal ? [] : [...this.#unfinished];
    this.#isFinal = true;
    for (const site of sites) this.#evaluate(site);
    return this.live.order.length > before;
  }

  /** The live matches that have no arm left for a value. */
  emptied(): Site[] {
    return [...this.#unfinished].filter(([file, { arms }]) => {
      const isForValue = (pattern: Pattern): boolean =>
        pattern === 0 || 'or' in pattern || pattern.head !== 'exception';
      const valueArms = arms.filter(({ pattern }) => isForValue(pattern));
      const isGone = ({ piece, pattern }: Choice['arms'][number]): boolean =>
        piece === undefined
          ? !canMatch(pattern, this.#constructors(file))
          : !this.live.has(nodeOf(file, piece));
      return (valueArms.length > 0 ? valueArms : arms).every(isGone);
    });
  }
}

/** Whether a piece is in an arm that those before it cover. The compiler makes no code for that. */
export function isInRedundantArm({ program }: Model, node: NodeId): boolean {
  const file = program.fileOf(node);
  for (let at = file ? pieceIn(file, node) : FILE; at !== FILE; at = file!.facts.pieces[at]!.parent) {
    if (file!.facts.pieces[at]!.kind !== 'arm') continue;
    const { arms } = file!.facts.choices.find((choice) => choice.arms.some(({ piece }) => piece === at))!;
    const index = arms.findIndex(({ piece }) => piece === at);
    const before = arms.slice(0, index).flatMap(({ pattern, guarded }) => (guarded ? [] : [pattern]));
    if (!isUseful(before, arms[index]!.pattern, ALL)) return true;
  }
  return false;
}
