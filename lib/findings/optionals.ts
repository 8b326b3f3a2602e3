// Optional arguments that every call gives, or that none gives.
import { append } from '../collections.ts';
import type { Advice } from '../dune/index.ts';
import { type Call, FILE, type Given, keysOf } from '../facts/index.ts';
import { type File, type NodeId, nodeOf, pieceIn, variablesOf } from '../program/index.ts';
import type { Solution } from '../solve/index.ts';
import type { Reason } from './reasons.ts';

/** Of all the calls of a function, how many surely give an argument, and how many surely do not. */
export interface Tally {
  readonly given: number;
  readonly omitted: number;
  readonly total: number;
}

/** The values that a declaration stands for, through signatures. */
export function definitionsOf({ model, live }: Solution, node: NodeId): NodeId[] {
  const nodes = new Set([node]);
  for (const declared of nodes)
    for (const { node, gate } of model.matches.providers.get(declared) ?? [])
      if (live.has(gate)) nodes.add(node);
  return [...nodes].filter(
    (found) => model.program.pieceOf(found)?.kind === 'value' && !model.program.pieceOf(found)!.declared,
  );
}

/** What a use of a function passes: once, or for each call that it gets where it is passed on. */
function callsOf(
  solution: Solution,
  file: File,
  { arguments: own, passedTo }: Call,
): (readonly [File, Call['arguments']])[] {
  const { program, resolver } = solution.model;
  const callee = passedTo && resolver.target(file, passedTo[0]).entry;
  const found = (callee?.file ? definitionsOf(solution, callee.node) : []).map((node) => {
    const home = program.fileOf(node)!;
    const header = home.facts.headers.find(
      ({ owner, name }) => owner === pieceIn(home, node) && name === undefined,
    );
    return header?.parameters[passedTo![1]]?.calls?.map((call) => [home, call] as const);
  });
  return found.length > 0 && found.every((calls) => calls !== undefined) ? found.flat() : [[file, own]];
}

export class Optionals {
  /** By value and parameter, what each live call passes. */
  readonly #passed = new Map<string, (readonly [File, Given])[]>();
  readonly #tallies = new Map<string, Tally>();

  /** `isOpen` says whether a value has users that we cannot see. */
  constructor(
    solution: Solution,
    private readonly isOpen: (node: NodeId) => boolean,
  ) {
    const { model, live } = solution;
    for (const file of model.program.files) {
      for (const call of file.facts.calls) {
        const { entry } = model.resolver.target(file, call.path);
        if (!entry?.file || !live.has(nodeOf(file, call.owner))) continue;
        for (const [home, passed] of callsOf(solution, file, call)) {
          const keys = keysOf(passed.map(([label]) => label));
          for (const node of definitionsOf(solution, entry.node))
            passed.forEach(([, given], i) =>
              append(this.#passed, `${node} ${keys[i]}`, [home, given] as const),
            );
        }
      }
    }
  }

  /** A forwarded argument is given or left out only if it always is in the function that forwards it. */
  #outcome(file: File, given: Given): Given {
    if (typeof given === 'string') return given;
    const node = nodeOf(file, variablesOf(file, given[0])[0] ?? FILE);
    const tally = this.#tally(node, given[1]);
    if (tally.total === 0) return 'unknown';
    return tally.given === tally.total ? 'given' : tally.omitted === tally.total ? 'omitted' : 'unknown';
  }

  #tally(node: NodeId, parameter: string): Tally {
    const key = `${node} ${parameter}`;
    if (!this.#tallies.has(key)) {
      this.#tallies.set(key, { given: 0, omitted: 0, total: 0 });
      // A function that passes an argument on to itself says nothing about it.
      const isOwn = ([file, given]: readonly [File, Given]): boolean =>
        typeof given !== 'string' &&
        given[1] === parameter &&
        variablesOf(file, given[0])[0] === pieceIn(file, node);
      const passed = this.isOpen(node) ? [] : (this.#passed.get(key) ?? []).filter((call) => !isOwn(call));
      const outcomes = passed.map(([file, given]) => this.#outcome(file, given));
      const count = (outcome: Given): number => outcomes.filter((other) => other === outcome).length;
      this.#tallies.set(key, { given: count('given'), omitted: count('omitted'), total: outcomes.length });
    }
    return this.#tallies.get(key)!;
  }

  /** What there is to say about each optional parameter of a value. */
  remarks(
    node: NodeId,
    labels: readonly string[],
    { givenAtLeast = 1, givenAtMost = 0 }: Advice,
  ): (readonly [label: string, reason: Reason])[] {
    return keysOf(labels).flatMap((key, i): (readonly [string, Reason])[] => {
      const tally = this.#tally(node, key);
      const { given, omitted, total } = tally;
      const holds = {
        always: given === total,
        never: omitted === total,
        often: given / total >= givenAtLeast,
        seldom: (total - omitted) / total <= givenAtMost,
      };
      const how = (['always', 'never', 'often', 'seldom'] as const).find((each) => holds[each]);
      return how && total > 0 ? [[labels[i]!, { kind: 'given', how, ...tally }]] : [];
    });
  }
}
