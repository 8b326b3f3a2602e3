import fs from 'node:fs';

/** The file of the bytecode for this Node.js. V8 checks its own version only in part, and may crash on another build's. */
export function bytecodeName(): string {
  return `${process.version}-${fs.statSync(process.execPath, { throwIfNoEntry: false })?.size}.bytecode`;
}
