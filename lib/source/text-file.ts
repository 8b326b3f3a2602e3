import fs from 'node:fs';
import { PruneError, systemCode } from '../error.ts';

function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'little';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'big' : undefined;
}

/** Reads a file, with an error that names it as `shown`. */
export function readBytes(file: string, shown: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    const causes: Record<string, string> = {
      ENOENT: 'it does not exist',
      EISDIR: 'it is a folder',
      EACCES: 'permission is denied',
    };
    throw new PruneError(
      `Cannot read ${shown}: ${causes[systemCode(error) ?? ''] ?? (error as Error).message}.`,
    );
  }
}

/** Reads a file that people edit, however their editor saved it: UTF-8 or UTF-16, with or without a mark. */
export function readText(file: string, shown: string): string {
  const bytes = readBytes(file, shown);
  const order = utf16Order(bytes);
  if (order && bytes.length % 2 === 1)
    throw new PruneError(`Cannot read ${shown}: it is neither UTF-8 nor UTF-16.`);
  const text = order
    ? (order === 'big' ? bytes.swap16() : bytes).toString('utf16le')
    : bytes.toString('utf8');
  return text.replace(/^\uFEFF/, '');
}

/** How the first line of a text ends. */
export function lineEndOf(text: string): string {
  return /\r?\n/.exec(text)?.[0] ?? '\n';
}

/** A text with the line ends of another, which git may have changed in checking it out. */
export function withLineEndsOf(model: string, text: string): string {
  return text.replace(/\r?\n/g, lineEndOf(model));
}

/** The bytes of such a file with some lines more, in its own encoding and with its own line ends. */
export function withLines(file: string, shown: string, lines: readonly string[]): Buffer {
  const isThere = fs.existsSync(file);
  const [bytes, text] = isThere ? [readBytes(file, shown), readText(file, shown)] : [Buffer.alloc(0), ''];
  const gap = text === '' || /\n\r?\n$/.test(text) ? [] : text.endsWith('\n') ? [''] : ['', ''];
  const order = utf16Order(bytes);
  const added = Buffer.from([...gap, ...lines, ''].join(lineEndOf(text)), order ? 'utf16le' : 'utf8');
  return Buffer.concat([bytes, order === 'big' ? added.swap16() : added]);
}
