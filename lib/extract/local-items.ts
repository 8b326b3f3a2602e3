// Opens, modules, exceptions and other items inside an expression.
import type { Value } from '../cmt/index.ts';
import type { TermId } from '../facts/index.ts';
import { NOWHERE } from '../source/index.ts';
import { readLocalException } from './definitions.ts';
import { descriptionOf, expressionSpan, readInnerBody } from './functions.ts';
import { readStructureItem } from './items.ts';
import { noteModule, readModule, readOpen } from './modules.ts';
import { Reader } from './reader.ts';
import { localItemOf } from './versions/nodes.ts';

function readLocalOpen(r: Reader, expression: Value, open: Value, body: Value): void {
  const piece = r.add('local-open', r.span(r.heap.field(open, r.v.open.open_loc)));
  const [outer, isBarrier] = [r.opens.length, r.barrier === expression];
  if (r.tail !== expression) r.piece(piece).operandEnd = expressionSpan(r, body)[1];
  readOpen(r, open, piece, (opened) => readModule(r, opened, true));
  if (r.opens.length === outer || isBarrier) r.piece(piece).fixed = true;
}

function readLocalModule(r: Reader, ident: Value | undefined, module: Value): void {
  const piece = r.add('fixed', [NOWHERE, NOWHERE]);
  if (ident !== undefined) r.paths.bind(ident, piece);
  noteModule(r, piece, readModule(r, module, true));
  r.piece(piece).fixed = true;
}

/** The item itself stays with the code around it. What is inside it can go. */
function readOther(r: Reader, item: Value): void {
  const { str_desc, str_loc } = r.v.structureItem;
  for (const piece of readStructureItem(r, r.heap.field(item, str_desc), r.span(r.heap.field(item, str_loc))))
    r.piece(piece).fixed = true;
}

export function readLocalItem(r: Reader, expression: Value): TermId {
  const local = localItemOf(r, descriptionOf(r, expression));
  const [silenced, opens, tail] = [r.silenced, r.opens.length, r.tail];
  if (local.kind === 'open') readLocalOpen(r, expression, local.open, local.body);
  else if (local.kind === 'module') readLocalModule(r, local.ident, local.module);
  else if (local.kind === 'exception') readLocalException(r, local.constructor);
  else readOther(r, local.item);
  r.tail = tail;
  const result = readInnerBody(r, expression, local.body);
  [r.silenced, r.opens.length] = [silenced, opens];
  return result;
}
