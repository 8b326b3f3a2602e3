// Which file of the source tree a compiled file came from.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { blake2b } from '@noble/hashes/blake2.js';
import { originsOf, type SourceFile, type Workspace } from '../dune/index.ts';
import type { FileFacts } from '../facts/index.ts';
import { readBytes, Source } from '../source/index.ts';

export interface Origin {
  readonly file: SourceFile;
  /** Read from where the file really is, and named by that path. */
  readonly source: Source;
  /** It has changed since it was compiled. */
  readonly stale: boolean;
  /** The compiler read something other than its very bytes, so each position must be checked against the text. */
  readonly rewritten: boolean;
}

/** Reads each source once. */
export class Sources {
  readonly #read = new Map<string, Source>();

  constructor(private readonly root: string) {}

  get(file: string): Source {
    if (!this.#read.has(file)) {
      this.#read.set(
        file,
        new Source(file, readBytes(path.resolve(this.root, file), file).toString('latin1')),
      );
    }
    return this.#read.get(file)!;
  }
}

/** The path of a compiled file's source before preprocessing. It may exist only in the build folder. */
export function buildPath({ source }: FileFacts): string {
  return source.replace(/\.pp\.(mli?|rei?)(?=$|\.)/, '.$1').replace(/\.(rei?)(\.pp)?\.mli?$/, '.$1');
}

function digestOf(text: string, hash: FileFacts['hash']): string {
  if (hash === 'md5') return createHash('md5').update(text, 'latin1').digest('hex');
  // Node.js has BLAKE2b only at its full length, of which this is no prefix.
  return Buffer.from(blake2b(Buffer.from(text, 'latin1'), { dkLen: 16 })).toString('hex');
}

/** `copy#` and `select` put a line directive before the text. */
function withoutDirectives(text: string): string {
  return text.replace(/^(# 1 ".*"\r?\n)+/, '');
}

/** Whether a file is a copy in one build, and what a rule writes in another. */
function isAlsoWritten(file: string, { generation: { copies, generators } }: Workspace): boolean {
  return (
    copies.has(file) && (generators.get(path.posix.dirname(file)) ?? []).some(({ target }) => target === file)
  );
}

/** `contextFolder` is dune's build context. In a rule dune has just built the file, and there is no need to look. */
export function originOf(
  facts: FileFacts,
  workspace: Workspace,
  sources: Sources,
  contextFolder?: string,
): Origin | undefined {
  const built = buildPath(facts);
  const candidates = originsOf(built, workspace.generation).flatMap(
    (name) => workspace.sources.get(name) ?? [],
  );
  const isExact = (file: SourceFile): boolean =>
    digestOf(sources.get(file.real).text, facts.hash) === facts.digest;
  const exact = candidates.find(isExact);
  const file =
    exact ??
    (candidates.length === 1 && !isAlsoWritten(built, workspace)
      ? candidates[0]
      : candidates.find((candidate) => candidate.path === facts.located));
  if (!file) return undefined;
  const source = sources.get(file.real);
  const hasDirective = source.text.includes('#') && /^#[ \t]*\d+ /m.test(source.text);
  if (exact) return { file, source, stale: false, rewritten: hasDirective };
  const copy = contextFolder && path.join(contextFolder, built);
  const isDirect = built === facts.source && built === file.path;
  const differs =
    copy &&
    fs.existsSync(copy) &&
    withoutDirectives(fs.readFileSync(copy, 'latin1')) !== withoutDirectives(source.text);
  return {
    file,
    source,
    stale: isDirect || Boolean(differs),
    rewritten: hasDirective || built !== facts.source,
  };
}
