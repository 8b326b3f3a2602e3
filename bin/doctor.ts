import fs from 'node:fs';
import path from 'node:path';
import { compilerFor, Unsupported } from '../lib/cmt/index.ts';
import { compilerSetting, isOnPath, outputOf, readBaseline, withBroken } from '../lib/dune/index.ts';
import { PruneError } from '../lib/error.ts';
import { isExecutable } from '../lib/installation.ts';
import {
  coloursFor,
  count,
  OUTDATED_RULES,
  printable,
  some,
  stalenessText,
  unanalysedText,
} from '../lib/report/index.ts';
import {
  duneVersion,
  isOutdated,
  knownBroken,
  readCoverage,
  whyHidden,
  whyStale,
  wiringIn,
} from '../lib/wiring/index.ts';
import { reportOn, unanalysed } from '../lib/pipeline/index.ts';
import { analyseProject, openSubject } from './analysis.ts';
import type { Flags, Project } from './project.ts';

type Result = readonly [verdict: 'ok' | 'note' | 'problem', text: string];

function checkRuntime(): Result {
  const { node } = process.versions;
  if (isExecutable()) return ['ok', 'The self-contained executable, which needs no Node.js'];
  return parseInt(node) >= 20
    ? ['ok', `Node.js ${node}`]
    : ['problem', `Node.js ${node} is too old. Install 20 or later.`];
}

function checkDune(): Result {
  const version = outputOf('dune', '--version');
  if (!version) return ['problem', 'dune is not on PATH. Install it, or run `eval $(opam env)`.'];
  return duneVersion() >= 209
    ? ['ok', `dune ${version}`]
    : ['problem', `dune ${version} is too old. Install 2.9 or later.`];
}

function checkCompiler(): Result {
  const [version, magic] = [compilerSetting('version'), compilerSetting('cmt_magic_number')];
  if (!version || !magic)
    return ['problem', 'ocamlc is not on PATH. Install OCaml, or run `eval $(opam env)`.'];
  try {
    return compilerFor(magic.slice(-3)).derived
      ? ['note', `OCaml ${version} has no table, so its layout is derived from its interfaces.`]
      : ['ok', `OCaml ${version}`];
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return [
      'problem',
      `A .cmt file of OCaml ${version} cannot be read: ${error.message}. Switch to one of them.`,
    ];
  }
}

function checkRules({ workspace, folder }: Project): Result {
  const wiring = wiringIn(workspace.root, folder);
  if (!wiring) return ['note', 'There are no rules, so @prune does not exist. `dune-prune init` adds them.'];
  const hidden = whyHidden(workspace, folder);
  if (hidden) return ['problem', `dune does not see ${folder}/: ${hidden}`];
  if (!isOnPath('dune-prune'))
    return [
      'problem',
      process.platform === 'win32'
        ? 'The rules run dune-prune.exe, which is not on PATH. dune cannot start a script here, so install the executable under that name.'
        : 'The rules run dune-prune, which is not on PATH under that name. Put it there, or run `eval $(opam env)`.',
    ];
  if (isOutdated(workspace.root, folder)) return ['note', OUTDATED_RULES];
  if (wiring === 'dynamic') return ['ok', `The rules in ${folder}/ are made anew by each build.`];
  const [name, file] = [`${folder}/out/dune`, path.join(workspace.root, folder, 'out/dune')];
  const outdated = (why: string): Result => [
    'problem',
    `The rules are out of date, as ${why}. Run \`dune-prune init\`.`,
  ];
  if (!fs.existsSync(file)) return outdated(`${name} is missing`);
  const known = knownBroken(workspace.root, folder);
  const broken = workspace.stanzas.flatMap((stanza) =>
    known.has(stanza.objects) ? [[stanza, ''] as const] : [],
  );
  const stale = whyStale(
    withBroken(workspace, new Map(broken)),
    readCoverage(fs.readFileSync(file, 'utf8'), name, folder),
  );
  return stale ? outdated(stalenessText(stale)) : ['ok', `The rules in ${folder}/ cover every stanza.`];
}

async function* checkProject(flags: Flags): AsyncGenerator<Result> {
  const project = await openSubject(flags);
  const { workspace, folder } = project;
  const baseline = readBaseline(workspace.root, folder);
  const hasSettings = fs.existsSync(path.join(workspace.root, folder, 'config.sexp'));
  yield checkRules(project);
  yield [
    'ok',
    `${hasSettings ? `${folder}/config.sexp is valid` : 'The settings are the defaults'}${baseline.length > 0 ? `, and the baseline has ${count(baseline.length, 'entry', 'entries')}` : ''}.`,
  ];
  if (workspace.folders.some(({ files }) => files.includes('.ocamlformat')) && !isOnPath('ocamlformat')) {
    yield ['note', 'ocamlformat is not on PATH, so changed files will not be reformatted. Install it.'];
  }
  const analysis = await analyseProject(project, flags, { withBaseline: true, quiet: true });
  const { stanzas, text } = reportOn(analysis, analysis.plan);
  for (const warning of analysis.warnings) yield ['note', warning];
  for (const { id, folder, analysed } of stanzas)
    yield ['ok', `Analysed: ${id} in ${folder} (${count(analysed.length, 'file')})`];
  for (const reason of unanalysed(analysis.model.program)) {
    yield [
      'note',
      `Read as text: ${unanalysedText(reason)}.${reason.why.kind === 'lacks' ? ' Install that to have it analysed.' : ''}`,
    ];
  }
  if (text.length > 0)
    yield ['note', `Read as text: ${some(text, 20)}. \`dune-prune show --format sexp\` lists every file.`];
}

export async function doctor(flags: Flags): Promise<void> {
  const colours = coloursFor(process.stdout);
  const paints = { ok: colours.green, note: colours.yellow, problem: colours.red };
  const print = ([verdict, text]: Result): void =>
    console.log(`${paints[verdict](verdict.padEnd(7))}  ${printable(text)}`);
  const tools = [checkRuntime(), checkDune(), checkCompiler()];
  tools.forEach(print);
  if (tools.some(([verdict]) => verdict === 'problem')) return void (process.exitCode = 1);
  try {
    for await (const result of checkProject(flags)) {
      print(result);
      if (result[0] === 'problem') process.exitCode = 1;
    }
  } catch (error) {
    if (!(error instanceof PruneError)) throw error;
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
    print(['problem', error.message]);
    process.exitCode = 2;
  }
}
