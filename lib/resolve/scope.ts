import { type File, piecesOfKind } from '../program/index.ts';
import type { Resolver } from './resolver.ts';
import type { Shape } from './shapes.ts';

/** The modules whose items a file may name bare, somewhere in it: by its flags, its opens and its includes. */
export function openedIn(resolver: Resolver, file: File): Shape[] {
  const byFlag = file.facts.opened.map((name) => {
    const [unit = '', ...inner] = name.split('.');
    const outer = resolver.shapeOf(resolver.unitTarget(file.unit.stanza, unit).entry);
    return inner.reduce((shape, key) => resolver.shapeOf(resolver.child(shape, `m${key}`)), outer);
  });
  const written = piecesOfKind(file, 'open', 'local-open', 'include').map((i) =>
    resolver.shape(file, file.facts.pieces[i]!.module!),
  );
  return [...byFlag, ...written];
}
