import { CONSTANT, Unsupported } from './heap.ts';
import { type Layout, type Slot, spell } from './layout.ts';
import { constructors, records } from './needs.ts';

/** The tag or position of something that this compiler does not have. */
const ABSENT = -1;

type Records = typeof records;
type Constructors = typeof constructors;
type Required<Name> = Name extends `?${infer Rest}` ? Rest : Name;

/** One compiler's numbers for the names in `needs.ts`: `v.expression.exp_loc`, `v.Texp_let.tag`, `v.Texp_let.body`. */
export type Vocabulary = {
  readonly [Name in keyof Records]: Readonly<Record<Exclude<keyof Records[Name], 'is'>, number>>;
} & {
  readonly [Name in keyof Constructors as Required<Name>]: Readonly<
    Record<keyof Constructors[Name] | 'tag', number>
  >;
} & {
  /** From 5.4, each part of a tuple comes with an optional label. */
  readonly labelledTuples: boolean;
  /** From 5.4, each part of a long identifier comes with its location. */
  readonly locatedLongidents: boolean;
};

type Shapes = Readonly<Record<string, string>>;
type Known = ReadonlyMap<string, { readonly tag: number; readonly slots: readonly Slot[] }>;

function fits([, type]: Slot, shape: string): boolean {
  const spelling = spell(type);
  const endings = shape.replace(/^\?/, '').split('|');
  return endings.some((ending) => spelling === ending || spelling.endsWith(` ${ending}`));
}

function knownConstructors(layout: Layout): Known {
  const known = new Map<string, { tag: number; slots: Slot[] }>();
  for (const [type, definition] of Object.entries(layout)) {
    let [blocks, constants] = [0, CONSTANT];
    for (const [name, ...slots] of definition.constructors ?? []) {
      const entry = { tag: slots.length > 0 ? blocks++ : constants++, slots };
      if (type.startsWith('Types.')) known.set(`Types_${name}`, entry);
      if (!known.has(name) || type.startsWith('Typedtree.')) known.set(name, entry);
    }
  }
  return known;
}

/** The index of a field that an earlier record had, if it is the only one of its type to have lost and gained a name. */
function renamed(name: string, earlier: readonly Slot[], fields: readonly Slot[]): number {
  const type = spell(earlier.find((slot) => slot[0] === name)![1]);
  const onlyIn = (some: readonly Slot[], others: readonly Slot[]): Slot[] =>
    some.filter((slot) => spell(slot[1]) === type && !others.some((other) => other[0] === slot[0]));
  const [lost, gained] = [onlyIn(earlier, fields), onlyIn(fields, earlier)];
  return lost.length === 1 && lost[0]![0] === name && gained.length === 1
    ? fields.indexOf(gained[0]!)
    : ABSENT;
}

function bindRecord(
  layout: Layout,
  earlier: readonly Layout[],
  { is = '', ...shapes }: Shapes,
): Record<string, number> {
  const names = is.replace(/^\?/, '').split('|');
  const fieldsIn = (each: Layout): readonly Slot[] | undefined =>
    names.map((name) => each[name]?.fields).find(Boolean);
  const fields = fieldsIn(layout);
  if (!fields && !is.startsWith('?')) throw new Unsupported(`it has no record ${names[0]}`);
  const positions = Object.entries(shapes).map(([name, shape]): [string, number] => {
    const isIt = (slot: Slot): boolean => slot[0] === name && fits(slot, shape);
    let index = fields?.findIndex(isIt) ?? ABSENT;
    if (!fields || index !== ABSENT || shape.startsWith('?')) return [name, index];
    const last = earlier.map(fieldsIn).findLast((slots) => slots?.some(isIt));
    if (last) index = renamed(name, last, fields);
    if (index === ABSENT) throw new Unsupported(`${names[0]} has no field ${name} of type ${shape}`);
    return [name, index];
  });
  return Object.fromEntries(positions);
}

function bindConstructor(known: Known, name: string, shapes: Shapes): Record<string, number> {
  const found = known.get(name.replace(/^\?/, ''));
  if (!found && !name.startsWith('?')) throw new Unsupported(`it has no constructor ${name}`);
  const bound: Record<string, number> = { tag: found?.tag ?? ABSENT };
  let from = 0;
  for (const [argument, shape] of Object.entries(shapes)) {
    const index = found?.slots.findIndex((slot, i) => i >= from && fits(slot, shape)) ?? ABSENT;
    if (index !== ABSENT) from = index + 1;
    else if (found && !shape.startsWith('?'))
      throw new Unsupported(`${name} has no argument of type ${shape}`);
    bound[argument] = index;
  }
  return bound;
}

/** Where a constructor has two known forms, every argument is optional, so one whole form must be there. */
function checkForms(v: Vocabulary): void {
  const { label, cases, partial, parameters, body } = v.Texp_function;
  const whole = (...parts: number[]): boolean => !parts.includes(ABSENT);
  const modern = whole(parameters, body, v.parameter.fp_kind, v.Tfunction_body.tag, v.Tparam_pat.tag);
  if (!modern && !whole(label, cases, partial)) throw new Unsupported('Texp_function has an unknown form');
  if (
    !whole(v.Texp_struct_item.tag) &&
    !whole(v.Texp_letmodule.tag, v.Texp_letexception.tag, v.Texp_open.tag)
  )
    throw new Unsupported('local modules, exceptions and opens have an unknown form');
  if (!whole(v.Tpackage.path, v.Tpackage.constraints) && !whole(v.Tpackage.package, v.package.pack_path)) {
    throw new Unsupported('Tpackage has an unknown form');
  }
}

/**
 * Looks up everything in `needs.ts`. Throws `Unsupported` for the first thing that the layout lacks. The layouts
 * of `earlier` compilers, oldest first, show which fields were renamed.
 */
export function bindVocabulary(layout: Layout, earlier: readonly Layout[]): Vocabulary {
  const known = knownConstructors(layout);
  const has = (name: string, shape: string): boolean =>
    known.get(name)!.slots.some((slot) => fits(slot, shape));
  const entries = [
    ...Object.entries(records).map(([name, shapes]) => [name, bindRecord(layout, earlier, shapes)]),
    ...Object.entries(constructors).map(([name, shapes]) => [
      name.replace(/^\?/, ''),
      bindConstructor(known, name, shapes),
    ]),
    ['labelledTuples', has('Ttuple', '(string option * type_expr) list')],
    ['locatedLongidents', has('Ldot', 'Longident.t loc')],
  ];
  const vocabulary = Object.fromEntries(entries) as Vocabulary;
  checkForms(vocabulary);
  // V8 keeps an object with this many keys as a hash table, unless it is a prototype. Every node reads it.
  return Object.create(vocabulary) as Vocabulary;
}
