// Sequences, and the statements that may be there only to assign the project's fields.
import type { Value } from '../cmt/index.ts';
import { NO_TERM, type PieceId, type TermId } from '../facts/index.ts';
import { isImmediate } from './constants.ts';
import { descriptionOf, expressionSpan, isBare } from './functions.ts';
import { fieldOf } from './members.ts';
import type { Reader } from './reader.ts';
import { readAssignment } from './records.ts';
import { isUnit } from './types.ts';
import { bodiesOf } from './versions/lambdas.ts';

function isAssignment(r: Reader, expression: Value): boolean {
  return r.heap.variant(descriptionOf(r, expression)) === r.v.Texp_setfield.tag && isBare(r, expression);
}

function assignsOurs(r: Reader, expression: Value): boolean {
  const { heap, v } = r;
  return (
    isAssignment(r, expression) &&
    fieldOf(r, heap.field(descriptionOf(r, expression), v.Texp_setfield.label)).reference !== undefined
  );
}

/** The statements that one is made of: its branches, its body, or those of the functions that it hands to another. */
function innerStatements(r: Reader, description: Value): readonly Value[] | undefined {
  const { heap, v } = r;
  const at = (index: number): Value => heap.field(description, index);
  switch (heap.variant(description)) {
    case v.Texp_sequence.tag:
      return [at(v.Texp_sequence.first), at(v.Texp_sequence.second)];
    case v.Texp_ifthenelse.tag:
      return [at(v.Texp_ifthenelse.whenTrue), ...heap.fields(at(v.Texp_ifthenelse.whenFalse))];
    case v.Texp_for.tag:
      return [at(v.Texp_for.body)];
    case v.Texp_let.tag:
      return [at(v.Texp_let.body)];
    case v.Texp_match.tag:
      return heap.list(at(v.Texp_match.cases)).map((arm) => heap.field(arm, v.case.c_rhs));
    case v.Texp_function.tag:
      return bodiesOf(r, description);
    case v.Texp_apply.tag: {
      const given = heap
        .list(at(v.Texp_apply.arguments))
        .flatMap((pair) => heap.option(heap.second(pair)) ?? []);
      const functions = given.filter((each) => heap.variant(descriptionOf(r, each)) === v.Texp_function.tag);
      // `items |> List.iter f` is a call of a call.
      const callee = at(v.Texp_apply.callee);
      return functions.length > 0
        ? functions
        : heap.variant(descriptionOf(r, callee)) === v.Texp_apply.tag
          ? [callee]
          : undefined;
    }
    default:
      return undefined;
  }
}

const MAX_DEPTH = 12;

/** How many assignments a statement ends in, if it ends in nothing else but `()`. */
function assignmentsIn(r: Reader, expression: Value, depth: number): number {
  if (assignsOurs(r, expression)) return 1;
  if (isImmediate(r, expression)) return 0;
  let count = 0;
  for (const inner of (depth < MAX_DEPTH ? innerStatements(r, descriptionOf(r, expression)) : undefined) ?? [
    -1,
  ]) {
    const found = inner < 0 ? -1 : assignmentsIn(r, inner, depth + 1);
    if (found < 0) return -1;
    count += found;
  }
  return count;
}

/** An `if` that only assigns the project's fields goes when they do. */
function readGuard(r: Reader, expression: Value, branches: readonly Value[]): PieceId<'guard'> {
  const guard = r.add('guard', expressionSpan(r, expression));
  r.evaluated(guard, () =>
    r.walk.expression(r, r.heap.field(descriptionOf(r, expression), r.v.Texp_ifthenelse.condition)),
  );
  for (const branch of branches) readAssignment(r, branch, guard);
  return guard;
}

/** Reads an `if`, a loop, a match or a call, and returns its piece, if it may do nothing once some fields go. */
export function readStatement(r: Reader, expression: Value): PieceId<'guard' | 'statement'> | undefined {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  const variant = heap.variant(description);
  const isIf = variant === v.Texp_ifthenelse.tag;
  if (!isIf && variant !== v.Texp_for.tag && variant !== v.Texp_match.tag && variant !== v.Texp_apply.tag)
    return undefined;
  if (r.statement === expression || !isUnit(r, heap.field(expression, v.expression.exp_type)))
    return undefined;
  if (assignmentsIn(r, expression, 0) <= 0) return undefined;
  const branches = innerStatements(r, description)!;
  if (isIf && branches.every((branch) => assignsOurs(r, branch))) return readGuard(r, expression, branches);
  if (!isBare(r, expression)) return undefined;
  const piece = r.add('statement', expressionSpan(r, expression));
  r.statement = expression;
  r.evaluated(piece, () => r.walk.expression(r, expression));
  return piece;
}

export function readSequence(r: Reader, outermost: Value): TermId {
  const { heap, v } = r;
  const statements: Value[] = [];
  let rest = outermost;
  do {
    r.step();
    statements.push(heap.field(descriptionOf(r, rest), v.Texp_sequence.first));
    rest = heap.field(descriptionOf(r, rest), v.Texp_sequence.second);
  } while (heap.variant(descriptionOf(r, rest)) === v.Texp_sequence.tag && isBare(r, rest));
  statements.push(rest);
  const isBarrier = r.barrier === outermost;
  let group: PieceId | undefined;
  let result = NO_TERM;
  for (let i = 0; i < statements.length; i++) {
    const statement = statements[i]!;
    r.tail = statement;
    const assigns = isAssignment(r, statement);
    const piece = assigns
      ? readAssignment(r, statement)
      : isBare(r, statement)
        ? readStatement(r, statement)
        : undefined;
    result = assigns || piece !== undefined ? NO_TERM : r.walk.expression(r, statement);
    // A statement that is not known to be in a sequence leaves `()` behind.
    if (piece !== undefined && (i > 0 || !isBarrier))
      Object.assign(r.piece(piece), { group: (group ??= piece), sequence: [i, statements.length] });
  }
  return result;
}
