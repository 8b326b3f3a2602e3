// The OCaml that this build did not compile. It is still a user, so it is read as text.
import { posix } from 'node:path';
import {
  type Checkout,
  field,
  head,
  lists,
  moduleOf,
  openedByFlags,
  setTest,
  type Sexp,
  type SourceFile,
  tail,
} from '../dune/index.ts';
import { codeBlocks, cramCode, looseTokens, NOWHERE, type Token, tokenizeCode } from '../source/index.ts';
import { withContext } from './context.ts';
import { type NodeId, nodeOf, ROOT } from './nodes.ts';
import { buildPath } from './origins.ts';
import { type File, Program } from './program.ts';
import { filesOf } from './units.ts';
import { unseenRanges } from './written.ts';

export interface Text {
  readonly path: string;

  readonly tokens: () => readonly Token[];
  /** The text of a whole file. */
  readonly raw?: string;
  /** The folder whose stanzas would compile it. Without one it may use any library. */
  readonly folder?: string;
  /** The modules that it may be another version of. */
  readonly modules: readonly string[];
  /** For a part of a compiled file: that file, and the node that the part goes with. */
  readonly file?: File;
  readonly gate: NodeId;
  /** It is a few words of a file that is otherwise understood, so the reports do not list it. */
  readonly isMinor?: boolean;
  /** It is in this checkout, outside the workspace. */
  readonly checkout?: Checkout;
}

function isUnderMdx({ folder, path }: SourceFile): boolean {
  return folder.stanzas.some((stanza) => {
    const files = head(stanza) === 'mdx' ? field(stanza, 'files') : undefined;
    const isDefault = (name: string): boolean => /\.(md|mld)$/.test(name);
    return (
      head(stanza) === 'mdx' && (files ? setTest(tail(files), isDefault) : isDefault)(posix.basename(path))
    );
  });
}

function partsOf(file: File): Text[] {
  const source = file.origin!.source;
  const ranges = unseenRanges(file);
  if (ranges.length === 0) return [];
  const items = [...file.facts.pieces.entries()].filter(
    ([, piece]) => !piece.local && piece.derivedFrom === undefined && piece.start !== NOWHERE,
  );
  const byGate = new Map<NodeId, Token[]>();
  for (const [from, to] of ranges) {
    const [start, end] = [source.position(from), source.position(to)];
    const around = items.findLast(
      ([, piece]) =>
        ['binding', 'type', 'value', 'module'].includes(piece.kind) &&
        piece.start <= start &&
        end <= piece.end,
    );
    const gate = around ? nodeOf(file, around[0]) : ROOT;
    byGate.set(
      gate,
      (byGate.get(gate) ?? []).concat(source.code.slice(source.codeIndex(from), source.codeIndex(to))),
    );
  }
  return [...byGate].map(([gate, tokens]) => ({
    path: file.path,
    tokens: () => tokens,
    folder: file.unit.stanza.folder,
    modules: [],
    file,
    gate,
  }));
}

/** Code in comments: what MDX runs, and the blocks of cinaps and qtest. */
function commentsOf(file: File): Text[] {
  const { source, file: sourceFile } = file.origin!;
  const hasMdx = isUnderMdx(sourceFile);
  if (!hasMdx && !source.text.includes('(*$')) return [];
  const code = source.tokens.flatMap(({ kind, text }) =>
    kind !== 'comment' ? [] : text.startsWith('(*$') ? text.slice(2) : hasMdx ? codeBlocks(text, true) : [],
  );
  const tokens = looseTokens(code.join('\n'));
  return tokens.length === 0
    ? []
    : [{ path: file.path, tokens: () => tokens, modules: [], file, gate: ROOT }];
}

function wholeText(
  program: Program,
  file: SourceFile,
  folder: string | undefined,
  modules: readonly string[],
): Text[] {
  const { text } = program.sources.get(file.real);
  const common = { path: file.path, modules, gate: ROOT, raw: text };
  if (file.kind === 'cram')
    return [{ ...common, raw: cramCode(text), tokens: () => looseTokens(cramCode(text)) }];
  if (file.kind !== 'document') {
    const isMdx = file.kind === 'ocaml' && isUnderMdx(file);
    return [
      {
        ...common,
        folder,
        tokens: () => (file.kind === 'ocaml' && !isMdx ? tokenizeCode(text) : looseTokens(text)),
      },
    ];
  }
  const code = codeBlocks(text, isUnderMdx(file));
  return code ? [{ ...common, raw: code, tokens: () => looseTokens(code) }] : [];
}

