// `let`, in structures and in expressions.
import type { Value } from '../cmt/index.ts';
import { Does, NO_TERM, type PieceId, type TermId } from '../facts/index.ts';
import { readUnpacked } from './arguments.ts';
import { openHeader, readReturned } from './parameters.ts';
import { hasAlert, noteIntent, underAttributes } from './attributes.ts';
import {
  defineVariable,
  descriptionOf,
  endsIn,
  expressionSpan,
  lastOf,
  readBody,
  readExtras,
  readFunction,
  readInnerBody,
} from './functions.ts';
import { forces, identsOf, isPlain, readsState, soleIdent } from './pattern-shapes.ts';
import { isConditional, readSolePattern } from './patterns.ts';
import { Reader } from './reader.ts';
import { isFunction, isUnit } from './types.ts';

function addBinding(r: Reader, binding: Value): PieceId<'binding'> {
  const { heap, v } = r;
  const index = r.add('binding', r.span(heap.field(binding, v.binding.vb_loc)));
  const expression = heap.field(binding, v.binding.vb_expr);
  const type = heap.field(expression, v.expression.exp_type);
  if (isFunction(r, type)) r.piece(index).result = 'function';
  else if (isUnit(r, type)) r.piece(index).result = 'unit';
  else if (heap.variant(descriptionOf(r, expression)) === v.Texp_variant.tag) r.piece(index).result = 'tag';
  if (r.depth > 0) r.piece(index).local = true;
  if (hasAlert(r, heap.field(binding, v.binding.vb_attributes))) r.piece(index).alerts = true;
  return index;
}

/** Until `readChain` ends, a use of one of the chain's names keeps its `rec`. */
function openRec(r: Reader, flag: Value, bindings: readonly Value[]): number[] {
  const { heap, v } = r;
  if (heap.variant(flag) !== v.Recursive.tag) return [];
  const piece = r.add('rec', r.span(heap.field(bindings[0]!, v.binding.vb_loc)));
  underAttributes(r, heap.field(bindings[0]!, v.binding.vb_attributes), () => noteIntent(r, piece));
  const idents = bindings.flatMap((binding) => identsOf(r, heap.field(binding, v.binding.vb_pat)));
  const stamps = idents.map((ident) => r.paths.stamp(ident));
  for (const stamp of stamps) r.recursive.set(stamp, piece);
  return stamps;
}

/** Reads each binding of a chain, and notes whether its `rec` decides the order of their effects. */
function readChain(
  r: Reader,
  stamps: readonly number[],
  bindings: readonly Value[],
  read: (binding: Value, i: number) => void,
): void {
  const rec = r.recursive.get(stamps[0] ?? 0) as PieceId<'rec'> | undefined;
  let active = 0;
  bindings.forEach((binding, i) => {
    const mark = r.evaluation.mark();
    read(binding, i);
    if (r.evaluation.mark() > mark) active++;
  });
  if (rec !== undefined && active > 1) r.piece(rec).orders = true;
  for (const stamp of stamps) r.recursive.delete(stamp);
}

function readDefinition(r: Reader, expression: Value): TermId {
  const { heap, v } = r;
  if (heap.variant(descriptionOf(r, expression)) !== v.Texp_function.tag)
    return readReturned(r, r.headerAt.get(expression), [], expression);
  readExtras(r, expression);
  return underAttributes(r, heap.field(expression, v.expression.exp_attributes), () =>
    readFunction(r, expression, true),
  );
}

/** What matching a binding's pattern does. */
function matchEffect(r: Reader, pattern: Value): number {
  if (soleIdent(r, pattern) !== undefined && isPlain(r, pattern)) return 0;
  if (forces(r, pattern)) return Does.anything;
  return (readsState(r, pattern) ? Does.read : 0) | (isPlain(r, pattern) ? 0 : Does.fail);
}

function bind(r: Reader, pattern: Value, term: TermId): void {
  if (term !== NO_TERM) defineVariable(r, pattern, ['bound', r.evaluation.level, term]);
}

