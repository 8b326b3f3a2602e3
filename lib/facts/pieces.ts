// A piece is some source that could be deleted, and so a node of the keep-graph.
import type { Position } from '../source/index.ts';
import type { Effect, TermId } from './effects.ts';
import type { Namespace } from './facts.ts';
import type { ModuleId, PathId, PieceId } from './ids.ts';

interface Common {
  parent: PieceId;
  start: Position;
  end: Position;
  /** The first piece of its `and` chain, or of the list that it is an element of. */
  group?: PieceId;
  /** The declaration whose `[@@deriving]` generated it. */
  derivedFrom?: PieceId;
  /** The author asked to keep it: `[@@live]`, an underscore or a warning attribute. */
  wanted?: true;
  /** It stays as long as its parent does. */
  fixed?: true;
  /** It is declared in a signature. */
  declared?: true;
  /** It is inside an expression. */
  local?: true;
}

interface Named {
  name: string;
  /** Where the name is. */
  at: Position;
}

interface Evaluated {
  effect?: Effect;
  /** The level of what is inside it. It has one if it has an effect. */
  level?: number;
}

interface Defined {
  /** The value or the module that it stands for, where that is known. */
  term?: TermId;
}

interface Typed {
  /** The type constructors in its type or definition, and the `TYPE_` marks. */
  types?: readonly PathId[];
}

interface Valued extends Named, Typed, Defined {
  /** The labels of its optional parameters. */
  optional?: readonly string[];
}

interface WithModule extends Evaluated, Defined {
  /** The module that it binds, includes or opens. */
  module: ModuleId;
}

interface Prefix {
  /** The end of a `let` that is an operand, where its body could need parentheses without it. */
  operandEnd?: Position;
}

interface Statement extends Evaluated {
  /** Its place among the statements of a sequence. */
  sequence?: readonly [index: number, count: number];
}

interface Placed {
  /** Its index among the arguments of a constructor. */
  position?: number;
}

interface Bringer extends WithModule {
  /** The keys of its items. A constraint may hide others that its module has. */
  brings?: readonly string[];
}

/** What each kind of piece has, besides what all have. */
interface Details {
  file: object;
  /** What is never cut alone: a top-level expression, or a module or an exception inside an expression. */
  fixed: Partial<Named & WithModule>;

  // The items of structures and signatures.
  /** `let p = e`, also inside an expression. The names in `p` are pieces of their own. */
  binding: Evaluated &
    Prefix & {
      /** It has `[@@deprecated]` or `[@@alert]`. */
      alerts?: true;
      /** What it gives, where that decides whether or how it loses its name. `tag` is a polymorphic variant. */
      result?: 'unit' | 'function' | 'tag';
    };
  /** A name that a module-level binding defines, or a `val`. */
  value: Valued;
  external: Valued & { primitive: string };
  type: Named &
    Typed & {
      /** Its manifest, when that is a single type constructor or a package. */
      equals?: PathId;
    };
  exception: Named;
  /** `type t += ...`, and one of its constructors. */
  'type-extension': object;
  extension: Named;
  module: Named & WithModule & { alerts?: true };
  'module-type': Named & WithModule;
  class: Named & Evaluated & Typed;
  'class-type': Named & Typed;
  include: Bringer;
  open: WithModule;

  // The members of types.
  constructor: Named & Typed;
  field: Named & Typed;
  mutable: Named;
  /** Of a constructor. Its name is its number, from 1. */
  argument: Named & Typed;

  // The parts of classes, objects and their types.
  method: Named;
  'instance-variable': Named & Evaluated;

  // Parts, which go only because an item or a member went.
  /** A local name or a parameter. */
  variable: Named;
  /** A parameter of a function that has a `Header`, or its type in a `val`. */
  parameter: { name: string };
  /** What is given to a parameter or a constructor. */
  supplied: Evaluated & Placed;
  /** A part of a tuple that is built only to be taken apart. */
  component: Evaluated;
  /** An arm for an exception, or for an optional argument that is given. */
  handler: object;
  /** The default value of an optional parameter. */
  default: Evaluated;
  /** Only the name, since the signature belongs to the functor. */
  'functor-parameter': Named & WithModule;
  rec: {
    /** Several of its bindings do something. Without it they would run in another order. */
    orders?: true;
  };
  'local-open': WithModule & Prefix;
  arm: object;
  /** One side of an or-pattern. */
  alternative: object;
  /** `f = e` in a record expression. */
  initialiser: Evaluated & { name: string; result?: 'function' };
  /** `e with` in a record expression. */
  base: Evaluated;
  /** Also the pattern for an argument of a constructor. */
  'field-pattern': Placed & {
    name: string;
    /** Its variables were never used. */
    inert?: true;
    /** It can fail to match. */
    tests?: true;
  };
  /** An `if` whose branches only assign fields, without those branches. */
  guard: Statement;
  /** A loop, a match or a call that may be there only for the assignments in it. */
  statement: Statement;
  /** `r.f <- e` without `e`, and that `e`. */
  assignment: Statement;
  assigned: Evaluated & { result?: 'function' };
}

export type PieceKind = keyof Details;

type DetailKey = { [Kind in PieceKind]: keyof Details[Kind] }[PieceKind];

/** The fields that only some pieces have. */
export type OptionalKey = Exclude<keyof Common | DetailKey, 'parent' | 'start' | 'end'>;

/** The kinds of piece that have a field. */
export type KindWith<Key extends DetailKey> = {
  [Kind in PieceKind]: Key extends keyof Details[Kind] ? Kind : never;
}[PieceKind];

/** A piece while the extractor fills it in. What its kind lacks reads as `undefined`, and cannot be set. */
export type Draft<Kind extends PieceKind = PieceKind> = {
  [Each in Kind]: { kind: Each } & Common &
    Details[Each] & { readonly [Key in Exclude<DetailKey, keyof Details[Each]>]?: undefined };
}[Kind];

export type Piece<Kind extends PieceKind = PieceKind> = Readonly<Draft<Kind>>;

/** Every new piece has every key, and with that one shape for V8. */
export function newPiece(kind: PieceKind, parent: PieceId, start: Position, end: Position): Draft {
  const unset = undefined;
  // prettier-ignore
  const piece: Record<'kind' | keyof Common | DetailKey, unknown> = {
    kind, parent, start, end, name: unset, at: unset, group: unset, effect: unset, term: unset, types: unset,
    module: unset, equals: unset, derivedFrom: unset, primitive: unset, optional: unset, wanted: unset, fixed: unset,
    declared: unset, local: unset, result: unset, sequence: unset, operandEnd: unset, inert: unset,
    level: unset, brings: unset, alerts: unset, orders: unset, tests: unset, position: unset,
  };
  return piece as Draft;
}

const namespaces = new Map<PieceKind, Namespace>([
  ['value', 'v'],
  ['external', 'v'],
  ['type', 't'],
  ['class', 't'],
  ['class-type', 't'],
  ['module', 'm'],
  ['module-type', 's'],
  ['exception', 'x'],
  ['extension', 'x'],
]);

/** The key of an item in its module. */
export function keyOf({ kind, name }: Piece): string {
  return namespaces.get(kind)! + name!;
}
