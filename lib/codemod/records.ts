// Takes a field out of the expressions, patterns and assignments that name it.
import { forEachPair } from '../collections.ts';
import type { MemberId, PieceId, RecordExpression } from '../facts/index.ts';
import { enclosing, lineEndOf, type Range } from '../source/index.ts';
import { type Cutting } from './cuts.ts';
import { listsOf, removeElements } from './lists.ts';

/** Whether the field of a member reference goes. */
type FieldGoes = (reference: MemberId) => boolean;

function braces(c: Cutting, inner: Range): Range {
  return { start: enclosing(c.source, inner.start, -1)!.start, end: enclosing(c.source, inner.end, 1)!.end };
}

/** A statement that keeps the effect of an expression and drops its result. */
function ignoring(c: Cutting, piece: PieceId, value: Range): (string | Range)[] {
  const name = c.hidesIgnore() ? 'Stdlib.ignore' : 'ignore';
  if (c.givesFunction(piece)) return [`${name} (`, value, ' : _)'];
  const isEnclosed =
    c.source.text[value.start] === '(' && enclosing(c.source, value.start + 1, 1)?.end === value.end;
  return isEnclosed ? [`${name} `, value] : [`${name} (`, value, ')'];
}

function valueOf(c: Cutting, initialiser: PieceId): Range {
  const { start, end } = c.range(initialiser);
  const sign = c.source.code
    .slice(c.source.codeIndex(start), c.source.codeIndex(end))
    .find(({ text }) => text === '=')!;
  return { start: c.source.after(sign.end)!.start, end };
}

