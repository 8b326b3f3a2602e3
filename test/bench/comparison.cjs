// Preloaded into the tool, it notes for how long the comparison of trees holds a run up.
/* eslint-disable @typescript-eslint/no-require-imports -- a preload for Node.js 20 is CommonJS */
const fs = require('node:fs');
const threads = require('node:worker_threads');

threads.Worker = class extends threads.Worker {
  constructor(file, options) {
    const start = performance.now();
    super(file, options);
    if (!String(file).endsWith('compare.js')) return;
    this.once('message', () =>
      fs.appendFileSync(process.env.COMPARISON_LOG, `${(performance.now() - start) / 1000}\n`),
    );
  }
};
