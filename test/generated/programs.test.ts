// Prunes generated programs, several to a workspace. `SEEDS=1-500` runs that range, and `KEEP_PROJECTS=1`
// leaves the workspaces behind, with each program as it was in `_before`.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project } from '../project.ts';
import { generate } from './program.ts';

const batchSize = 10;

/**
 * Where one of several things has to stay, the choice is the tool's. Its reason counts only if the generator knows of
 * that risk, in the item or in one of the units that the reason names.
 */
const risks = {
  loading: /the last link to (?:\S+\.)?(\w+)|makes (?:\S+\.)?(\w+) load before (?:\S+\.)?(\w+)/,
  order: /must stay in its order/,
  base: /copies it from may have an effect/,
  sharing: /would share a mutable record/,
  last: /needs one/,
  warning: /the compiler would warn about (\w+)/,
};

function traces(project, programs) {
  const executables = programs.map(({ folder }) => `${folder}/bin/main.bc`);
  const { output } = project.ok(`dune build @check ${executables.join(' ')}`);
  assert.not.match(output, /Warning|Alert/, output);
  return executables.map((executable) => project.ok(`ocamlrun _build/default/${executable}`).stdout);
}

const within = (findings, { folder }) => findings.filter(({ file }) => file.startsWith(`${folder}/`));

function survivors(project, program, findings) {
  const isBorneOut = (word, reason) =>
    Object.entries(risks).some(([kind, pattern]) => {
      const [found, ...named] = pattern.exec(reason) ?? [];
      return (
        found &&
        (named.length > 0 ? named : [word]).some((each) => each && program.graph.isAtRisk(each, kind))
      );
    });
  const kept = within(findings, program)
    .filter(({ action }) => action === 'keep')
    .map(({ name, reason }) => [name.match(/\w+/g).at(-1), reason])
    .filter(([word, reason]) => isBorneOut(word, reason));
  const dead = new Set(program.graph.deadWords(kept.map(([word]) => word)));
  return Object.keys(program.files).flatMap((name) => {
    const left = [...new Set(project.read(name).match(/\w+/g))].filter((word) => dead.has(word));
    return left.length > 0 ? [`${name} still has ${left.join(', ')}`] : [];
  });
}

/** What went wrong, a line for each fault. It throws if a command fails. */
function prune(programs) {
  const sources = programs.flatMap(({ files }) => Object.entries(files));
  const copies = process.env.KEEP_PROJECTS ? sources.map(([name, text]) => [`_before/${name}`, text]) : [];
  const project = new Project(Object.fromEntries([...sources, ...copies]));
  const before = traces(project, programs);
  project.ok('dune-prune init');
  const findings = project.findings();
  const { output } = project.run('dune build @prune');
  assert.match(output, /dune-prune: (To remove|No dead code)/, `in ${project.root}:\n${output}`);
  const report = project.read('_build/default/prune/out/all.verified.sexp').split('\n');
  project.ok('dune promote');
  const after = traces(project, programs);
  const isSettled = project.run('dune build @prune').status === 0;
  const again = isSettled ? [] : project.findings().filter(({ action }) => /remove|unexport/.test(action));
  const faults = programs.flatMap((program, i) => {
    const retracted = report.find(
      (line) => line.includes(`(file ${program.folder}/`) && /\(reason "removing it /.test(line),
    );
    return [
      ...(before[i] === after[i] ? [] : ['it prints another trace']),
      ...(retracted ? [`retracted:${retracted}`] : survivors(project, program, findings)),
      ...within(retracted ? [] : again, program).map(
        ({ name, file, line }) => `a second run finds ${name} at ${file}:${line}`,
      ),
    ]
      .slice(0, 6)
      .map((fault) => `seed ${program.seed}: ${fault}`);
  });
  if (faults.length > 0) return [`in ${project.root}:`, ...faults];
  assert.not.match(output, /^\s*Retracted/m, output);
  assert.ok(isSettled, `a second run fails in ${project.root}`);
  return [];
}

/** A command that fails does so for the whole workspace, so halve it to find the seeds to blame. */
function faultsOf(programs) {
  try {
    return prune(programs);
  } catch (error) {
    if (programs.length === 1) return [`seed ${programs[0].seed}: ${error.message}`];
    const half = programs.length >> 1;
    const faults = [programs.slice(0, half), programs.slice(half)].flatMap(faultsOf);
    return faults.length > 0 ? faults : [error.message];
  }
}

function check(seeds) {
  const faults = faultsOf(seeds.map(generate));
  assert.ok(faults.length === 0, faults.join('\n'));
}

const [from, to = from] = (process.env.SEEDS ?? '1-6').split('-').map(Number);
for (let first = from; first <= to; first += batchSize) {
  const seeds = Array.from({ length: Math.min(batchSize, to - first + 1) }, (_, i) => first + i);
  test(`seeds ${first} to ${seeds.at(-1)}`, () => check(seeds));
}

test.run();
