#!/usr/bin/env node
// The command. It loads the program from the bytecode that the build stored, which saves compiling it in each run.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { bytecodeName } from './bytecode.ts';

const [filename, bytecode] = [path.join(__dirname, 'main.js'), path.join(__dirname, bytecodeName())];
const script = new vm.Script(fs.readFileSync(filename, 'utf8'), {
  filename,
  cachedData: fs.existsSync(bytecode) ? fs.readFileSync(bytecode) : undefined,
});
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
