// The declarations that a user means by a dotted name.
import { membersOf, pieceIn, Program } from '../program/index.ts';
import { Resolver } from './resolver.ts';
import { type Entry, type Shape, unitEntry } from './shapes.ts';

export function nameTest(pattern: string): (name: string) => boolean {
  const expression = new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`);
  return (name) => expression.test(name);
}

/** The entries that a dotted pattern names, through aliases and includes. */
export function entriesAt(program: Program, resolver: Resolver, pattern: string): Entry[] {
  const [first = '', ...rest] = pattern.match(/\(.*\)$|[^.]+/g) ?? [];
  const isFirst = nameTest(first);
  return entriesBelow(resolver, program.units.filter((unit) => isFirst(unit.display)).map(unitEntry), rest);
}

/** The members of the types in a module, which OCaml code names without their type. */
function membersIn(shape: Shape, test: (name: string) => boolean): Entry[] {
  return [...(shape.kind === 'items' ? shape.entries : [])].flatMap(([key, { file, node, via }]) =>
    file && key[0] === 't'
      ? [...membersOf(file, pieceIn(file, node))]
          .filter(([name]) => test(name))
          .map(([, member]) => ({ node: member, via: [...via, node], file }))
      : [],
  );
}

/** The same from some modules on. */
export function entriesBelow(
  resolver: Resolver,
  modules: readonly Entry[],
  segments: readonly string[],
): Entry[] {
  let entries = [...modules];
  for (const test of segments.map((segment) => nameTest(segment.replace(/^\(\s*|\s*\)$/g, '')))) {
    entries = entries.flatMap((entry): Entry[] => {
      let shape = resolver.shapeOf(entry);
      while (shape.kind === 'functor') shape = shape.result;
      const members = entry.file ? [...membersOf(entry.file, pieceIn(entry.file, entry.node))] : [];
      const items = shape.kind === 'items' ? [...shape.entries].filter(([key]) => test(key.slice(1))) : [];
      return [
        ...[...items.map(([, item]) => item), ...membersIn(shape, test)].map((item) => ({
          ...item,
          via: [...item.via, ...entry.via, entry.node],
        })),
        ...members
          .filter(([name]) => test(name))
          .map(([, node]) => ({ node, via: [entry.node], file: entry.file })),
      ];
    });
  }
  return entries;
}
