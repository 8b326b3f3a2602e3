// The entry of the self-contained executable, which is the command and each of its threads.
/* eslint-disable no-restricted-syntax -- the entry of a thread runs when it is imported, so no index can offer it */
import { isMainThread } from 'node:worker_threads';
import { JOB_VARIABLE } from '../lib/threads.ts';

const job = process.env[JOB_VARIABLE];

if (!isMainThread) void import('../lib/cmt/decoder-thread.ts');
else if (job === 'deep') void import('../lib/extract/deep-thread.ts');
else if (job === 'compare') void import('../lib/verify/compare-thread.ts');
else void import('./main.ts');
