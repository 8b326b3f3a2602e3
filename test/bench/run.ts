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
  .option(
    '--edit <file>',
    'with --aliases, also time @prune once that is pruned and this .ml gains a dead function',
  )
  .addOption(
    new Option('--generate <shape>', 'measure generated projects instead').choices(Object.keys(shapes)),
  )
  .option('--lines <a,b>', 'their sizes', '50000,500000')
  .option('--runs <n>', 'how often to run each command', Number, 7)
  .parse();
const { peer, aliases, edit, generate: shape, lines, runs } = command.opts();
const scratch = new Project({});
const scratchFile = scratch.path('memory');
/** All that we keep between runs, but for the summaries of installed libraries. */
const FORGET = 'find _build/.dune-prune -mindepth 1 -maxdepth 1 ! -name summaries -exec rm -rf {} +';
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

function copySources(from, to) {
  const filter = (file) => path.basename(file) !== '_build';
  fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true, filter });
}

function benchAliases(folder) {
  const copy = new Project({});
  copySources(folder, copy.root);
  copy.ok('dune-prune init');
  copy.write({ 'prune/config.sexp': '(closed_world)\n' });
  const original = scratch.path('original');
  copySources(copy.root, original);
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
  // It runs once more after the promotion, as it would in the project's own checks.
  const addDeadFunction = [
    'dune promote; dune build --root . @prune',
    `echo "let dead_$$ () = 1" >> "$EDIT"`,
    `! test -f "$EDIT"i || echo "val dead_$$ : unit -> int" >> "$EDIT"i`,
  ].join('; ');
  const jobs = [
    { ...job('cold @check', '@check', 'rm -rf _build; cp -Rf "$ORIGINAL"/. .'), env: { ORIGINAL: original } },
    job('first @prune-report', '@prune-report'),
    { ...job('first @prune', '@prune', `rm -rf _build/default/prune; ${FORGET}`), env },
    job('@prune, unchanged', '@prune'),
    ...(edit
      ? [
          {
            ...job('@prune, one dead function', '@prune', addDeadFunction),
            env: { EDIT: edit },
            statuses: [1],
          },
        ]
      : []),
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
  const cached = `${SHOW.replace(' --no-cache', '')} --root .`;
  const jobs = [
    ...(peer ? [{ name: 'peer', command: peer }] : []),
    { name: 'show --no-build --no-cache', command: `${SHOW} --root .` },
    { name: 'show --no-build, facts kept', command: cached, prepare: 'rm -f _build/.dune-prune/shown' },
    { name: 'show --no-build, unchanged', command: cached },
  ];
  compare(
    jobs.map((job) => ({ ...job, folder })),
    runs,
    scratchFile,
  );
  if (aliases) benchAliases(folder);
}
