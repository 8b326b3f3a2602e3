import type { Value } from '../cmt/index.ts';
import { Does, FILE, type MemberId, type ModuleId, NO_TERM, type PieceId } from '../facts/index.ts';
import { later, NOWHERE } from '../source/index.ts';
import { noteName, underAttributes } from './attributes.ts';
import { noteUnusedLocal } from './captures.ts';
import {
  argumentOf,
  type Constructor,
  constructorOf,
  fieldOf,
  nameConstructor,
  nameField,
} from './members.ts';
import {
  alternativesOf,
  forces,
  identsOf,
  isPlain,
  namesOurConstructor,
  patternSpan,
  shapeOf,
  subpatterns,
} from './pattern-shapes.ts';
import { Reader } from './reader.ts';
import { notePolymorphicParameter } from './records.ts';
import { isUnit, nameOf, noteType } from './types.ts';

/** How the variables of a pattern are treated. */
interface Binder {
  /**
   * `item`: each is a module-level value, and is added to `items`.
   * `let` and `case`: their scope has been read, and one that only conditional code uses becomes a piece.
   * An unused one is dead code after a `let`, and the author's own business in a `case`.
   * `opaque`: their scope is unknown, so they all count as used.
   */
  readonly mode: 'item' | 'let' | 'case' | 'opaque';
  /** The piece that their scope belongs to. */
  readonly scope: PieceId;
  readonly items?: PieceId[];
  /** The match names constructors that may go, and so may the alternatives of its or-patterns. */
  readonly inChoice?: boolean;
}

const NO_USERS: readonly PieceId[] = [];

function usersOf(r: Reader, ident: Value): readonly PieceId[] {
  return r.localUses.get(r.paths.stamp(ident)) ?? NO_USERS;
}

export function isUnpacked(r: Reader, pattern: Value): boolean {
  const { heap, v } = r;
  const extras = heap.field(pattern, v.pattern.pat_extra);
  const description = heap.field(pattern, v.pattern.pat_desc);
  // Some versions turn a variable with a type into `_ as x`, and leave the mark on the `_`.
  if (
    heap.variant(description) === v.Tpat_alias.tag &&
    isUnpacked(r, heap.field(description, v.Tpat_alias.pattern))
  )
    return true;
  return (
    heap.isBlock(extras) &&
    heap.list(extras).some((extra) => heap.variant(heap.first(extra)) === v.Tpat_unpack.tag)
  );
}

/** The signature of a first-class module of this type. */
export function packageModule(r: Reader, type: Value): ModuleId {
  const path = nameOf(r, type);
  return r.module(path === undefined ? { kind: 'unknown' } : { kind: 'package', path });
}

/** `(module M : S)`. From 5.1 the pattern's variable is the module itself. */
export function bindUnpacked(r: Reader, ident: Value, module: ModuleId): void {
  const piece = r.add('fixed', [NOWHERE, NOWHERE]);
  r.piece(piece).module = module;
  r.piece(piece).fixed = true;
  r.paths.bind(ident, piece);
}

/** Every call of a local function is in this file, so what there is to say of its optional arguments is known here. */
function remarkOnOptionals(r: Reader, ident: Value, name: Value): void {
  const calls = r.localCalls.get(r.paths.stamp(ident));
  calls?.[0]!.forEach(([label, given], i) => {
    if ((given !== 'given' && given !== 'omitted') || calls.some((call) => call[i]?.[1] !== given)) return;
    r.remark(
      given === 'given' ? 'always-given' : 'never-given',
      r.where(name),
      `${r.paths.name(ident)} ?${label}`,
    );
  });
}

