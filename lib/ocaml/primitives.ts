// What the compiler's primitives and the runtime's C functions do. Any other `external` may do anything.
import { type Behaviour, parseBehaviour } from './behaviour.ts';
import { Exposure, PHYSICAL } from './stdlib.ts';

/** By the first pattern that fits. Parameters that are left out at the end are only passed. */
const rules: readonly (readonly [RegExp, string])[] = [
  [/^%(div|mod)int$|^%(int32|int64|nativeint)_(div|mod)$|^%(re)?raise|^%string_safe_get$/, ': fails'],
  [/^%(neg|succ|pred|add|sub|mul|and|or|xor|lsl|lsr|asr)int$|^%(int32|int64|nativeint)_|^%bswap/, ''],
  [/^%((neg|abs|add|sub|mul|div|intof)float|floatofint|boolnot|sequand|sequor|eq|noteq|ignore)$/, ''],
  [/^%(\w+_length|string_unsafe_get|loc_\w+|compare_(ints|floats)|obj_is_int|obj_size)$/, ''],
  [/^%(big_endian|word_size|int_size|max_wosize|ostype_\w+|backend_type|sys_argv)$/, ''],
  [/^%(compare|equal|notequal|lessthan|lessequal|greaterthan|greaterequal)$/, 'c c'],
  [/^%(identity|bytes_to_string|bytes_of_string)$/, '_ > first'],
  [/^%apply$/, 'f1 _ > called'],
  [/^%revapply$/, '_ f1 > called'],
  [/^%makemutable$|^caml_(make_vect|array_make|(array_)?create_(bytes|float)|make_float_vect)$/, '> new'],
  [/^%(field[01]|(array|floatarray|bytes)_unsafe_get)$/, 'r'],
  [/^%(array|floatarray|bytes)_safe_get$/, 'r : fails'],
  [/^%(setfield0|incr|decr|(array|floatarray|bytes|string)_unsafe_set)$/, 'w'],
  [/^%(array|floatarray|bytes|string)_safe_set$/, 'w : fails'],
  [/^caml_(blit_(bytes|string)|array_blit)$/, 'r _ w'],
  [/^caml_(fill_bytes|array_fill)$/, 'w'],
  [/^caml_array_(sub|append)$/, 'r r > new'],
  [/^caml_(int|int32|int64|nativeint|float)_of_string$/, ': fails'],
  [/^caml_(format_(int|float)|string_(equal|compare)|(int32|int64|nativeint)_(format|\w*float\w*))$/, ''],
  [
    /^caml_(a?(sin|cos|tan)h?|atan2|exp\w*|log\w*|sqrt|power|hypot|ceil|floor|trunc|round|fmod|classify)_float$/,
    '',
  ],
  [/^caml_sys_(time|file_exists)$|^(caml_)?unix_(gettimeofday|time|getpid)$/, ': reads'],
  [/^caml_sys_(getenv|getcwd|is_directory)$/, ': reads fails'],
];

const known = new Map<string, Behaviour>();

export function primitiveBehaviour(name: string, arity: number): Behaviour {
  const key = `${name} ${arity}`;
  let behaviour = known.get(key);
  if (!behaviour) {
    const listed = parseBehaviour(rules.find(([pattern]) => pattern.test(name))?.[1] ?? ': anything');
    const parameters = Array.from({ length: arity }, (_, i) => listed.parameters[i] ?? 'passes');
    known.set(key, (behaviour = { ...listed, parameters }));
  }
  return behaviour;
}

/** A division fails only by its second argument. */
export function isDivision(primitive: string): boolean {
  return primitive === '%divint' || primitive === '%modint';
}

/** The compiler writes such a primitive out where it is used, so a use does not link the module that declares it. */
export function isInlined(primitive: string): boolean {
  return primitive.startsWith('%');
}

/** Whether printing with a format does no more than convert its arguments. `%a` and `%t` call them. */
export function isInertFormat(text: string): boolean {
  return !text.replace(/%[-+ #\d.*]*[lLn]?[diuxXoscSCfFeEgGhHbB%@!,]/g, '').includes('%');
}

/** What an `external` can tell about the values that it is given. All but a few may see everything. */
export function exposureOfPrimitive(primitive: string): number {
  if (/^%(ignore|apply|revapply|opaque|raise\w*|reraise|makemutable|lazy_force|array_\w+)$/.test(primitive))
    return 0;
  if (/^%(compare|equal|notequal|lessthan|lessequal|greaterthan|greaterequal)$/.test(primitive))
    return Exposure.compared;
  return /^%(eq|noteq)$/.test(primitive) ? PHYSICAL : Exposure.layout;
}

/** The same within an installed library, which may declare anew what the standard library has. */
export function exposureOfInstalledPrimitive(primitive: string): number {
  const onlyMoves = /^%(field[01]|setfield0)$|^caml_(make_vect|array_(make|sub|append|concat|blit|fill))$/;
  return onlyMoves.test(primitive) ? 0 : exposureOfPrimitive(primitive);
}

export function isWatchingPrimitive(primitive: string): boolean {
  return /^caml_(weak_|ephe_|final_register)/.test(primitive);
}

export function isCast(primitive: string | undefined): boolean {
  return primitive === '%identity';
}
