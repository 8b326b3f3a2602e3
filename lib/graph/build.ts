import { Program, type Text } from '../program/index.ts';
import { Resolver } from '../resolve/index.ts';
import type { Shelf } from '../summaries/index.ts';
import { connectArguments } from './arguments.ts';
import { holdChecked } from './checks.ts';
import { connectHandlers } from './handlers.ts';
import { connectEntries, loadedOnDemand } from './libraries.ts';
import { connectMethods } from './methods.ts';
import { connectParameters } from './parameters.ts';
import { startReshaping } from './reshaping.ts';
import { openItems } from './expose.ts';
import { freezePieces } from './frozen.ts';
import { Graph } from './graph.ts';
import { connectMatches } from './matching.ts';
import { connectMembers } from './member-edges.ts';
import type { Model } from './model.ts';
import { findNamesakes } from './namesakes.ts';
import { connectPieces } from './pieces.ts';
import { holdQuoted } from './quoted.ts';
import { findRoots } from './roots.ts';
import { connectTexts } from './text-users.ts';
import { joinReferences } from './unit-references.ts';
import { holdUnresolved } from './unresolved.ts';
import { connectUses } from './uses.ts';

/** Each step takes the results that it needs. Among those that need none, the order still decides which reason shows. */
export function buildModel(program: Program, texts: readonly Text[], shelf: Shelf): Model {
  const graph = new Graph(program.size);
  const basis = { program, graph, resolver: new Resolver(program, graph, shelf) };
  const frozen = freezePieces(basis);
  const uses = connectUses(basis);
  const matches = connectMatches(basis);
  const members = connectMembers(basis, frozen);
  const unresolved = holdUnresolved(basis);
  const namesakes = findNamesakes(basis);
  const onDemand = loadedOnDemand(program, texts);
  const { roots, shown, warnings } = findRoots(basis, matches, onDemand);
  const textUsers = connectTexts(basis, frozen, texts);
  const requests = [
    matches.requests,
    members.requests,
    unresolved,
    namesakes.requests,
    textUsers.requests,
    holdQuoted(basis),
    holdChecked(basis),
  ].flat();
  const reshaping = startReshaping(basis, roots, requests);
  const parameters = connectParameters(basis, frozen, matches, reshaping);
  const methods = connectMethods(basis, matches, reshaping, texts);
  const constructorArguments = connectArguments(basis, reshaping);
  connectHandlers(basis, frozen, matches, reshaping);
  connectPieces(basis, frozen);
  return {
    ...basis,
    ...{ frozen, matches, members, textUsers, roots, warnings, requests, parameters, methods },
    ...{ texts, onDemand, unwanted: new Set() },
    entries: connectEntries(basis, reshaping),
    arguments: constructorArguments,
    off: reshaping.off,
    open: openItems(basis, [matches.shown, shown, textUsers.shown]),
    links: joinReferences(uses.links, matches.links),
    installedLinks: joinReferences(uses.installedLinks, matches.installedLinks),
    dependencies: joinReferences(uses.dependencies, namesakes.dependencies),
  };
}
