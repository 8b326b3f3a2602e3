// Times whole processes, in turn, so that a machine's moods fall on all of them alike.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { environment } from '../project.ts';

const hasGnuTime = spawnSync('time', ['--format=%M', 'true']).status === 0;

/** The seconds that a shell command takes, and the megabytes of its largest process. */
function measure({ command, prepare, env, statuses = [0] }, cwd, scratchFile) {
  const options = {
    cwd,
    env: { ...environment, ...env },
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
    maxBuffer: 2 ** 30,
  };
  if (prepare) spawnSync('sh', ['-c', prepare], options);
  const [program, ...words] = [
    ...(hasGnuTime ? ['time', '--format=%M', `--output=${scratchFile}`] : []),
    'sh',
    '-c',
    command,
  ];
  const start = performance.now();
  const { status, stderr } = spawnSync(program, words, options);
  const seconds = (performance.now() - start) / 1000;
  if (!statuses.includes(status))
    throw new Error(`\`${command}\` ended with ${status}:\n${stderr.slice(-2000)}`);
  return {
    seconds,
    megabytes: hasGnuTime
      ? Number(fs.readFileSync(scratchFile, 'utf8').trim().split('\n').at(-1)) / 1024
      : NaN,
  };
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Prints a row for each job, and returns them. The ratios are to the first. */
export function compare(jobs, runs, scratchFile) {
  const samples = jobs.map(() => []);
  for (let run = 0; run < runs; run++)
    jobs.forEach((job, i) => samples[i].push(measure(job, job.folder, scratchFile)));
  const rows = samples.map((each) => ({
    seconds: median(each.map(({ seconds }) => seconds)),
    peak: Math.max(...each.map(({ megabytes }) => megabytes)),
  }));
  const width = Math.max(...jobs.map(({ name }) => name.length));
  console.log(`\n${''.padEnd(width)}  median of ${String(runs).padEnd(2)}   ratio  peak memory   ratio`);
  rows.forEach(({ seconds, peak }, i) => {
    const memory = hasGnuTime
      ? `${peak.toFixed(0).padStart(8)} MB  ${(peak / rows[0].peak).toFixed(2).padStart(6)}`
      : '  needs GNU time';
    console.log(
      `${jobs[i].name.padEnd(width)}  ${seconds.toFixed(2).padStart(10)} s  ${(seconds / rows[0].seconds).toFixed(2).padStart(6)}  ${memory}`,
    );
  });
  return rows;
}
