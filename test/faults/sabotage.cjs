// Preloaded into dune-prune, it strikes at the STRIKE_AT-th change to the file system whose description, such
// as `renameSync FROM TO`, matches STRIKE_ON. Starting dune counts as one, and is described as `spawn FOLDER`.
// STRIKE is a signal to die of, an error code to fail with, or `!` and a shell command to run first.
/* eslint-disable @typescript-eslint/no-require-imports -- a preload for Node.js 20 is CommonJS */
const children = require('node:child_process');
const fs = require('node:fs');

const { STRIKE, STRIKE_ON, STRIKE_AT = '1', STRUCK, OTHER_DISK } = process.env;
const { writeFileSync, renameSync } = fs;
let matches = 0;

function strike(description, halfDone) {
  if (!STRIKE || !new RegExp(STRIKE_ON).test(description) || ++matches !== Number(STRIKE_AT)) return;
  writeFileSync(STRUCK, description);
  if (STRIKE[0] === '!') return void children.execSync(STRIKE.slice(1));
  halfDone?.();
  if (STRIKE.startsWith('SIG')) return void process.kill(process.pid, STRIKE);
  throw Object.assign(new Error(`${STRIKE}: ${description}`), { code: STRIKE });
}

// With OTHER_DISK, the build folder behaves as if it were mounted apart from the sources.
fs.renameSync = (from, to) => {
  if (OTHER_DISK && from.includes('_build') !== to.includes('_build'))
    throw Object.assign(new Error('EXDEV'), { code: 'EXDEV' });
  renameSync(from, to);
};

for (const name of ['renameSync', 'rmSync', 'mkdirSync', 'copyFileSync', 'chmodSync']) {
  const original = fs[name];
  fs[name] = (...values) => {
    strike([name, ...values.filter((value) => typeof value === 'string')].join(' '));
    return original(...values);
  };
}

fs.writeFileSync = (file, contents, options) => {
  strike(`writeFileSync ${file}`, () => writeFileSync(file, contents.slice(0, contents.length / 2), options));
  return writeFileSync(file, contents, options);
};

const { spawn } = children;
children.spawn = (program, words, options) => {
  strike(`spawn ${options.cwd}`);
  return spawn(program, words, options);
};