/** One field with a module path qualifies them all, so the path passes from a field that goes to one that stays. */
function passQualifier(c: Cutting, sites: readonly PieceId[], goes: (site: PieceId) => boolean): void {
  const qualifierOf = (site: PieceId): string =>
    /^([A-Z][\w']*\s*\.\s*)*/.exec(c.source.text.slice(c.range(site).start, c.range(site).end))![0];
  const staying = sites.filter((site) => !goes(site)).sort((a, b) => c.pieces[a]!.start - c.pieces[b]!.start);
  const qualifier = sites.map(qualifierOf).find(Boolean);
  if (qualifier && !staying.some(qualifierOf)) c.insert(c.range(staying[0]!).start, qualifier);
}

/** An inline record cannot be parted from its constructor, so a statement goes before both. */
function withConstructor({ source }: Cutting, record: Range): Range {
  let first = source.codeIndex(record.start) - 1;
  while (source.code[first - 1]?.text === '.') first -= 2;
  return { start: source.code[first]!.start, end: record.end };
}

/** The whole of `let x = { x with ... } in`, which says nothing once its fields go. */
function rebinding({ source }: Cutting, record: Range, base: Range): Range | undefined {
  const at = source.codeIndex(record.start);
  const [opener, keyword, name, sign] = [4, 3, 2, 1].map((back) => source.code[at - back]);
  const [closer, next] = [0, 1].map((ahead) => source.code[source.codeIndex(record.end) + ahead]);
  const isRebinding =
    `${keyword?.text} ${name?.text} ${sign?.text} ${closer?.text}` ===
    `let ${source.text.slice(base.start, base.end)} = in`;
  // Elsewhere the `let` may group what follows, or decide when a default is evaluated.
  const isFree =
    /^(=|->|in|begin|do)$/.test(opener?.text ?? '') ||
    (opener?.text === ';' && source.startsLine(keyword!.start));
  return isRebinding && isFree && !/^fun/.test(next!.text)
    ? { start: keyword!.start, end: closer!.end }
    : undefined;
}

function rewriteRecord(c: Cutting, { fields, base, tail }: RecordExpression, fieldGoes: FieldGoes): void {
  const { source } = c;
  const going = fields.filter(([, reference]) => fieldGoes(reference)).map(([piece]) => piece);
  const losesBase = base !== undefined && c.isDead(base);
  if (going.length === 0 && !losesBase) return;
  const whole = braces(c, c.range(fields[0]![0]));
  const isOpened = source.before(whole.start)?.text === '.';
  // An initialiser that is alive although its field is not has an effect. They ran from last to first.
  const effects = going.filter((piece) => !c.isDead(piece)).reverse();
  const idle =
    going.length === fields.length && effects.length === 0 ? rebinding(c, whole, c.range(base!)) : undefined;
  if (idle) return c.erase(idle);
  const isInline = c.file.facts.members[fields[0]![1]]![1].includes('.');
  const outer = isInline ? withConstructor(c, whole) : whole;
  const isEnclosed = source.before(outer.start)?.text === '(' && source.after(outer.end)?.text === ')';
  const needsParentheses =
    effects.length > 0 ? (!tail || isOpened) && !isEnclosed : isOpened && going.length === fields.length;
  if (needsParentheses) c.insert(outer.start, '(');
  const newline = lineEndOf(source.text);
  const gap =
    !needsParentheses && source.startsLine(outer.start)
      ? newline + source.text.slice(source.lineStart(outer.start), outer.start)
      : ' ';
  for (const piece of effects) c.insert(outer.start, [...ignoring(c, piece, valueOf(c, piece)), `;${gap}`]);
  if (going.length === fields.length) {
    const copied = c.range(base!);
    c.replace({ start: whole.start, end: copied.start }, '');
    c.replace({ start: copied.end, end: whole.end }, '');
  } else {
    if (losesBase)
      c.erase(
        { start: c.range(base).start, end: source.after(c.range(base).end)!.end },
        source.text[whole.start + 1] === ' ',
      );
    const [sites, goes] = [
      fields.map(([piece]) => piece),
      (piece: PieceId): boolean => going.includes(piece),
    ];
    passQualifier(c, sites, goes);
    removeElements(c, sites, ';', goes);
  }
  if (needsParentheses) c.insert(whole.end, ')');
}

function rewritePattern(c: Cutting, sites: readonly PieceId[], goesWithField: ReadonlySet<PieceId>): void {
  const { source } = c;
  const whole = braces(c, c.range(sites[0]!));
  if (sites.every((site) => c.isDead(site))) {
    // `M.{ f }` cannot become `M._`.
    const [left, right] = [whole.start - 1, whole.end].map((at) =>
      /[\w']/.test(source.text[at] ?? '') ? ' ' : '',
    );
    return c.replace(whole, source.before(whole.start)?.text === '.' ? '(_)' : `${left}_${right}`);
  }
  const isOpen = /;\s*_\s*;?\s*\}$/.test(source.text.slice(whole.start, whole.end));
  // A pattern that lists every field does so on purpose, and goes on doing so.
  const goes = (site: PieceId): boolean => c.isDead(site) && (isOpen || goesWithField.has(site));
  for (const site of sites.filter((site) => c.isDead(site) && !goes(site))) {
    const range = c.range(site);
    c.replace(range, `${/^[\w'.]+/.exec(source.text.slice(range.start, range.end))?.[0]} = _`);
  }
  if (!sites.some(goes)) return;
  passQualifier(c, sites, goes);
  removeElements(c, sites, ';', goes);
}

/** Takes statements out of their sequences. One that is all that is left, or is in no sequence, becomes `()`. */
function removeStatements(c: Cutting, statements: readonly PieceId[]): void {
  const { source, pieces } = c;
  for (const piece of statements) {
    const range = c.range(piece);
    const { group, sequence: [index, count] = [0, 1] } = pieces[piece]!;
    const gone = new Set(
      statements
        .filter((other) => pieces[other]!.group === group)
        .map((other) => pieces[other]!.sequence?.[0]),
    );
    const staysAt = Array.from({ length: count }, (_, i) => i).filter(
      (i) => group !== undefined && !gone.has(i),
    );
    const [before, after] = [source.before(range.start), source.after(range.end)];
    const isFollowed = staysAt.length > 0 ? staysAt.at(-1)! > index : index < count - 1;
    if (isFollowed && after?.text === ';') c.erase({ start: range.start, end: after.end });
    // The statement before it could take an `else` that follows for its own.
    else if (!isFollowed && staysAt.length > 0 && before?.text === ';' && after?.text !== 'else') {
      c.replace(before, '');
      c.erase(range);
    } else if (before?.text === 'else' && after?.text !== 'else' && group === undefined)
      c.erase({ start: before.start, end: range.end });
    else c.replace(range, '()');
  }
}

function removeAssignments(c: Cutting, fieldGoes: FieldGoes): void {
  const statements = new Set<PieceId>();
  for (const { piece, value, member, guard } of c.file.facts.assignments) {
    if (!fieldGoes(member) || c.isDead(c.pieces[piece]!.parent)) continue;
    const range = c.range(piece);
    const [open, close] = c.source.text[range.start] === '(' ? '()' : ['', ''];
    if (c.isDead(value)) statements.add(guard !== undefined && c.isDead(guard) ? guard : piece);
    else c.replace(range, [open!, ...ignoring(c, value, c.range(value)), close!]);
  }
  c.pieces.forEach(
    ({ kind, parent, derivedFrom }, i) =>
      kind === 'statement' &&
      derivedFrom === undefined &&
      c.isDead(i) &&
      !c.isDead(parent) &&
      statements.add(i),
  );
  removeStatements(c, [...statements]);
}

export function removeFieldUses(c: Cutting, fieldGoes: FieldGoes): void {
  const { records, fieldPatterns } = c.file.facts;
  for (const record of records) {
    const { parent, derivedFrom } = c.pieces[record.fields[0]![0]]!;
    if (!c.isDead(parent) && derivedFrom === undefined) rewriteRecord(c, record, fieldGoes);
  }
  const goesWithField = new Set<PieceId>();
  forEachPair(fieldPatterns, (site, reference) => fieldGoes(reference) && goesWithField.add(site));
  for (const sites of listsOf(c, 'field-pattern'))
    if (c.pieces[sites[0]!]!.position === undefined) rewritePattern(c, sites, goesWithField);
  removeAssignments(c, fieldGoes);
}
