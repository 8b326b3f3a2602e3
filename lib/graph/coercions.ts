// `(m :> (module S))` holds only if both signatures lay out the same items, and the tree does not show the first.
// So it may be any package that is laid out as `S` is.

import { append, forEachPair } from '../collections.ts';
import type { PathId } from '../facts/index.ts';
import { type File, type NodeId, nodeOf } from '../program/index.ts';
import { type Match, Resolver, type Shape } from '../resolve/index.ts';
import type { Basis } from './model.ts';

/** The keys of the items that a module has at run time, in their order. */
function layoutOf(resolver: Resolver, shape: Shape): string | undefined {
  const expanded = resolver.expand(shape);
  return expanded.kind === 'items'
    ? [...expanded.entries.keys()].filter((key) => !/^[ts]/.test(key)).join(' ')
    : undefined;
}

/** The signatures of the packages within a type, through abbreviations. */
function packagesIn(basis: Basis, file: File, path: PathId, seen = new Set<NodeId>()): Shape[] {
  const { resolver, program } = basis;
  const { entry } = resolver.target(file, path);
  if (!entry || seen.has(entry.node)) return [];
  if (file.facts.paths[path]![1][0] === 's') return [resolver.shapeOf(entry)];
  seen.add(entry.node);
  const types = (entry.file && program.pieceOf(entry.node)!.types) ?? [];
  return types.flatMap((type) => packagesIn(basis, entry.file!, type, seen));
}

/** Each package that a coercion may start from is matched with its target, and the other way round. */
export function coercionMatches(basis: Basis): Match[] {
  const { program, resolver } = basis;
  const matches: Match[] = [];
  let layouts: Map<string | undefined, Shape[]> | undefined;
  const packagesLike = (target: Shape): readonly Shape[] => {
    if (!layouts) {
      layouts = new Map();
      const shapes = program.files.flatMap((file) =>
        file.facts.modules.flatMap(({ kind }, i) => (kind === 'package' ? resolver.shape(file, i) : [])),
      );
      for (const shape of new Set(shapes)) append(layouts, layoutOf(resolver, shape), shape);
    }
    const layout = layoutOf(resolver, target);
    return layout === undefined ? [] : (layouts.get(layout) ?? []);
  };
  for (const file of program.files) {
    forEachPair(file.facts.coercions, (owner, path) => {
      const gate = nodeOf(file, owner);
      for (const target of packagesIn(basis, file, path)) {
        for (const source of packagesLike(target))
          matches.push(
            { provided: source, required: target, gate, file },
            { provided: target, required: source, gate, file },
          );
      }
    });
  }
  return matches;
}
