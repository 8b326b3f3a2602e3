// The form in which the facts of a stanza are kept. They pass through it even when they are fresh, to take less room.
import type { Compiled, FileFacts, StanzaFacts } from './facts.ts';
import { joinParts, pack, splitParts, unpack } from './packing.ts';
import { columnsOf, type PieceColumns, piecesIn } from './piece-columns.ts';

/** What one typed tree gave. There are no bytes if it has no facts. */
export interface PackedFile extends Omit<Compiled, 'facts'> {
  readonly bytes: Uint8Array;
  /** The digest of the tree, where that is kept. */
  readonly key?: string;
}

export function packFile(compiled: Compiled | undefined): PackedFile {
  if (!compiled) return { bytes: new Uint8Array(), loadPath: [] };
  const { facts, ...rest } = compiled;
  return { ...rest, bytes: joinParts([pack({ ...facts, pieces: null }), pack(columnsOf(facts.pieces))]) };
}

function unpackFile(bytes: Uint8Array): FileFacts {
  const [tables, columns] = splitParts(bytes);
  return Object.assign(unpack<FileFacts>(tables!), { pieces: piecesIn(unpack<PieceColumns>(columns!)) });
}

export function stanzaFactsOf(files: readonly PackedFile[]): StanzaFacts {
  return {
    files: files.flatMap(({ bytes }) => (bytes.length > 0 ? unpackFile(bytes) : [])),
    loadPath: [...new Set([...new Set(files.map(({ loadPath }) => loadPath))].flat())],
    derived: files.find(({ derived }) => derived)?.derived,
  };
}

/** A load path is long, and most files of a stanza have the same one. */
interface Index {
  readonly loadPaths: readonly (readonly string[])[];
  readonly files: readonly (Pick<PackedFile, 'key' | 'derived'> & { readonly loadPath: number })[];
}

export function joinFiles(files: readonly PackedFile[]): Buffer {
  const texts = files.map(({ loadPath }) => JSON.stringify(loadPath));
  const distinct = [...new Set(texts)];
  const index: Index = {
    loadPaths: distinct.map((text) => files[texts.indexOf(text)]!.loadPath),
    files: files.map(({ key, derived }, i) => ({ key, derived, loadPath: distinct.indexOf(texts[i]!) })),
  };
  return joinParts([pack(index), ...files.map(({ bytes }) => bytes)]);
}

export function splitFiles(joined: Uint8Array): PackedFile[] {
  const [index, ...parts] = splitParts(joined);
  const { loadPaths, files } = unpack<Index>(index!);
  return files.map((file, i) => ({ ...file, loadPath: loadPaths[file.loadPath]!, bytes: parts[i]! }));
}