/** The OCaml that a stanza may hold: what its actions write, and what it gives to a generated program. */
function codeIn(stanza: Sexp): string[] {
  return lists(stanza).flatMap((list) => {
    const words = tail(list).flatMap(({ text }) => text ?? []);
    if (/^(echo|write-file|main)$/.test(head(list) ?? ''))
      return words.filter((word) => /\b[A-Z]/.test(word) && /\s|\.[a-z_]/.test(word));
    return /^(run|system|bash)$/.test(head(list) ?? '')
      ? words.flatMap((word) => word.match(/(?<![\w./])([A-Z]\w*\.)+\w+/g) ?? [])
      : [];
  });
}

/** The code in dune files, and whatever one in OCaml syntax holds. */
function ruleTexts({ workspace, sources }: Program): Text[] {
  return workspace.folders.flatMap(({ path: folder, scripted, stanzas }): Text[] => {
    const path = stanzas[0]?.file ?? posix.join(folder, 'dune');
    const raw = scripted ? sources.get(path).text : stanzas.flatMap(codeIn).join('\n');
    return raw
      ? [{ path, folder, raw, modules: [], gate: ROOT, tokens: () => looseTokens(raw), isMinor: !scripted }]
      : [];
  });
}

/** What a compiled file would take from the modules that only another profile opens. */
function otherOpens({ workspace, unitsOf, contextFolder }: Program): Text[] {
  return [...unitsOf].flatMap(([stanza, units]) => {
    const opened = stanza.vendored
      ? []
      : openedByFlags(workspace, stanza.folder, [stanza], contextFolder).names;
    return [...units.values()].flatMap(filesOf).flatMap(({ facts, origin, path }): Text[] => {
      const others = opened.filter((name) => !facts.opened.includes(name));
      if (!origin || others.length === 0) return [];
      const words = origin.source.code.map(({ kind, text }) => (kind === 'literal' ? ';' : text)).join(' ');
      const names = new Set(
        words
          .replace(/([A-Z][\w']*) \. /g, '$1.')
          .match(/(?:[A-Z][\w']*\.)*[A-Za-z_][\w']*|[-!$%&*+/<=>?@^|~]+/g),
      );
      const raw = others
        .flatMap((module) =>
          [...names].map((name) => (/^\w/.test(name) ? `${module}.${name}` : `${module}.( ${name} )`)),
        )
        .join(';');
      return [
        {
          path,
          folder: stanza.folder,
          raw,
          modules: [],
          gate: ROOT,
          tokens: () => tokenizeCode(raw),
          isMinor: true,
        },
      ];
    });
  });
}

function outsideTexts({ workspace, sources }: Program): Text[] {
  return workspace.users.flatMap((checkout) =>
    checkout.files.map(({ path, real, kind }): Text => {
      const { text } = sources.get(real);
      const raw = kind === 'cram' ? cramCode(text) : kind === 'document' ? codeBlocks(text, true) : text;
      const tokens = (): readonly Token[] => (kind === 'ocaml' ? tokenizeCode(raw) : looseTokens(raw));
      return { path, raw, tokens, modules: [], gate: ROOT, checkout };
    }),
  );
}

export function collectTexts(program: Program): Text[] {
  const { sources, generation } = program.workspace;
  const compiled = new Set<string>();
  const texts = [...ruleTexts(program), ...otherOpens(program), ...outsideTexts(program)];
  for (const file of program.files) {
    const built = buildPath(file.facts);
    for (const ending of ['.mll', '.mly']) compiled.add(built.replace(/\.mli?$/, ending));
    compiled.add(built);
    if (!file.origin || file.origin.stale) continue;
    compiled.add(file.origin.file.path).add(file.path);
    if (program.copies.get(file.path)![0] === file) texts.push(...partsOf(file), ...commentsOf(file));
  }
  for (const file of program.files) if (file.origin?.stale) compiled.delete(file.origin.file.path);
  const copiedTo = new Map<string, string[]>();
  for (const [copy, origins] of generation.copies)
    for (const origin of origins) copiedTo.set(origin, [...(copiedTo.get(origin) ?? []), copy]);
  for (const file of sources.values()) {
    if (compiled.has(file.path)) continue;
    for (const place of [file.path, ...(copiedTo.get(file.path) ?? [])]) {
      const folder = file.folder.status === 'data' && place === file.path ? undefined : posix.dirname(place);
      texts.push(...wholeText(program, file, folder, [moduleOf(place)]));
    }
  }
  for (const [source, folder] of program.sharedWithUnanalysed()) {
    if (compiled.has(source) && sources.has(source))
      texts.push(...wholeText(program, sources.get(source)!, folder, []));
  }
  return withContext(program, texts);
}
