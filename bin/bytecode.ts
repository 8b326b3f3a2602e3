// V8's bytecode for the program, which saves compiling it in each run.
import fs from 'node:fs';
import v8 from 'node:v8';
import vm from 'node:vm';

/** The file of the bytecode for this Node.js. V8 checks its own version only in part, and may crash on another build's. */
export function bytecodeName(): string {
  return `${process.version}-${fs.statSync(process.execPath, { throwIfNoEntry: false })?.size}.bytecode`;
}

/** That of every function in a script. V8 would otherwise compile each only when it is first called. */
export function bytecodeOf(text: string): Buffer {
  v8.setFlagsFromString('--no-lazy');
  const script = new vm.Script(text);
  // The data is stamped with the flags in force, which must be those of an ordinary run.
  v8.setFlagsFromString('--lazy');
  return script.createCachedData();
}
