// A reference that could not be resolved may mean any declaration of its name.
import type { Piece } from '../facts/index.ts';
import { type File, isMember, nodeOf, type Program } from '../program/index.ts';
import type { Basis, Request } from './model.ts';

function hold(
  { files }: Program,
  users: ReadonlyMap<string, File>,
  through: 'type' | 'module',
  mayBeMeant: (piece: Piece) => boolean,
): Request[] {
  if (users.size === 0) return [];
  return files.flatMap((file) =>
    file.facts.pieces.flatMap((piece, i): Request[] => {
      const user = mayBeMeant(piece) ? users.get(piece.name!) : undefined;
      if (!user) return [];
      const reason = { kind: 'unresolved', through, file: user.path } as const;
      return [{ node: nodeOf(file, i), gate: nodeOf(file, piece.parent), reason }];
    }),
  );
}

export function holdUnresolved({ program, resolver }: Basis): Request[] {
  const [members, values] = [new Map<string, File>(), new Map<string, File>()];
  for (const file of program.files) {
    file.facts.members.forEach(([type, name]) => {
      if (!resolver.target(file, type).entry) members.set(name.replace(/^.*\./, ''), file);
    });
    file.facts.paths.forEach((path, i) => {
      if (!resolver.target(file, i).entry && path[0] >= 0 && path[1][0] === 'v')
        values.set(path[1].slice(1), file);
    });
  }
  return [
    ...hold(program, members, 'type', isMember),
    ...hold(program, values, 'module', ({ kind, declared }) => kind === 'value' && declared === true),
  ];
}
