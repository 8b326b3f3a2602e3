// Whether an arm can still match once some constructors are gone. This is Maranget's usefulness check.
import type { MemberId, Pattern } from '../facts/index.ts';

type Head = Exclude<Pattern, 0 | { or: unknown }>;
type Row = readonly Pattern[];

export interface Constructors {
  /** Whether the constructor of a member reference is still there. */
  readonly has: (member: MemberId) => boolean;
  /** The names that are left in its type, or nothing if the type is not the project's. */
  readonly remaining: (member: MemberId) => readonly string[] | undefined;
  /** Whether a type with none left will stay so. It is then that of a field which goes, and a value can do without it. */
  readonly isFinal: boolean;
}

export const ALL: Constructors = { has: () => true, remaining: () => undefined, isFinal: true };

/** Or-patterns can make the check exponential. Past this many steps, the arm is taken to be useful. */
const BUDGET = 20000;

export function canMatch(pattern: Pattern, constructors: Constructors): boolean {
  if (pattern === 0) return true;
  if ('or' in pattern) return pattern.or.some((alternative) => canMatch(alternative, constructors));
  return (
    (pattern.member === undefined || constructors.has(pattern.member)) &&
    pattern.parts.every((part) => canMatch(part, constructors))
  );
}

/** The rows with no or-pattern in their first column. */
function flatten(rows: readonly Row[]): readonly Row[] {
  if (!rows.some(([first]) => first && 'or' in first)) return rows;
  return flatten(
    rows.flatMap((row) =>
      row[0] && 'or' in row[0] ? row[0].or.map((first) => [first, ...row.slice(1)]) : [row],
    ),
  );
}

function headOf(row: Row): Head | undefined {
  return (row[0] as Head | 0) || undefined;
}

/** Whether some value matches `pattern` and none of the patterns before it. */
export function isUseful(before: readonly Pattern[], pattern: Pattern, constructors: Constructors): boolean {
  let steps = 0;

  const specialised = (rows: readonly Row[], row: Row, head: Head): boolean => {
    // A wildcard covers no exception, and a constant is not known to equal another.
    const covers = (other?: Head): boolean =>
      other ? head.of > 0 && other.head === head.head : head.head !== 'exception';
    const kept = rows.filter((other) => covers(headOf(other)));
    const width = [row, ...kept].reduce((most, other) => Math.max(most, headOf(other)?.parts.length ?? 0), 0);
    const open = (other: Row): Row => [
      ...Array.from({ length: width }, (_, i) => headOf(other)?.parts[i] ?? 0),
      ...other.slice(1),
    ];
    return useful(kept.map(open), open(row));
  };

  const useful = (unflattened: readonly Row[], row: Row): boolean => {
    if (unflattened.length === 0 || ++steps > BUDGET)
      return row.every((part) => canMatch(part, constructors));
    if (row.length === 0) return false;
    const [rows, first] = [flatten(unflattened), row[0]!];
    if (first !== 0 && 'or' in first)
      return first.or.some((alternative) => useful(rows, [alternative, ...row.slice(1)]));
    if (first !== 0)
      return (first.member === undefined || constructors.has(first.member)) && specialised(rows, row, first);
    const heads = new Map(
      rows.map(headOf).flatMap((head) => (head && head.of > 0 ? [[head.head, head] as const] : [])),
    );
    const [sample] = heads.values();
    const remaining = sample?.member === undefined ? undefined : constructors.remaining(sample.member);
    const isComplete = remaining
      ? (remaining.length > 0 || !constructors.isFinal) && remaining.every((name) => heads.has(name))
      : heads.size === sample?.of;
    if (!isComplete)
      return useful(
        rows.filter((other) => other[0] === 0).map((other) => other.slice(1)),
        row.slice(1),
      );
    return [...heads.values()].some(
      (head) => (head.member === undefined || constructors.has(head.member)) && specialised(rows, row, head),
    );
  };

  return useful(
    before.map((earlier) => [earlier]),
    [pattern],
  );
}
