import { type Program, type Text, uneditablePieces } from '../program/index.ts';
import { collectMatches, connectMatches } from './matching.ts';
import { connectMembers } from './members.ts';
import { Model } from './model.ts';
import { connectNamesakes } from './namesakes.ts';
import { connectPieces, connectUses, holdUnresolvedUses, tieCopies } from './pieces.ts';
import { Purity } from './purity.ts';
import { addRoots } from './roots.ts';
import { connectTexts } from './text-users.ts';

export function buildModel(program: Program, texts: readonly Text[]): Model {
  const model = new Model(program);
  for (const file of program.files) model.frozen.set(uneditablePieces(file), file.base);
  for (const copies of program.copies.values()) tieCopies(model, copies);
  for (const file of program.files) {
    // Resolving a path can add nodes, and liveness needs them all, so none is left for later.
    file.facts.paths.forEach((_, path) => model.resolver.target(file, path));
    connectUses(model, file);
  }
  collectMatches(model);
  connectMatches(model);
  connectMembers(model);
  holdUnresolvedUses(model);
  connectNamesakes(model);
  addRoots(model);
  connectTexts(model, texts);
  const purity = new Purity(model);
  for (const file of program.files) connectPieces(model, file, purity);
  return model;
}
