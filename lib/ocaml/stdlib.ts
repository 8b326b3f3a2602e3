// What the standard library can tell about values. Names are paths without `Stdlib.`, as `plainName` gives them.
import {
  type PathId,
  type PieceKind,
  TYPE_BLOCK,
  TYPE_BOXED,
  TYPE_OBJECT,
  TYPE_CLOSURE,
  TYPE_FOREIGN,
  TYPE_TEXT,
} from '../facts/index.ts';
import { type Behaviour, within, words } from './behaviour.ts';
import { standardCalls } from './stdlib-calls.ts';

/** `Stdlib__ListLabels.map` and `Stdlib.List.map` are both `List.map`. Other libraries' names give nothing. */
export function plainName(name: string): string | undefined {
  if (!/^Stdlib(\.|__)/.test(name)) return undefined;
  return name
    .replace(/^Stdlib(\.|__)((StdLabels|MoreLabels|Pervasives)\.)?/, '')
    .replace(/^(\w+)Labels\./, '$1.');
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
  /** Physical equality again, on the value itself. A closure that holds nothing is shared as a constant is. */
  address: 32,
  all: 63,
} as const;

export const PHYSICAL = Exposure.identity | Exposure.address;

/** These are about a value itself, and not about what it holds. */
export const SHALLOW = Exposure.collected | Exposure.address;

/** The exposures that are followed to a mark of what values are made of. */
export function exposuresOfMark(mark: PathId): number {
  if (mark === TYPE_OBJECT) return Exposure.layout;
  return mark === TYPE_CLOSURE ? SHALLOW : Exposure.collected;
}

export type Threat = 'layout' | 'hashed' | 'compared' | 'identity';

/** The exposures through which the removal of a member of this kind would show, the gravest first. */
export function threatsTo(kind: PieceKind): readonly Threat[] {
  if (kind === 'field' || kind === 'argument') return ['layout', 'hashed', 'compared', 'identity'];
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
      [PHYSICAL, words('== != Repr.phys_equal Atomic.compare_and_set Atomic.Loc.compare_and_set')],
      [PHYSICAL, within('Array Dynarray Iarray', 'memq')],
      [PHYSICAL, within('List', 'memq assq assq_opt mem_assq remove_assq')],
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

/** What the values of one of its types are made of. Nothing, if they are immediate. */
export function makeUpOf(type: string): PathId | undefined {
  if (/^(Int|Char|Bool|Unit|Uchar)\.t$/.test(type)) return undefined;
  if (/^(Float|Int32|Int64|Nativeint)\.t$/.test(type)) return TYPE_BOXED;
  if (/^(String|Bytes|Digest)\.t$/.test(type)) return TYPE_TEXT;
  if (type.startsWith('Bigarray.')) return TYPE_FOREIGN;
  return /^(Obj|Lazy|Seq|Format|Effect|Lexing|Scanf|Stream|Arg)\./.test(type) ? TYPE_CLOSURE : TYPE_BLOCK;
}

/** A path within the standard library, with all that is known of it. */
export class Standard {
  readonly behaviour: Behaviour | undefined;
  readonly exposure: number;
  /** For a type. */
  readonly makeUp: PathId | undefined;
  /** It may differ from run to run, or from machine to machine. */
  readonly isInput: boolean;
  readonly #children = new Map<string, Standard>();

  constructor(private readonly name: string) {
    this.behaviour = standardCalls.get(name);
    this.exposure = exposureOf(name);
    this.makeUp = makeUpOf(name);
    this.isInput = /^(Sys|Filename|Domain|Gc)\./.test(name);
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
  if (name === 'Stdlib') return STDLIB;
  if (name.startsWith('Camlinternal')) return STDLIB.child(name);
  return name.startsWith('Stdlib__') ? STDLIB.child(name.slice('Stdlib__'.length)) : undefined;
}

/** Whether this is the key of a function of `Lazy` that shows if a value has been forced. */
export function tellsIfForced(key: string): boolean {
  return key === 'vis_val' || key === 'vmap_val';
}

export function handlesUncaught(key: string): boolean {
  return key === 'vset_uncaught_exception_handler';
}

/** With this flag, `Marshal` writes out whatever a closure holds. */
export const CLOSURES_FLAG = 'Closures';
