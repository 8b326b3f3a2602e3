// What is known, or guessed, of values from outside the workspace, by their names.
import { PARTIAL } from '../facts/index.ts';
import { Exposure, exposureOf, isPure, plainName } from './stdlib.ts';

/** What ppx_inline_test and its kin put at the top and the bottom of every file. */
const BOOKKEEPING =
  /^Ppx_(inline_test_lib|bench_lib|expect_runtime|module_timer_runtime)\b.*\.((un)?set\w*|record_\w+)$|^Expect_test_collector\.Current_file\./;

/** Building a regular expression with ocaml-re's combinators only allocates. */
const REGULAR_EXPRESSION =
  /^Re\.(compile|str|char|seq|alt|rep|rep1|opt|group|no_case|set|rg|compl|diff|inter|whole_string)$/;

export function isPureOutside(name: string, count: number): boolean {
  const standard = plainName(name);
  return standard === undefined
    ? BOOKKEEPING.test(name) || REGULAR_EXPRESSION.test(name)
    : count >= PARTIAL || isPure(standard);
}

/** Nothing is known of a function from another library, so it may compare what it is given. */
export function outsideExposure(name: string, blind: boolean): number {
  const standard = plainName(name);
  if (standard !== undefined) return exposureOf(standard);
  // One that takes an `'a` and gives none back can only be looking inside it.
  return (
    Exposure.compared |
    (/hash/i.test(name) ? Exposure.hashed : 0) |
    (blind || /marshal/i.test(name) ? Exposure.layout : 0)
  );
}

/** What the result of a functor can tell about the types of its argument. */
export function functorExposure(name: string): number {
  const isWeak = /^Stdlib(\.|__)(Weak|Ephemeron)/.test(name);
  return isWeak || plainName(name) === undefined ? outsideExposure(name, false) : 0;
}

const RAW_ACCESS = ['external', 'Marshal', 'Obj', 'Callback', 'input_value', 'output_value'];

/** What code that has these names in it may tell about the values that it gets hold of. */
export function exposureOfText(names: ReadonlySet<string>): number {
  const isRaw = RAW_ACCESS.some((name) => names.has(name));
  return Exposure.compared | (isRaw ? Exposure.layout : 0) | (names.has('Hashtbl') ? Exposure.hashed : 0);
}
