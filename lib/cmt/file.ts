import fs from 'node:fs';
import { PruneError, systemCode } from '../error.ts';
import { type Compiler, compilerFor } from './compilers.ts';
import { Damaged, type Heap, Unsupported } from './heap.ts';
import { readHeader } from './marshal-header.ts';
import { decode } from './marshal.ts';

const MAGIC_LENGTH = 12;

/** The heap is valid only during the call. */
type Read<T> = (heap: Heap, compiler: Compiler) => T;

/** `readCmt` for one file. */
export type Open = <T>(read: Read<T>) => T;

function magicAt(bytes: Buffer, at: number): { letter: string; number: string } {
  const found = /^Caml1999([IT])(\d{3})$/.exec(bytes.toString('latin1', at, at + MAGIC_LENGTH));
  if (!found) throw new Damaged('its magic number is missing');
  return { letter: found[1]!, number: found[2]! };
}

/** Does some work on a file, and names it in the errors that are its fault. */
export function aboutFile<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Damaged) {
      throw new PruneError(
        `${file} is damaged: ${error.message}. Delete it, or run \`dune clean\`, and build again.`,
      );
    }
    if (error instanceof Unsupported || systemCode(error)) {
      throw new PruneError(`Cannot read ${file}: ${(error as Error).message}.`);
    }
    throw error;
  }
}

/** Decodes a `.cmt` or `.cmti` file. The root of the heap is its `cmt_infos`. */
export function readCmt<T>(file: string, read: Read<T>): T {
  return aboutFile(file, () => {
    const bytes = fs.readFileSync(file);
    let at = 0;
    if (magicAt(bytes, 0).letter === 'I') {
      // The unit's .cmi comes first: its signature, its imports and its flags.
      at = MAGIC_LENGTH;
      for (let i = 0; i < 3; i++) at = readHeader(bytes, at).end;
    }
    const compiler = compilerFor(magicAt(bytes, at).number);
    // The shapes and indexes that follow the last field we need are never decoded.
    const fields = Math.max(...Object.values(compiler.vocabulary.cmt)) + 1;
    return read(decode(bytes, at + MAGIC_LENGTH, fields), compiler);
  });
}

/** Decodes a `.cmi` file. The root of the heap is the pair of its name and its signature. */
export function readCmi<T>(file: string, read: Read<T>): T {
  return aboutFile(file, () => {
    const bytes = fs.readFileSync(file);
    const compiler = compilerFor(magicAt(bytes, 0).number);
    return read(decode(bytes, MAGIC_LENGTH), compiler);
  });
}