/** Returns whether anything uses the variable. */
function readVariable(r: Reader, pattern: Value, ident: Value, name: Value, binder: Binder): boolean {
  const unpacked = isUnpacked(r, pattern);
  r.bindsIgnore ||= r.heap.equals(r.what(name), 'ignore');
  if (binder.mode === 'item') {
    const piece = r.add('value', r.span(r.where(name)));
    noteName(r, piece, name);
    noteType(r, piece, r.heap.field(pattern, r.v.pattern.pat_type));
    r.paths.bind(ident, piece);
    binder.items?.push(piece);
    return true;
  }
  if (unpacked) bindUnpacked(r, ident, packageModule(r, r.heap.field(pattern, r.v.pattern.pat_type)));
  if (r.localCalls.size > 0) r.within(binder.scope, () => remarkOnOptionals(r, ident, name));
  const users = usersOf(r, ident);
  // A preprocessor may have dropped the code that uses it.
  const unseen = binder.mode === 'opaque' || unpacked || (users.length === 0 && r.preprocessed);
  if (unseen || users.includes(binder.scope)) {
    if (r.owner !== binder.scope) r.links.add(binder.scope, r.owner);
    return true;
  }
  if (users.length === 0 && binder.mode === 'case') return false;
  const piece = r.add('variable', r.span(r.where(name)));
  noteName(r, piece, name);
  if (users.length === 0) noteUnusedLocal(r, piece, r.heap.field(pattern, r.v.pattern.pat_type));
  for (const user of new Set(users)) r.links.add(user, piece);
  return true;
}

function readRecordPattern(r: Reader, description: Value, binder: Binder): boolean {
  const { heap, v } = r;
  let group: PieceId | undefined;
  let used = false;
  for (const triple of heap.list(heap.field(description, v.Tpat_record.fields))) {
    const name = heap.first(triple);
    const field = fieldOf(r, heap.second(triple));
    const pattern = heap.third(triple);
    const member = field.reference;
    if (field.isMutable) r.evaluation.read(member, NO_TERM);
    if (field.isPolymorphic)
      notePolymorphicParameter(r, binder.mode === 'item' && r.depth === 0 ? binder.scope : r.holder);
    if (member === undefined) {
      nameField(r, field, name);
      used = readPattern(r, pattern, binder) || used;
      continue;
    }
    const [from, to] = r.span(r.where(name));
    const site = r.add('field-pattern', [from, later(to, patternSpan(r, pattern)[1])]);
    r.piece(site).group = group ??= site;
    r.piece(site).name = field.name;
    r.within(site, () => nameField(r, field, name));
    used = readSite(r, site, member, pattern, binder) || used;
  }
  return used;
}

/** Reads the pattern for a field or for an argument of a constructor. */
function readSite(
  r: Reader,
  site: PieceId<'field-pattern'>,
  member: MemberId,
  pattern: Value,
  binder: Binder,
): boolean {
  r.fieldPatterns.add(site, member);
  if (!isPlain(r, pattern)) {
    r.links.add(binder.scope, site);
    r.piece(site).tests = true;
  }
  const used = r.within(site, () => readPattern(r, pattern, binder));
  // `{ f = _ }` reads nothing. It stays for as long as the field does.
  if (!used) r.piece(site).inert = true;
  return used;
}

function readArgumentPatterns(
  r: Reader,
  constructor: Constructor,
  parts: readonly Value[],
  binder: Binder,
): boolean {
  let group: PieceId | undefined;
  const used = parts.map((part, position) => {
    const site = r.add('field-pattern', patternSpan(r, part));
    Object.assign(r.piece(site), { position, name: '', group: (group ??= site) });
    return readSite(r, site, argumentOf(r, constructor, position), part, binder);
  });
  return used.includes(true);
}

function readAlternatives(r: Reader, description: Value, binder: Binder): boolean {
  const alternatives = alternativesOf(r, description);
  if (!binder.inChoice)
    return alternatives.map((alternative) => readPattern(r, alternative, binder)).includes(true);
  const pieces = alternatives.map((alternative) => r.add('alternative', patternSpan(r, alternative)));
  for (const piece of pieces) r.piece(piece).group = pieces[0];
  r.alternatives.set(description, pieces);
  return alternatives
    .map((alternative, i) => r.within(pieces[i]!, () => readPattern(r, alternative, binder)))
    .includes(true);
}

