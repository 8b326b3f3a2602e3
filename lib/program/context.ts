// A text does not stand alone: it sees the aliases in the texts around it, and what a prelude opens.
import { posix } from 'node:path';
import { append, remembered } from '../collections.ts';
import { closureOf, covers, fieldAtoms, head } from '../dune/index.ts';
import { tokenizeCode } from '../source/index.ts';
import { Program } from './program.ts';
import type { Text } from './texts.ts';

const ALIAS = /\bmodule\s+([A-Z][\w']*)\s*=\s*(?:[A-Z][\w']*\s*\.\s*)*[A-Z][\w']*(\s*\()?/g;

/** The folders whose texts the texts in one folder can name: its own, and those of the stanzas that it needs. */
function foldersSeenFrom({ workspace }: Program, folder: string): (other: string) => boolean {
  const stanzas = [
    ...closureOf(
      workspace.stanzas.filter((stanza) => covers(stanza, folder)),
      workspace.findLibrary,
    ),
  ];
  return (other) => other === folder || stanzas.some((stanza) => covers(stanza, other));
}

function preludesOf({ workspace, sources }: Program, folder: string): string {
  const stanzas = workspace.folders.find(({ path }) => path === folder)?.stanzas ?? [];
  return stanzas
    .filter((stanza) => head(stanza) === 'mdx')
    .flatMap((stanza) => fieldAtoms(stanza, 'preludes').map((name) => posix.join(folder, name)))
    .flatMap((file) => (workspace.sources.has(file) ? sources.get(file).text : []))
    .join('\n');
}

/** Puts before each whole text what it may rely on from the others. */
export function withContext(program: Program, texts: readonly Text[]): Text[] {
  // The files of a checkout are taken to see each other.
  const folderOf = ({ checkout, folder, path }: Text): string =>
    checkout?.path ?? folder ?? posix.dirname(path);
  const aliases = new Map<string, (readonly [name: string, text: string])[]>();
  for (const text of texts)
    for (const [whole, name, applied] of text.raw?.matchAll(ALIAS) ?? [])
      append(aliases, folderOf(text), [name!, applied ? `${whole})` : whole] as const);
  const contexts = new Map<string, { aliases: (readonly [string, string])[]; preludes: string }>();
  return texts.map((text) => {
    const { raw } = text;
    if (raw === undefined) return text;
    const folder = folderOf(text);
    const context = remembered(contexts, folder, () => {
      const isSeen = foldersSeenFrom(program, folder);
      return {
        aliases: [...aliases].flatMap(([other, each]) => (isSeen(other) ? each : [])),
        preludes: preludesOf(program, folder),
      };
    });
    const lines = new Set(context.preludes ? [context.preludes] : []);
    // An alias may be of another.
    for (let size = -1; lines.size > size;) {
      size = lines.size;
      const known = [raw, ...lines].join('\n');
      for (const [name, line] of context.aliases)
        if (known.includes(name) && !raw.includes(line)) lines.add(line);
    }
    const before = [...lines].reverse().join(' ;;\n');
    return before
      ? {
          ...text,
          raw: `${before}\n${raw}`,
          tokens: () => [...tokenizeCode(`${before} ;;`), ...text.tokens()],
        }
      : text;
  });
}
