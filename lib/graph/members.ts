// Constructors and fields: what a reference means, and the edges that decide whether each stays.
import { append } from '../collections.ts';
import type { Choice, Pattern } from '../facts/index.ts';
import { ignoresConstructorCount } from '../ocaml/index.ts';
import { type File, isMember, membersOf, ROOT, variablesOf } from '../program/index.ts';
import type { Entry } from '../resolve/index.ts';
import type { Model } from './model.ts';

/** The members of a type, through abbreviations of it. There are none for a type from outside. */
export function membersBehind(model: Model, start: Entry): ReadonlyMap<string, number> | undefined {
  let entry: Entry | undefined = start;
  for (let depth = 0; entry?.file && depth < 50; depth++) {
    const file: File = entry.file;
    const members = membersOf(file, entry.node - file.base);
    if (members.size > 0) return members;
    const equals: number | undefined = file.facts.pieces[entry.node - file.base]!.equals;
    entry = equals === undefined ? undefined : model.resolver.target(file, equals).entry;
  }
  return undefined;
}

/** The members of the type that a member reference is about. */
export function siblingsOf(
  model: Model,
  file: File,
  reference: number,
): ReadonlyMap<string, number> | undefined {
  const { entry } = model.resolver.target(file, file.facts.members[reference]![0]);
  return entry && membersBehind(model, entry);
}

/** The node of a member reference. One that is not the project's is the root: always there, and never removed. */
export function memberNode(model: Model, file: File, reference: number, prefix = ''): number {
  return siblingsOf(model, file, reference)?.get(prefix + file.facts.members[reference]![1]) ?? ROOT;
}

/** Two declarations of one type lose a member together, or not at all. */
export function tieMembers(
  model: Model,
  members: ReadonlyMap<string, number>,
  other: Entry | undefined,
  gate: number,
): void {
  const others = other && membersBehind(model, other);
  for (const [name, node] of members) model.graph.tie(node, others?.get(name) ?? ROOT, gate);
}

/** The member references within a pattern, added to `found`. */
export function referencesIn(pattern: Pattern, found: number[] = []): number[] {
  if (pattern === 0) return found;
  if (!('or' in pattern) && pattern.member !== undefined) found.push(pattern.member);
  for (const part of 'or' in pattern ? pattern.or : pattern.parts) referencesIn(part, found);
  return found;
}

/** An arm, or an alternative within one. A sole pattern has no piece. */
type Part = Choice['arms'][number];

/** The arms of a choice, each followed by the alternatives within it. */
export function partsOf({ arms }: Choice): Part[] {
  const parts: Part[] = [];
  const visit = (pattern: Pattern): void => {
    if (pattern === 0) return;
    if ('or' in pattern)
      pattern.pieces?.forEach((piece, i) => parts.push({ piece, pattern: pattern.or[i]! }));
    ('or' in pattern ? pattern.or : pattern.parts).forEach(visit);
  };
  for (const arm of arms) {
    parts.push(arm);
    visit(arm.pattern);
  }
  return parts;
}

/** Every constructor of the types that a choice matches on. */
export function constructorsOf(model: Model, file: File, { arms }: Choice): number[] {
  const references: number[] = [];
  for (const { pattern } of arms) referencesIn(pattern, references);
  const constructors: number[] = [];
  for (const members of new Set(references.map((reference) => siblingsOf(model, file, reference)))) {
    for (const node of members?.values() ?? [])
      if (model.program.pieceOf(node)!.kind === 'constructor') constructors.push(node);
  }
  return constructors;
}

/** Whether a piece is in derived code that will simply be derived anew, without the arms that went. */
export function isDerivedAnew(file: File, index: number): boolean {
  const { pieces } = file.facts;
  if (pieces[index]!.derivedFrom === undefined) return false;
  let at = index;
  while (at !== 0 && (pieces[at]!.kind !== 'binding' || pieces[at]!.local)) at = pieces[at]!.parent;
  return ignoresConstructorCount(pieces[variablesOf(file, at)[0] ?? 0]!.name ?? '');
}

function uneditable(file: File, index: number): string {
  return file.facts.pieces[index]!.derivedFrom === undefined
    ? `${file.path}, where it cannot be edited`
    : 'derived code';
}

function connectChoices(model: Model, file: File): void {
  for (const choice of file.facts.choices) {
    const piece = choice.arms[0]!.piece ?? choice.owner;
    const isFrozen = ({ piece }: { piece?: number }): boolean =>
      piece !== undefined && model.frozen[file.base + piece] === 1;

    const isHeld =
      !file.editable ||
      ((file.origin!.rewritten ||
        model.program.copies.get(file.path)!.length > 1 ||
        isFrozen(choice.arms[0]!)) &&
        partsOf(choice).some(isFrozen));
    if (!isHeld || isDerivedAnew(file, piece)) {
      model.choices.push([file, choice]);
      continue;
    }
    for (const part of file.editable ? partsOf(choice) : []) {
      if (part.piece)
        model.graph.edge(file.base + file.facts.pieces[part.piece]!.parent, file.base + part.piece);
    }
    const reason = `its type is matched in ${uneditable(file, piece)}`;
    for (const node of constructorsOf(model, file, choice)) {
      if (!model.frozen[node]) model.requests.push({ node, gate: file.base + choice.owner, reason });
    }
  }
}

