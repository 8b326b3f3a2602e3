// What the standard library's functions do. Names are paths without `Stdlib.`, as `plainName` gives them.
import type { PieceKind } from '../facts/index.ts';

const words = (text: string): string[] => text.trim().split(/\s+/);
const within = (modules: string, names: string): string[] =>
  words(modules).flatMap((module) => words(names).map((name) => `${module}.${name}`));

/** `Stdlib__ListLabels.map` and `Stdlib.List.map` are both `List.map`. Other libraries' names give nothing. */
export function plainName(name: string): string | undefined {
  if (!/^Stdlib(\.|__)/.test(name)) return undefined;
  return name
    .replace(/^Stdlib(\.|__)((StdLabels|MoreLabels|Pervasives)\.)?/, '')
    .replace(/^(\w+)Labels\./, '$1.');
}

/** A call of one of these only computes or allocates. */
const pure = new Set([
  ...words(`ref ! fst snd ignore not && || ^ ^^ @ + - * ~- ~+ succ pred abs land lor lxor lnot lsl lsr asr
    +. -. *. /. ~-. ** sqrt exp log float float_of_int int_of_float truncate string_of_int string_of_bool
    string_of_float int_of_char min max compare = <> < > <= >= == != __LOC__ __FILE__ __LINE__ __MODULE__`),
  ...within('Hashtbl Buffer Queue Stack Weak Bytes Mutex Condition', 'create'),
  ...within('Atomic Array String Bytes', 'make'),
  ...within('Array', 'make_matrix of_list to_list length append concat copy'),
  ...within('Lazy', 'from_val from_fun map'),
  ...within('List', 'length rev append rev_append concat flatten cons mem mem_assoc assoc_opt split to_seq'),
  ...within(
    'String',
    `length concat trim escaped equal compare contains split_on_char starts_with ends_with
    uppercase_ascii lowercase_ascii capitalize_ascii uncapitalize_ascii`,
  ),
  ...within('Bytes', 'of_string to_string length'),
  ...within('Char', 'code escaped lowercase_ascii uppercase_ascii'),
  ...within(
    'Int Int32 Int64 Nativeint Float',
    'add sub mul neg succ pred of_int to_int to_string equal compare',
  ),
  ...within('Option', 'some value is_some is_none to_list join'),
  ...within('Result', 'ok error'),
  ...within('Filename', 'concat basename dirname'),
  ...within('Sys', 'getenv_opt argv'),
  ...within('Printf', 'sprintf'),
  ...within('Format', 'sprintf asprintf'),
  ...words('Fun.id Fun.const Digest.string Domain.DLS.new_key Type.Id.make'),
  ...within('Set Map Hashtbl Weak Ephemeron.K1 Ephemeron.K2 Ephemeron.Kn', 'Make'),
  ...within('Hashtbl', 'MakeSeeded'),
  ...within('Set.Make() Map.Make()', 'add singleton of_list'),
  ...within('Hashtbl.Make() Weak.Make() Ephemeron.K1.Make()', 'create'),
]);

/** These call the functions that they are given, and do nothing else. */
const higherOrder = new Set([
  ...within(
    'List',
    'map mapi rev_map filter filter_map concat_map fold_left fold_right exists for_all sort init',
  ),
  ...within('Array', 'map mapi fold_left init'),
  ...within('Option', 'map bind'),
  ...within('String', 'map'),
]);

export function isPure(name: string): boolean {
  return pure.has(name);
}

/** Ways in which code that names no field or constructor can still tell that one went. */
export const Exposure = {
  /** Polymorphic comparison reads every field. */
  compared: 1,
  /** A hash, or the order of a hash table, also depends on the numbers of constructors. */
  hashed: 2,
  /** Physical equality tells a fresh record from a shared constant. */
  identity: 4,
  /** C code, `Marshal` and `Obj` see positions. */
  layout: 8,
  /** The garbage collector is watched, so a field may exist only to keep its value alive. */
  collected: 16,
} as const;

