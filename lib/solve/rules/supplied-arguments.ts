// The argument of a constructor stays if something that is given to it has to, and a tuple needs a part.
import { type NodeId, nodeOf } from '../../program/index.ts';
import { lineOf } from '../../source/index.ts';
import { Dwindling } from '../dwindling.ts';
import type { KeepRule } from '../keep-rule.ts';

interface Reason {
  readonly kind: 'supplied';
  readonly file: string;
  readonly line: number;
}

export const suppliedArguments: KeepRule<Reason> = ({ model, live }) => {
  const { program } = model;
  const waiting = new Dwindling([...model.arguments.receivers], ([, argument]) => !live.has(argument));
  const tuples = program.files.flatMap((file) =>
    file.facts.unpackings.map(({ components }) => components.map((piece) => nodeOf(file, piece))),
  );
  const reasonFor = (node: NodeId): Reason => ({
    kind: 'supplied',
    file: program.fileOf(node)!.path,
    line: lineOf(program.pieceOf(node)!.start),
  });
  return {
    *demands() {
      for (const [value, argument] of waiting.remaining())
        if (live.has(value)) yield { node: argument, reason: reasonFor(value) };
      for (const [first, ...others] of tuples)
        if (live.has(program.parentOf(first!)) && ![first!, ...others].some((node) => live.has(node)))
          yield { node: first!, reason: reasonFor(first!) };
    },
  };
};
