#!/usr/bin/env node
// The command. It loads the program from the bytecode that the build stored, which saves compiling it in each
// run. Where that came from another version of Node.js, V8 ignores it and compiles the text.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';

const filename = path.join(__dirname, 'main.js');
const script = new vm.Script(fs.readFileSync(filename, 'utf8'), {
  filename,
  cachedData: fs.readFileSync(path.join(__dirname, 'main.bytecode')),
});
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
