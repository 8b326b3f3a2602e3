// What is known of installed libraries by name. All else is read from their `.cmt` files.
import { type Behaviour, parseBehaviour } from './behaviour.ts';
import { Exposure, exposureOf, plainName } from './stdlib.ts';
import { libraryCalls } from './library-calls.ts';
import { standardCalls } from './stdlib-calls.ts';

/** What ppx_inline_test and its kin put at the top and the bottom of every file. */
const BOOKKEEPING =
  /^Ppx_(inline_test_lib|bench_lib|expect_runtime|module_timer_runtime)\b.*\.((un)?set\w*|record_\w+)$|^Expect_test_collector\.Current_file\./;

/** The printer that is derived for an exception is of use only while that is built. */
const DERIVED_PRINTER = parseBehaviour('_ : registers > inert');

const INERT = parseBehaviour('_ > inert');

/** What calling a value from outside the workspace does, if it is listed. */
export function listedBehaviour(name: string): Behaviour | undefined {
  const standard = plainName(name);
  if (standard !== undefined) return standardCalls.get(standard);
  if (name.endsWith('.Exn_converter.add')) return DERIVED_PRINTER;
  return BOOKKEEPING.test(name) ? INERT : libraryCalls.get(name.replace(/^Re__\.?/, 'Re.'));
}

/**
 * Common libraries that some systems install with no `.cmt` files. These only hand on the values that they are
 * given, watch none of their own, and change nothing outside themselves when they are loaded.
 */
const PLAIN =
  /^(Fmt|Logs|Cmdliner|Astring|Fpath|Rresult|Ptime|Mtime|Uutf|Uucp|Uuseg|Uunf|Uuidm|Jsonm|Xmlm|Unix|UnixLabels|Str|Thread|Event|Mutex|Condition)(_[a-z_]+)?(\.|$)/;

/** A last resort for a unit with no `.cmt`, of which the worst is otherwise assumed. */
export function isKnownToBePlain(unit: string): boolean {
  return PLAIN.test(unit) && !/_(lwt|top|browser|reporter)/.test(unit);
}

/** The same for one of its values: what it can tell about the types that its variables stand for. */
function lastResortExposure(name: string): number {
  if (!isKnownToBePlain(name.replace(/\..*/, ''))) return Exposure.all;
  if (/^Fmt\.(Dump\.)?hashtbl$/.test(name)) return Exposure.hashed;
  // `Arg.enum` finds the name of a default with `List.assoc`.
  return name.startsWith('Cmdliner') ? Exposure.compared : 0;
}

/** What a value or a functor of the standard library can tell. There is nothing for any other name. */
export function standardExposure(name: string): number | undefined {
  const standard = plainName(name);
  return standard === undefined ? undefined : exposureOf(standard);
}

/** Whether these keys lead to weak pointers or finalisers, also where a library repeats the standard modules. */
export function isWatchingPath(keys: readonly string[]): boolean {
  return keys.some((key) => /^m(Stdlib__)?(Weak|Ephemeron)$|^vfinalise(_last)?$/.test(key));
}

const RAW_ACCESS = ['external', 'Marshal', 'Obj', 'Callback', 'input_value', 'output_value'];

/** What code that has these names in it may tell about the values that it gets hold of. */
export function exposureOfText(names: ReadonlySet<string>): number {
  const isRaw = RAW_ACCESS.some((name) => names.has(name));
  return Exposure.compared | (isRaw ? Exposure.layout : 0) | (names.has('Hashtbl') ? Exposure.hashed : 0);
}

/** What a value or a functor whose code is not read can tell. */
export function exposureByName(name: string): number {
  return standardExposure(name) ?? lastResortExposure(name);
}

/** It has a weak table, whose keys are only the constructors of exceptions. */
export function watchesNoValue(unit: string): boolean {
  return unit === 'Sexplib0__Sexp_conv';
}

/** Whether a library, by its name in a dune file, loads code into a running program. */
export function loadsPlugins(library: string): boolean {
  return /^(dynlink|findlib\.dynload|dune-site\.plugins)$/.test(library);
}

/** The same for a library that runs OCaml source, which can name anything that is linked. */
export function runsAnyCode(library: string): boolean {
  return (
    loadsPlugins(library) ||
    /^(compiler-libs\.(native-)?toplevel|utop|findlib\.top|js_of_ocaml-toplevel)$/.test(library)
  );
}

/** To link it changes the runtime. */
export function isThreads(library: string): boolean {
  return /^threads(\.|$)/.test(library);
}

/** For the libraries whose C code does nothing until it is called, the names of their primitives. */
export const idleStubs: ReadonlyMap<string, RegExp> = new Map([
  ['unix', /^(caml_)?(unix|win)_/],
  ['str', /^re_/],
]);
