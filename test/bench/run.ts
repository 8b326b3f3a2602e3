// `npm run bench`.
import fs from 'node:fs';
import path from 'node:path';
import { Command, Option } from 'commander';
import { checkout, Project } from '../project.ts';
import { compare, median } from './measure.ts';
import { generate, shapes } from './shapes.ts';

const command = new Command('npm run bench --')
  .argument('[project]', 'a dune project that has been built')
  .option('--peer <command>', 'a shell command to compare with, run in the project')
  .option('--aliases', 'also time @prune-report and @prune against a cold @check, in a copy')
  .addOption(
    new Option('--generate <shape>', 'measure generated projects instead').choices(Object.keys(shapes)),
  )
  .option('--lines <a,b>', 'their sizes', '50000,500000')
  .option('--runs <n>', 'how often to run each command', Number, 7)
  .parse();
const { peer, aliases, generate: shape, lines, runs } = command.opts();
const scratch = new Project({});
const scratchFile = scratch.path('memory');
const SHOW = 'dune-prune show --no-build --no-cache --closed-world';

function benchGenerated() {
  const jobs = lines.split(',').map((size) => {
    const project = new Project({});
    generate(shape, Number(size), project.root);
    // The compiler's own recursion needs a large stack for a huge module.
    project.ok('ulimit -s unlimited; dune build @check');
    return { name: `show, ${shape}, ${size} lines`, command: SHOW, folder: project.root };
  });
  compare(jobs, runs, scratchFile);
}

function benchAliases(folder) {
  const copy = new Project({});
  fs.cpSync(folder, copy.root, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (file) => path.basename(file) !== '_build',
  });
  copy.ok('dune-prune init');
  copy.write({ 'prune/config.sexp': '(closed_world)\n' });
  // @check fails where a library is missing, and @prune where there is dead code.
  const job = (name, alias, prepare) => ({
    name,
    command: `dune build --root . ${alias}`,
    prepare,
    statuses: [0, 1],
    folder: copy.root,
  });
  const env = {
    NODE_OPTIONS: `--require ${JSON.stringify(path.join(checkout, 'test/bench/comparison.cjs'))}`,
    COMPARISON_LOG: scratch.path('comparison'),
  };
  const jobs = [
    job('cold @check', '@check', 'rm -rf _build'),
    job('first @prune-report', '@prune-report'),
    { ...job('first @prune', '@prune', 'rm -rf _build/default/prune _build/.dune-prune'), env },
    job('@prune, unchanged', '@prune'),
  ];
  const [, , pruning] = compare(jobs, Math.min(runs, 3), scratchFile);
  if (fs.existsSync(env.COMPARISON_LOG)) {
    const seconds = median(scratch.read('comparison').trim().split('\n').map(Number));
    const share = (seconds / (pruning.seconds - seconds)).toFixed(3);
    console.log(`\nComparing trees takes ${seconds.toFixed(2)} s, which adds ${share} to the first @prune.`);
  }
  console.log(`\n${copy.read('_build/default/prune/out/summary.txt')}`);
}

if (shape) benchGenerated();
else {
  const folder = command.args[0] && path.resolve(process.env.INIT_CWD ?? '.', command.args[0]);
  if (!folder || !fs.existsSync(path.join(folder, '_build')))
    command.error('Name a project that has been built, or pass --generate.');
  const jobs = [
    ...(peer ? [{ name: 'peer', command: peer }] : []),
    { name: 'show --no-build --no-cache', command: `${SHOW} --root .` },
    { name: 'show --no-build', command: `${SHOW.replace(' --no-cache', '')} --root .` },
  ];
  compare(
    jobs.map((job) => ({ ...job, folder })),
    runs,
    scratchFile,
  );
  if (aliases) benchAliases(folder);
}
