// What calling a function does, where its body is not there to be read or says too little.
import { Does } from '../facts/index.ts';

/** What a function does with an argument. A number says that it calls it, with that many. */
type Use = 'passes' | 'reads' | 'writes' | 'compares' | number;

export interface Behaviour {
  readonly parameters: readonly Use[];
  /** What it `Does` besides, once it has all its arguments. */
  readonly does: number;
  /** It may do anything, unless it is called by the code that is derived for an exception. */
  readonly registers: boolean;
  /** The values that it calls of the argument of the functor that made it, each with its number of arguments. */
  readonly keys: readonly (readonly [name: string, count: number])[];
  /**
   * `new`: a mutable block. `first`: its first argument. `called`: what the function among its arguments gives for
   * the other. `inert`: data, or a function that does nothing. `instance`: a module whose items are listed too.
   */
  readonly result: 'new' | 'first' | 'called' | 'inert' | 'instance' | undefined;
}

const uses: Readonly<Record<string, Use>> = { _: 'passes', r: 'reads', w: 'writes', c: 'compares' };
const doings: Readonly<Record<string, number>> = {
  reads: Does.read,
  fails: Does.fail,
  anything: Does.anything,
};

/** Reads `PARAMETERS : DOINGS > RESULT`, as in `w c f2 : fails compare/2 > new`. Only the first part is needed. */
export function parseBehaviour(text: string): Behaviour {
  const [, parameters = '', rest = '', result] = /^([^:>]*):?([^>]*)(?:> (\w+))?$/.exec(text)!;
  const [keys, flags] = [words(rest).filter((word) => word.includes('/')), words(rest)];
  return {
    parameters: words(parameters).map((word) => uses[word] ?? Number(word.slice(1))),
    does: flags.reduce((does, word) => does | (doings[word] ?? 0), 0),
    registers: flags.includes('registers'),
    keys: keys.map((key) => [key.split('/')[0]!, Number(key.split('/')[1])]),
    result: result as Behaviour['result'],
  };
}

export function words(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

/** Each of some names in each of some modules. */
export function within(modules: string, names: string): string[] {
  return words(modules).flatMap((module) => words(names).map((name) => `${module}.${name}`));
}

export function behaviours(
  groups: Readonly<Record<string, readonly string[]>>,
): ReadonlyMap<string, Behaviour> {
  return new Map(
    Object.entries(groups).flatMap(([text, names]) => {
      const behaviour = parseBehaviour(text);
      return names.map((name) => [name, behaviour] as const);
    }),
  );
}