function connectRecords(model: Model, file: File): void {
  const { graph, frozen } = model;
  const { base, facts } = file;
  const write = (index: number, field: number, ...others: number[]): void => {
    const owner = base + facts.pieces[index]!.parent;
    for (const piece of [index, ...others]) {
      graph.edge(owner, base + piece, field);
      model.dependsOn.set(base + piece, [field]);
    }
    if (field !== ROOT && frozen[base + index] && !frozen[field]) {
      model.requests.push({ node: field, gate: owner, reason: `it is set in ${uneditable(file, index)}` });
    }
  };
  for (const record of facts.records) {
    const given = record.fields.map(([piece, reference]) => {
      const field = memberNode(model, file, reference);
      write(piece, field);
      return field;
    });
    if (record.base === undefined) continue;
    const all = [...(siblingsOf(model, file, record.fields[0]![1])?.values() ?? [])];
    const isCopied = (node: number): boolean =>
      model.program.pieceOf(node)!.kind === 'field' &&
      !given.includes(node) &&
      model.program.parentOf(node) === model.program.parentOf(given[0]!);
    const copied = given[0] === ROOT ? [] : all.filter(isCopied);
    const owner = base + facts.pieces[record.base]!.parent;
    for (const field of copied.length > 0 ? copied : [ROOT]) graph.edge(owner, base + record.base, field);
    model.dependsOn.set(base + record.base, copied.slice(0, 1));
    // Where the `with` cannot be taken out, a field must be left for it to copy.
    if (frozen[base + record.base] && copied[0] && !frozen[copied[0]]) {
      model.requests.push({
        node: copied[0],
        gate: owner,
        reason: `it is copied in ${uneditable(file, record.base)}`,
      });
    }
  }
  for (const { piece, value, member, guard } of facts.assignments) {
    if (guard !== undefined) {
      for (const part of [piece, value]) graph.edge(base + part, base + guard);
      model.dependsOn.set(base + guard, [memberNode(model, file, member)]);
    }
    const flag = memberNode(model, file, member, 'mutable ');
    write(piece, memberNode(model, file, member), value);
    graph.edge(base + piece, flag);
    append(model.memberUsers, flag, base + piece);
  }
}

function connectReads(model: Model, file: File): void {
  const { base, facts } = file;
  for (const pairs of [facts.memberUses, facts.fieldPatterns]) {
    for (let i = 0; i < pairs.length; i += 2) {
      const [user, member] = [base + pairs[i]!, memberNode(model, file, pairs[i + 1]!)];
      model.graph.edge(user, member);
      if (member !== ROOT) append(model.memberUsers, member, user);
      if (pairs === facts.memberUses) continue;
      const { parent, inert } = facts.pieces[pairs[i]!]!;
      if (inert) model.graph.edge(base + parent, user, member);
      model.dependsOn.set(user, [member]);
    }
  }
}

/** A reference whose type could not be found may mean any member of that name. */
function holdUnresolved(model: Model): void {
  const names = new Map<string, File>();
  for (const file of model.program.files) {
    for (const [type, name] of file.facts.members) {
      const { entry } = model.resolver.target(file, type);
      if (!entry) names.set(name.replace(/^.*\./, ''), file);
    }
  }
  if (names.size === 0) return;
  for (const { base, facts } of model.program.files) {
    facts.pieces.forEach((piece, i) => {
      const user = isMember(piece) ? names.get(piece.name!) : undefined;
      if (user)
        model.requests.push({
          node: base + i,
          gate: base + piece.parent,
          reason: `${user.path} uses this name, with a type that could not be resolved`,
        });
    });
  }
}

export function connectMembers(model: Model): void {
  for (const file of model.program.files) {
    file.facts.pieces.forEach(({ equals }, i) => {
      const members = equals === undefined ? undefined : membersOf(file, i);
      if (!members?.size) return;
      const { entry } = model.resolver.target(file, equals!);
      // Not gated on this type: an arm that is all that names it stays only if its constructor does.
      tieMembers(model, members, entry, ROOT);
      for (const node of (entry && membersBehind(model, entry)?.values()) ?? []) model.equated.add(node);
    });
    connectReads(model, file);
    connectRecords(model, file);
    connectChoices(model, file);
  }
  holdUnresolved(model);
}
