#!/usr/bin/env node
// The command. dune starts it once for each library, so it loads the program from the bytecode that
// `.ci/build.js` stored. Where that came from another version of Node.js, V8 ignores it and compiles the text.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';

// The rule that runs most often has a small bundle of its own.
const name = process.argv[2] === 'rule' && process.argv[4] === 'facts' ? 'facts' : 'main';
const filename = path.join(__dirname, `${name}.js`);
const script = new vm.Script(fs.readFileSync(filename, 'utf8'), {
  filename,
  cachedData: fs.readFileSync(path.join(__dirname, `${name}.bytecode`)),
});
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