export type Threat = 'layout' | 'hashed' | 'compared' | 'identity';

/** The exposures through which the removal of a member of this kind would show, the gravest first. */
export function threatsTo(kind: PieceKind): readonly Threat[] {
  if (kind === 'field') return ['layout', 'hashed', 'compared', 'identity'];
  return kind === 'mutable' ? ['layout', 'identity'] : ['layout', 'hashed'];
}

const exposures = new Map<string, number>(
  (
    [
      [Exposure.compared, words('compare = <> < > <= >= min max')],
      [
        Exposure.compared,
        [...within('Array Dynarray Iarray', 'mem'), ...within('Repr', 'equal compare min max')],
      ],
      [Exposure.compared, within('List', 'mem assoc assoc_opt mem_assoc remove_assoc')],
      [Exposure.compared, within('Hashtbl', 'add replace find find_opt find_all mem remove')],
      [Exposure.compared, within('Hashtbl', 'add_seq replace_seq of_seq rebuild')],
      [Exposure.hashed, within('Hashtbl', 'hash seeded_hash hash_param seeded_hash_param stats')],
      [Exposure.hashed, within('Hashtbl', 'iter fold filter_map_inplace to_seq to_seq_keys to_seq_values')],
      [Exposure.identity, words('== != Repr.phys_equal Atomic.compare_and_set Atomic.Loc.compare_and_set')],
      [Exposure.identity, within('Array Dynarray Iarray', 'memq')],
      [Exposure.identity, within('List', 'memq assq assq_opt mem_assq remove_assq')],
      [Exposure.layout, words('input_value output_value')],
    ] as const
  ).flatMap(([exposure, names]) => names.map((name): [string, number] => [name, exposure])),
);

/** What a function can tell about the values of its first type variable; 0 when it only passes them on. */
export function exposureOf(name: string): number {
  if (/^(Marshal|Obj|Callback|Parsing)\./.test(name)) return Exposure.layout;
  if (/^(Weak\.|Ephemeron\.|Gc\.finalise)/.test(name)) return Exposure.identity | Exposure.collected;
  return exposures.get(name) ?? 0;
}

/** The same for an `external`. All but a few of the compiler's own primitives may see everything. */
export function exposureOfPrimitive(primitive: string): number {
  if (/^%(ignore|apply|revapply|opaque|raise\w*|reraise|makemutable|lazy_force|array_\w+)$/.test(primitive))
    return 0;
  if (/^%(compare|equal|notequal|lessthan|lessequal|greaterthan|greaterequal)$/.test(primitive)) {
    return Exposure.compared;
  }
  return /^%(eq|noteq)$/.test(primitive) ? Exposure.identity : Exposure.layout;
}

/** A path within the standard library, with all that is known of it. */
export class Standard {
  readonly isPure: boolean;
  readonly isHigherOrder: boolean;
  readonly isPrintf: boolean;
  readonly exposure: number;
  readonly #children = new Map<string, Standard>();

  constructor(private readonly name: string) {
    this.isPure = pure.has(name);
    this.isHigherOrder = higherOrder.has(name);
    this.isPrintf = name.endsWith('printf');
    this.exposure = exposureOf(name);
  }

  child(name: string): Standard {
    let child = this.#children.get(name);
    if (!child) {
      child = new Standard(plainName(`Stdlib.${this.name && `${this.name}.`}${name}`)!);
      this.#children.set(name, child);
    }
    return child;
  }
}

const STDLIB = new Standard('');

/** A compilation unit, if it is one of the standard library's. */
export function standardUnit(name: string): Standard | undefined {
  if (name === 'Stdlib' || name.startsWith('Camlinternal')) return STDLIB;
  return name.startsWith('Stdlib__') ? STDLIB.child(name.slice('Stdlib__'.length)) : undefined;
}
