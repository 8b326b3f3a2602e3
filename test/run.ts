// Installs the package as a user would, and runs the test files, one for each core. `npm test -- WORD` runs
// those whose name has the word. Those of test/release need `npm run release`, and run only for the word `release`.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import fastGlob from 'fast-glob';

const prefix = fs.mkdtempSync(path.join(os.tmpdir(), 'dune-prune-install-'));
process.on('exit', () => fs.rmSync(prefix, { recursive: true, force: true }));
const npm = (...words) =>
  execFileSync('npm', [...words, '--silent', '--ignore-scripts'], { encoding: 'utf8' }).trim();
const tarball = npm('pack', '--pack-destination', prefix).split('\n').at(-1);
npm('install', '--global', '--offline', '--prefix', prefix, path.join(prefix, tarball));

const word = process.argv[2] ?? '';
const cores = os.availableParallelism();
const files = fastGlob
  .sync('test/**/*.test.ts')
  .filter((file) => file.includes(word) && file.startsWith('test/release/') === (word === 'release'))
  .sort();
// The scenarios take the longest, so they are dealt out in several parts, and first.
const isDealt = (file) => file.endsWith('scenarios.test.ts');
const jobs = [
  ...files
    .filter(isDealt)
    .flatMap((file) => Array.from({ length: cores }, (_, i) => [file, `${i}/${cores}`])),
  ...files.filter((file) => !isDealt(file)).map((file) => [file, '0/1']),
];
const totals = { passed: 0, failed: 0, skipped: 0 };

async function runFile([file, part]) {
  const started = Date.now();
  const env = {
    ...process.env,
    DUNE_PRUNE_TEST_BIN: path.join(prefix, 'bin'),
    TEST_PART: part,
    NO_COLOR: '1',
  };
  const child = spawn(process.execPath, ['--import', 'tsx', file], {
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const status = await new Promise((resolve) => child.on('close', resolve));
  const [total, passed, skipped] = ['Total', 'Passed', 'Skipped'].map((name) =>
    Number(new RegExp(`^ +${name}: +(\\d+)`, 'm').exec(output)?.[1] ?? 0),
  );
  // uvu exits with 0 when no test ran, and prints no totals when a file does not load.
  const failed = Math.max(total - passed, status !== 0 || total + skipped === 0 ? 1 : 0);
  Object.assign(totals, {
    passed: totals.passed + passed,
    failed: totals.failed + failed,
    skipped: totals.skipped + skipped,
  });
  if (failed > 0) console.log(output);
  console.log(
    `${failed > 0 ? 'FAIL' : 'ok  '} ${file}: ${passed} of ${total} in ${Math.round((Date.now() - started) / 1000)}s`,
  );
}

await Promise.all(
  Array.from({ length: cores }, async () => {
    while (jobs.length > 0) await runFile(jobs.shift());
  }),
);
if (totals.skipped > 0)
  console.log(`Skipped ${totals.skipped}, which need another compiler or a tool that is not installed.`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
