import type { Heap, Value } from './heap.ts';
import { type Definition, type Layout, spell, type Type } from './layout.ts';

export type Visit<Context> = (context: Context, value: Value) => void;

interface Handlers<Context> {
  /** By qualified type name or by constructor name. A handler takes over the value and all that is in it. */
  readonly named: Readonly<Record<string, Visit<Context>>>;
  /** Sees each path that no handler took, with its long identifier and the constructor or record around it. */
  readonly path: (context: Context, holder: string, path: Value, longident?: Value) => void;
}

interface Walker<Context> {
  /** Visits a value of this type, starting with its handler. */
  readonly visitor: (type: Type) => Visit<Context>;
  /** Visits what is inside a value of this type, for a handler that has nothing more to do with it. */
  readonly inside: (type: Type) => Visit<Context>;
}

const LISTS = new Set(['list', 'array', 'option']);

function substitute(type: Type, bindings: ReadonlyMap<string, Type>): Type {
  if (typeof type === 'string') return bindings.get(type) ?? type;
  return [type[0], ...type.slice(1).map((part) => substitute(part, bindings))];
}

/**
 * Compiles a layout into functions that walk the typed tree. A node that has no handler is still entered, so
 * a construct that a new compiler adds has its uses seen. Types, environments and locations are not entered.
 */
export function makeWalker<Context extends { readonly heap: Heap }>(
  layout: Layout,
  handlers: Handlers<Context>,
): Walker<Context> {
  const compiled = new Map<string, Visit<Context>>();

  const isEntered = (type: Type): boolean => {
    const [name, ...parts] = typeof type === 'string' ? [type] : type;
    if (name === '*' || LISTS.has(name)) return parts.some(isEntered) || parts.includes('Path.t');
    const definition = name.startsWith('Typedtree.') ? layout[name] : undefined;
    if (definition?.alias) return definition.parameters !== undefined || isEntered(definition.alias);
    return Boolean(definition?.fields ?? definition?.constructors?.some((variant) => variant.length > 1));
  };

  const block = (holder: string, types: readonly Type[]): Visit<Context> => {
    const entered = [...types.keys()].filter((i) => isEntered(types[i]!));
    const paths = [...types.keys()].filter((i) => types[i] === 'Path.t');
    const longident = types.findIndex((type) => spell(type) === 'Longident.t loc');
    // Made on first use, which ends the recursion between types and skips those that a run never meets.
    let visits: Visit<Context>[] | undefined;
    return (context, value) => {
      const { heap } = context;
      visits ??= entered.map((i) => visitor(types[i]!));
      for (let i = 0; i < paths.length; i++) {
        const name = longident < 0 ? undefined : heap.field(value, longident);
        handlers.path(context, holder, heap.field(value, paths[i]!), name);
      }
      for (let i = 0; i < entered.length; i++) visits[i]!(context, heap.field(value, entered[i]!));
    };
  };

  const defined = (name: string, definition: Definition, parts: readonly Type[]): Visit<Context> => {
    const bindings = new Map(definition.parameters?.map((parameter, i) => [parameter, parts[i] ?? '?']));
    const typesOf = (slots: NonNullable<Definition['fields']>): Type[] =>
      slots.map(([, type]) => substitute(type, bindings));
    if (definition.alias) return visitor(substitute(definition.alias, bindings));
    if (definition.fields) return block(name, typesOf(definition.fields));
    const byTag = (definition.constructors ?? [])
      .filter((variant) => variant.length > 1)
      .map(([label, ...slots]) => handlers.named[label] ?? block(label, typesOf(slots)));
    return (context, value) => byTag[context.heap.variant(value)]?.(context, value);
  };

  const compile = (type: Type): Visit<Context> => {
    const [name, ...parts] = typeof type === 'string' ? [type] : type;
    if (name === '*') return block(name, parts);
    if (!LISTS.has(name)) return defined(name, layout[name] ?? {}, parts);
    const visit = visitor(parts[0]!);
    if (name === 'list') {
      return (context, value) => {
        const items = context.heap.list(value);
        for (let i = 0; i < items.length; i++) visit(context, items[i]!);
      };
    }
    // An option is a block of one field or none, so it is walked as an array.
    return (context, value) => {
      const { heap } = context;
      for (let i = 0, size = heap.size(value); i < size; i++) visit(context, heap.field(value, i));
    };
  };

  const inside = (type: Type): Visit<Context> => {
    const key = typeof type === 'string' ? type : JSON.stringify(type);
    if (!compiled.has(key)) compiled.set(key, compile(type));
    return compiled.get(key)!;
  };

  const visitor = (type: Type): Visit<Context> => {
    if (type === 'Path.t') return (context, value) => handlers.path(context, type, value);
    return handlers.named[typeof type === 'string' ? type : type[0]] ?? inside(type);
  };

  return { visitor, inside };
}
