// Preloaded into dune-prune, it notes in the file TRACE each rule that starts, each stanza whose facts are
// computed, each scratch build and each probe.
/* eslint-disable @typescript-eslint/no-require-imports -- a preload for Node.js 20 is CommonJS */
const children = require('node:child_process');
const fs = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const note = (text) => fs.appendFileSync(process.env.TRACE, `${text}\n`);
const [command, , rule] = process.argv.slice(2);
if (command === 'rule' && isMainThread) note(rule);

const { renameSync } = fs;
fs.renameSync = (from, to) => {
  if (to.endsWith('.facts')) note(to.split('/').at(-1));
  renameSync(from, to);
};

const { spawn } = children;
children.spawn = (program, words, options) => {
  if (options.cwd.endsWith('scratch')) note('scratch build');
  if (words.some((word) => word.endsWith('probe-build'))) note('probe build');
  return spawn(program, words, options);
};