/** Reads the bindings of a structure item, and adds the values that they define to `items`. */
export function readItemBindings(r: Reader, description: Value, items: PieceId[]): void {
  const { heap, v } = r;
  const bindings = heap.list(heap.field(description, v.Tstr_value.bindings));
  const under = <T>(binding: Value, read: () => T): T =>
    underAttributes(r, heap.field(binding, v.binding.vb_attributes), read);
  const pieces = bindings.map((binding) => addBinding(r, binding));
  bindings.forEach((binding, i) => {
    const [piece, before] = [pieces[i]!, items.length];
    const binder = { mode: 'item', scope: piece, items } as const;
    under(binding, () =>
      r.within(piece, () => readSolePattern(r, heap.field(binding, v.binding.vb_pat), binder)),
    );
    if (items.length === before) r.piece(piece).fixed = true;
    openHeader(r, binding, false);
    if (pieces.length > 1) r.piece(piece).group = pieces[0];
  });
  const stamps = openRec(r, heap.field(description, v.Tstr_value.rec), bindings);
  const outer = r.holder;
  readChain(r, stamps, bindings, (binding, i) => {
    const piece = pieces[i]!;
    // Inside an expression, the type variables in scope are those of the holder outside.
    if (r.depth++ === 0) r.holder = piece;
    const pattern = heap.field(binding, v.binding.vb_pat);
    const expression = heap.field(binding, v.binding.vb_expr);
    if (endsIn(r, expression, v.Texp_function.tag)) r.givenBy.set(lastOf(r, expression), piece);
    const read = (): TermId => {
      r.evaluation.does(matchEffect(r, pattern));
      const tieNames = readUnpacked(r, binding);
      tieNames?.(piece);
      return tieNames ? NO_TERM : readDefinition(r, expression);
    };
    bind(
      r,
      pattern,
      under(binding, () => r.evaluated(piece, read)),
    );
    r.depth--;
  });
  r.holder = outer;
}

function noteStyle(r: Reader, bindings: readonly Value[], body: Value): void {
  const { heap, v } = r;
  if (bindings.length !== 1) return;
  const pattern = heap.field(bindings[0]!, v.binding.vb_pat);
  const description = heap.field(pattern, v.pattern.pat_desc);
  const result = descriptionOf(r, body);
  if (heap.variant(description) !== v.Tpat_var.tag || heap.variant(result) !== v.Texp_ident.tag) return;
  const ident = heap.field(description, v.Tpat_var.ident);
  if (r.paths.stamp(ident) === r.paths.localStamp(heap.field(result, v.Texp_ident.path))) {
    r.remark('let-return', heap.field(pattern, v.pattern.pat_loc), r.paths.name(ident));
  }
}

/** Reads `let ... in`. A binding is a piece only when code that may go is all that uses it. */
export function readLet(r: Reader, expression: Value): TermId {
  const { heap, v } = r;
  const description = descriptionOf(r, expression);
  const bindings = heap.list(heap.field(description, v.Texp_let.bindings));
  const flag = heap.field(description, v.Texp_let.rec);
  const body = heap.field(description, v.Texp_let.body);
  const patterns = bindings.map((binding) => heap.field(binding, v.binding.vb_pat));
  const [isOperand, isBarrier] = [r.tail !== expression, r.barrier === expression];
  for (const binding of bindings) openHeader(r, binding, true);
  const result = readInnerBody(r, expression, body);
  if (heap.variant(flag) !== v.Recursive.tag) noteStyle(r, bindings, body);
  const scope = r.owner;
  // The compiler makes some bindings itself, such as those that drop an optional argument.
  // A deriver's own can go with an arm, when the code is derived anew.
  const isWritten = r.preprocessed || !r.isGhost(heap.field(bindings[0]!, v.binding.vb_loc));
  const conditional = patterns.map((pattern) => isWritten && isConditional(r, pattern, 'let'));
  const pieces = conditional.includes(true) ? bindings.map((binding) => addBinding(r, binding)) : [];
  if (isOperand && pieces.length > 0) r.piece(pieces[0]!).operandEnd = expressionSpan(r, body)[1];
  const stamps = openRec(r, flag, bindings);
  const under =
    (read: (binding: Value, i: number) => void) =>
    (binding: Value, i: number): void =>
      underAttributes(r, heap.field(binding, v.binding.vb_attributes), () => read(binding, i));
  const values: TermId[] = [];
  const ties: ReturnType<typeof readUnpacked>[] = [];
  readChain(
    r,
    stamps,
    bindings,
    under((binding, i) => {
      const read = (): TermId => {
        ties[i] = isWritten && !isBarrier ? readUnpacked(r, binding) : undefined;
        return ties[i] ? NO_TERM : readBody(r, heap.field(binding, v.binding.vb_expr));
      };
      if (pieces.length > 1) r.piece(pieces[i]!).group = pieces[0];
      values.push(conditional[i] ? r.evaluated(pieces[i]!, read) : read());
      if (pieces.length > 0 && (!conditional[i] || (isBarrier && i === 0))) r.piece(pieces[i]!).fixed = true;
    }),
  );
  bindings.forEach(
    under((_, i) => {
      const binder = { mode: conditional[i] ? 'let' : 'case', scope } as const;
      const first = r.pieces.length;
      r.within(conditional[i] ? pieces[i]! : scope, () => readSolePattern(r, patterns[i]!, binder));
      ties[i]?.(first);
      if (!isPlain(r, patterns[i]!)) r.evaluation.does(Does.fail);
      bind(r, patterns[i]!, values[i]!);
    }),
  );
  return result;
}
