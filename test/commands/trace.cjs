// Preloaded into dune-prune, it notes in the file TRACE each rule that starts and each scratch build.
/* eslint-disable @typescript-eslint/no-require-imports -- a preload for Node.js 20 is CommonJS */
const children = require('node:child_process');
const fs = require('node:fs');

const note = (text) => fs.appendFileSync(process.env.TRACE, `${text}\n`);
const [command, , rule, , target] = process.argv.slice(2);
if (command === 'rule') note(rule === 'facts' ? target.replace('./', '') : rule);

const { spawn } = children;
children.spawn = (program, words, options) => {
  if (options.cwd.endsWith('scratch')) note('scratch build');
  return spawn(program, words, options);
};
require('node:module').syncBuiltinESMExports();
