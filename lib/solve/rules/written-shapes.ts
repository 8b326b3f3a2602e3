// A parameter, an argument or a `try` goes only if it is written in a way that the edits know.
import type { Application, PieceId, Shell } from '../../facts/index.ts';
import type { Slot } from '../../graph/index.ts';
import { type File, type NodeId, nodeOf } from '../../program/index.ts';
import {
  argumentText,
  arrowText,
  bodyOpener,
  isAtom,
  isName,
  lineOf,
  rangeOf,
  shellText,
  tokensIn,
} from '../../source/index.ts';
import { Dwindling } from '../dwindling.ts';
import type { KeepRule, SolveState } from '../keep-rule.ts';
import { goingSlots } from '../slots.ts';

interface Reason {
  readonly kind: 'shape' | 'default';
  readonly file: string;
  readonly line: number;
}

function isPlainParameter({ file, parameter: { piece, label } }: Slot): boolean {
  const [{ source }, written] = [file.origin!, file.facts.pieces[piece!]!];
  if (written.declared) return arrowText(source, written, label) !== undefined;
  const { start } = argumentText(source, written);
  const isLabelled = /[~?]/.test(source.text[start]!);
  return isLabelled === (label !== '') && !/^(function|\||\(|,)$/.test(source.before(start)!.text);
}

/** Whether a default means the same as a `let` at the start of the body. */
function mayMove({ effects, live }: SolveState, { file, header, parameter }: Slot): boolean {
  const { source } = file.origin!;
  const range = argumentText(source, file.facts.pieces[parameter.piece!]!);
  const opener = bodyOpener(source, range.end);
  const first = opener && source.after(opener.end)?.text;
  if (!opener || first === 'fun' || effects.does(nodeOf(file, parameter.fallback!)) !== 0) return false;
  const tokens = tokensIn(source, range);
  // The defaults that move with it keep their order, so it passes only the parameters that stay.
  const going = header.parameters.flatMap(({ piece }) =>
    piece === undefined || live.has(nodeOf(file, piece))
      ? []
      : argumentText(source, file.facts.pieces[piece]!),
  );
  const later = new Set(
    tokensIn(source, { start: range.end, end: opener.start })
      .filter((token) => !going.some(({ start, end }) => start <= token.start && token.end <= end))
      .map(({ text }) => text),
  );
  const sign = tokens.findIndex(({ text }) => text === '=');
  const value = sign < 0 ? [] : tokens.slice(sign + 1, -1);
  const isAnnotation = (i: number): boolean =>
    i < tokens.length - 1 - value.length &&
    tokens.slice(2, i).some(({ text }) => text === ':') &&
    tokens[1]!.text === '(';
  if (
    value.length === 0 ||
    tokens.some((token, i) => isName(token) && later.has(token.text) && !isAnnotation(i))
  )
    return false;
  if (later.has('module') || later.has('type')) return false;
  // A block that it makes could come to be shared between calls, or stop being so.
  const isConstant =
    value.every(({ text }) => text !== '[|' && text !== '{' && text !== '(') &&
    isAtom(source, { start: value[0]!.start, end: value.at(-1)!.end });
  return isConstant || (first !== 'function' && !header.isEager);
}

/** Whether the arguments follow the name and each other, with nothing in between. */
function isPlainCall({ origin, facts }: File, { after, arguments: given }: Application): boolean {
  const { source } = origin!;
  const pieces = given.flatMap((piece) => facts.pieces[piece] ?? []);
  if (pieces.some(({ start, end }) => end <= start)) return false;
  const ranges = pieces.map((piece) => argumentText(source, piece)).sort((a, b) => a.start - b.start);
  return ranges.every(
    ({ start }, i) => source.before(start)?.end === (ranges[i - 1]?.end ?? source.offset(after)),
  );
}

function isPlainShell({ origin }: File, { whole, inner }: Shell): boolean {
  const { source } = origin!;
  return (
    whole[0] < inner[0] &&
    shellText(source, whole) !== undefined &&
    /^(try|->)$/.test(source.before(rangeOf(source, ...inner).start)!.text)
  );
}

export const writtenShapes: KeepRule<Reason> = (state) => {
  const { model, live } = state;
  const { program } = model;
  const checked = new Set<Slot | Application | Shell>();
  const isNew = (subject: Slot | Application | Shell): boolean => checked.size < checked.add(subject).size;
  const demand = (node: NodeId, kind: Reason['kind'], place = node): { node: NodeId; reason: Reason } => ({
    node,
    reason: { kind, file: program.fileOf(place)!.path, line: lineOf(program.pieceOf(place)!.start) },
  });
  const goesIn = (file: File, piece: PieceId): boolean => piece >= 0 && !live.has(nodeOf(file, piece));
  const calls = program.files
    .filter(({ editable }) => editable)
    .map(
      (file) =>
        [
          file,
          new Dwindling(file.facts.applications, (call) =>
            call.arguments.some((piece) => goesIn(file, piece)),
          ),
        ] as const,
    );
  return {
    *demands() {
      for (const slot of goingSlots(model, live)) {
        const { fallback } = slot.parameter;
        if (isNew(slot) && !isPlainParameter(slot)) yield demand(slot.node, 'shape');
        else if (fallback !== undefined && live.has(nodeOf(slot.file, fallback)) && !mayMove(state, slot))
          yield demand(slot.node, 'default');
      }
      for (const [file, shortened] of calls) {
        const goes = (piece: PieceId): boolean => goesIn(file, piece);
        for (const call of shortened.remaining()) {
          if (
            !call.arguments.some(goes) ||
            !live.has(nodeOf(file, call.owner)) ||
            !isNew(call) ||
            isPlainCall(file, call)
          )
            continue;
          for (const node of call.arguments.filter(goes).map((piece) => nodeOf(file, piece))) {
            yield demand(model.parameters.receivers.get(node)?.node ?? node, 'shape', node);
            yield demand(node, 'shape');
          }
        }
        for (const shell of file.facts.shells) {
          const node = nodeOf(file, shell.handlers[0]!);
          if (
            shell.handlers.every(goes) &&
            live.has(program.parentOf(node)) &&
            isNew(shell) &&
            !isPlainShell(file, shell)
          )
            yield demand(node, 'shape');
        }
      }
    },
  };
};