function readDescription(r: Reader, pattern: Value, binder: Binder): boolean {
  const { heap, v } = r;
  const description = heap.field(pattern, v.pattern.pat_desc);
  const variant = heap.variant(description);
  if (variant === v.Tpat_var.tag || variant === v.Tpat_any.tag) {
    const name = variant === v.Tpat_var.tag ? heap.field(description, v.Tpat_var.name) : undefined;
    const location = heap.field(pattern, v.pattern.pat_loc);
    if (isUnit(r, heap.field(pattern, v.pattern.pat_type)) && !r.isGhost(location)) {
      r.remark('unit-pattern', location, name === undefined ? '_' : heap.string(r.what(name)));
    }
    return (
      name !== undefined && readVariable(r, pattern, heap.field(description, v.Tpat_var.ident), name, binder)
    );
  }
  if (variant === v.Tpat_record.tag) return readRecordPattern(r, description, binder);
  if (variant === v.Tpat_or.tag) return readAlternatives(r, description, binder);
  const parts = subpatterns(r, description);
  if (variant === v.Tpat_construct.tag) {
    const constructor = constructorOf(r, heap.field(description, v.Tpat_construct.description));
    nameConstructor(r, constructor, heap.field(description, v.Tpat_construct.name));
    for (const pair of heap.fields(heap.field(description, v.Tpat_construct.annotation))) {
      // `C (type a) ...` names existential types. Binding them to the file tells them from locally abstract ones.
      for (const ident of heap.list(heap.first(pair))) r.paths.bind(r.what(ident), FILE);
      r.walk.coreType(r, heap.second(pair));
    }
    if (constructor.hasArguments) return readArgumentPatterns(r, constructor, parts, binder);
  } else if (variant === v.Tpat_lazy.tag) r.evaluation.does(Does.anything);
  else if (variant === v.Tpat_array.tag) r.evaluation.does(Does.read);
  else if (parts.length === 0) r.walk.patternParts(r, description);
  let used = false;
  for (let i = 0; i < parts.length; i++) used = readPattern(r, parts[i]!, binder) || used;
  if (variant !== v.Tpat_alias.tag) return used;
  const [ident, name] = [
    heap.field(description, v.Tpat_alias.ident),
    heap.field(description, v.Tpat_alias.name),
  ];
  return readVariable(r, pattern, ident, name, binder) || used;
}

/** Records what a pattern names and binds. Returns whether anything uses one of its variables. */
export function readPattern(r: Reader, pattern: Value, binder: Binder): boolean {
  const { heap, v } = r;
  r.step();
  const extras = heap.field(pattern, v.pattern.pat_extra);
  if (heap.isBlock(extras)) for (const extra of heap.list(extras)) r.walk.patternExtra(r, heap.first(extra));
  const attributes = heap.field(pattern, v.pattern.pat_attributes);
  if (!heap.isBlock(attributes)) return readDescription(r, pattern, binder);
  return underAttributes(r, attributes, () => readDescription(r, pattern, binder));
}

/** Reads a pattern that has no other arm beside it, so that it cannot go. */
export function readSolePattern(r: Reader, pattern: Value, binder: Binder): void {
  if (!namesOurConstructor(r, pattern)) return void readPattern(r, pattern, binder);
  readPattern(r, pattern, { ...binder, inChoice: true });
  r.choices.push({
    owner: r.owner,
    arms: [{ pattern: shapeOf(r, pattern) }],
    matters: forces(r, pattern) ? 'forces' : undefined,
  });
}

/** Whether a pattern binds something, and only conditional code uses what it binds. */
export function isConditional(r: Reader, pattern: Value, mode: 'let' | 'case'): boolean {
  const idents = identsOf(r, pattern);
  const isSafe = (users: readonly PieceId[]): boolean =>
    users.length === 0 ? mode === 'let' && !r.preprocessed : !users.includes(r.owner);
  return (
    idents.length > 0 &&
    idents.every((ident) => isSafe(usersOf(r, ident))) &&
    isPlain(r, pattern) &&
    !isUnpacked(r, pattern)
  );
}
