#!/usr/bin/env node
// The command. It loads the program from the bytecode that the build stored, which saves compiling it in each run.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';

// V8 checks its own version only in part, and may crash on the bytecode of another build of Node.js.
const build = `${process.version}-${fs.statSync(process.execPath, { throwIfNoEntry: false })?.size}`;
const [filename, bytecode] = [path.join(__dirname, 'main.js'), path.join(__dirname, `${build}.bytecode`)];
const script = new vm.Script(fs.readFileSync(filename, 'utf8'), {
  filename,
  cachedData: fs.existsSync(bytecode) ? fs.readFileSync(bytecode) : undefined,
});
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
