/** A type variable (`'a`), a type name, or a name applied to arguments. `*` names a tuple and `?` the unknown. */
export type Type = string | readonly [string, ...Type[]];

/** A record's field or a constructor's argument. An argument outside an inline record has an empty name. */
export type Slot = readonly [name: string, type: Type];

export interface Definition {
  readonly parameters?: readonly string[];
  readonly alias?: Type;
  readonly fields?: readonly Slot[];
  readonly constructors?: readonly (readonly [name: string, ...slots: Slot[]])[];
}

/** The type declarations behind one compiler's `.cmt` files, by qualified name. */
export type Layout = Readonly<Record<string, Definition>>;

/** A type as its interface spells it, with a module name only before `t`. */
export function spell(type: Type): string {
  if (typeof type === 'string') return type.endsWith('.t') ? type : type.replace(/^.*\./, '');
  const [name, ...parts] = type;
  if (name === '*') return `(${parts.map(spell).join(' * ')})`;
  return `${parts.map(spell).join(', ')} ${spell(name)}`;
}
