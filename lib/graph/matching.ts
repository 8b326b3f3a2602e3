// Every signature match becomes edges from the items that are required to those that are provided.
import { append } from '../collections.ts';
import { type File, membersOf, ROOT, type Unit } from '../program/index.ts';
import type { Entry, Match } from '../resolve/index.ts';
import { Exposer } from './expose.ts';
import { membersBehind, tieMembers } from './members.ts';
import type { Model } from './model.ts';

/** Deeper than any real nesting of modules. It ends the descent into recursive signatures. */
const MAX_DEPTH = 40;

function pair(model: Model, required: number, provided: number, gate: number, outside?: string): void {
  append(model.providers, required, { node: provided, gate, outside });
  append(model.requirers, provided, { node: required, gate, outside: undefined });
}

function matchMembers(model: Model, provided: Entry, required: Entry, gate: number): void {
  const members = required.file && membersOf(required.file, required.node - required.file.base);
  if (members?.size) {
    tieMembers(model, members, provided, gate);
    const others = membersBehind(model, provided);
    for (const [name, node] of members) if (others?.has(name)) pair(model, node, others.get(name)!, gate);
  } else if (provided.file && required.outside?.item()?.concrete) {
    for (const node of membersBehind(model, provided)?.values() ?? []) model.graph.edge(gate, node);
  }
}

function matchEntries(
  model: Model,
  key: string,
  provided: Entry,
  required: Entry,
  { gate, file }: Match,
  depth: number,
): void {
  const { graph, resolver } = model;
  let present = gate;
  for (const node of required.via) present = graph.both(present, node);
  // An outside item is always there, so the match itself is the better cause to show.
  const from = required.outside ? present : required.node;
  const also = required.outside ? ROOT : present;
  graph.edge(from, provided.node, also);
  for (const node of provided.via) graph.edge(from, node, also);
  if (provided.node !== required.node) {
    pair(model, required.node, provided.node, present, provided.outside?.name);
    if (key[0] === 't') matchMembers(model, provided, required, present);
  }
  if (key[0] !== 'm' && key[0] !== 's') return;
  const [inner, outer] = [resolver.shapeOf(provided), resolver.shapeOf(required)];
  const both = graph.both(from, also);
  // To pass an alias for a real module, the compiler has to build that module, and so links it.
  if (!resolver.aliased(required)) model.refer(model.links, file.unit, resolver.aliased(provided), both);
  match(model, { provided: inner, required: outer, gate: both, file }, depth + 1);
  // Two definitions of a module type must be equivalent.
  if (key[0] === 's' && outer.kind !== 'unknown')
    match(model, { provided: outer, required: inner, gate: both, file }, depth + 1);
}

function match(model: Model, sides: Match, depth: number): void {
  const { gate, file } = sides;
  if (sides.provided === sides.required) return;
  if (sides.provided.kind === 'outside' && sides.required.kind === 'outside') {
    if (sides.required.node !== ROOT) pair(model, sides.required.node, sides.provided.node, gate);
    return;
  }
  const [provided, required] = [model.resolver.expand(sides.provided), model.resolver.expand(sides.required)];
  if (
    required.kind === 'unknown' ||
    (required.kind === 'items' && required.incomplete) ||
    depth > MAX_DEPTH
  ) {
    const reason = `${file.path} matches it against a signature that could not be read`;
    new Exposer(model, (node) => model.requests.push({ node, gate, reason })).shape(sides.provided);
    if (depth > MAX_DEPTH) return;
  }
  if (provided.kind === 'functor' && required.kind === 'functor') {
    if (provided.parameter && required.parameter) {
      match(model, { provided: required.parameter, required: provided.parameter, gate, file }, depth + 1);
    }
    match(model, { provided: provided.result, required: required.result, gate, file }, depth + 1);
  } else if (provided.kind === 'items' && required.kind === 'items') {
    for (const [key, entry] of required.entries) {
      const counterpart = provided.entries.get(key);
      if (counterpart && counterpart !== entry) matchEntries(model, key, counterpart, entry, sides, depth);
    }
  }
}

/** The interface that a unit's implementation must satisfy, which may be that of a virtual library. */
export function interfaceOf({ resolver }: Model, unit: Unit): File | undefined {
  if (unit.interface ?? unit.stanza.implements === undefined) return unit.interface;
  return resolver.unitTarget(unit.stanza, unit.name).unit?.interface;
}

/** Queues the matches that the units and their module expressions make. */
export function collectMatches(model: Model): void {
  const { resolver, program } = model;
  for (const file of program.files) {
    file.facts.modules.forEach((module, i) => {
      const required = resolver.shape(file, i);
      if (module.kind !== 'constraint') return;
      resolver.matches.push({
        provided: resolver.shape(file, module.module),
        required,
        gate: file.base + module.owner,
        file,
      });
    });
  }
  for (const unit of program.units) {
    const [file, declared] = [unit.implementation, interfaceOf(model, unit)];
    if (!file && unit.stanza.isVirtual) resolver.openSignatures.push(resolver.unitShape(unit));
    if (!file || !declared) continue;
    const [provided, required] = [
      resolver.shape(file, file.facts.top),
      resolver.shape(declared, declared.facts.top),
    ];
    resolver.matches.push({ provided, required, gate: ROOT, file });
    if (declared.unit === unit) continue;
    model.graph.tie(unit.node, declared.unit.node);
    model.refer(model.links, declared.unit, unit, ROOT);
  }
}

/** Works through the queued matches and `with type` constraints, and those that they turn up. */
export function connectMatches(model: Model): void {
  const { matches, refinements } = model.resolver;
  for (let next = matches.pop(); next; next = matches.pop()) match(model, next, 0);
  for (const { entry, constraint, gate, file } of refinements) {
    const other =
      constraint.equals === undefined ? undefined : model.resolver.target(file, constraint.equals).entry;
    if (entry.file) tieMembers(model, membersOf(entry.file, entry.node - entry.file.base), other, ROOT);
    else if (other) matchMembers(model, other, entry, gate);
  }
}
