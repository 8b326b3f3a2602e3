import readline from 'node:readline';
import {
  allBut,
  applyTexts,
  compiles,
  restOfOffer,
  assertUnchanged,
  finishJournal,
  makeOffer,
  reportOn,
  sourceDigests,
} from '../lib/pipeline/index.ts';
import { PruneError } from '../lib/error.ts';
import { Sources } from '../lib/program/index.ts';
import { colouredPatch, coloursFor, count, printable, some, summaryLines } from '../lib/report/index.ts';
import { readable } from '../lib/source/index.ts';
import { exclusively } from '../lib/wiring/index.ts';
import { analyseProject, openSubject } from './analysis.ts';
import { review, spared } from './interactive.ts';
import { addToSettings } from './keep.ts';
import { type Flags, openProject, type Project, sourcePath } from './project.ts';

export interface CleanFlags extends Flags {
  readonly force?: boolean;
  readonly dryRun?: boolean;
  readonly interactive?: boolean;
  readonly new?: boolean;
  readonly stepWise?: boolean;
  readonly deleteFiles?: boolean;
}

function confirm(question: string): Promise<boolean> {
  const terminal = readline.createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    // readline takes Ctrl-C for itself, and a script must not carry on as after a "no".
    terminal.on('SIGINT', () => {
      process.stderr.write('\n');
      process.exit(130);
    });
    terminal.on('close', () => resolve(false));
    terminal.question(`${question} [y/N] `, (answer) => {
      resolve(/^y(es)?$/i.test(answer.trim()));
      terminal.close();
    });
  });
}

/** Only one run writes at a time. The work returns the files that it had to leave alone, if it wrote anything. */
async function writing({ state, log }: Project, work: () => string[] | undefined): Promise<boolean> {
  const skipped = await exclusively(
    state,
    'write',
    (holder) => log.say(`Waiting for another dune-prune (process ${holder}) to finish writing.`),
    work,
  );
  if (skipped?.length)
    log.warn(`${some(skipped)} changed in the meantime and was left alone, so the project may need mending.`);
  return skipped !== undefined;
}

/** Whether the user agrees to a change, by a flag or when asked. */
async function isAgreed({ dryRun, force }: CleanFlags, question: string): Promise<boolean> {
  return !dryRun && (force ?? (process.stdin.isTTY && process.stderr.isTTY && (await confirm(question))));
}

/** Applies the rest of a plan that was promoted in part, where that has broken the build. */
async function finishPromotion(project: Project, flags: CleanFlags): Promise<void> {
  const { workspace, buildFolder, state, log } = project;
  const sources = new Sources(workspace.root);
  const rest = restOfOffer(workspace.root, state, sources);
  if (!rest || (await compiles(workspace, buildFolder, log))) return;
  const files = some([...rest.keys()]);
  if (
    !(await isAgreed(
      flags,
      `The last plan was promoted in part, and does not compile. Finish it in ${files}?`,
    ))
  )
    throw new PruneError(
      `The last plan was promoted in part, and does not compile. \`dune-prune clean --force\` finishes it in ${files}.`,
    );
  await writing(project, () => applyTexts(workspace.root, state, rest, sources));
  log.say(`Finished the plan that was promoted in part, in ${files}.`);
}

export async function clean(typed: readonly string[], flags: CleanFlags): Promise<void> {
  let project = await openSubject(flags);
  const { root } = project.workspace;
  const { state, log } = project;
  const only = typed.length > 0 ? typed.map((each) => sourcePath(project.workspace, each)) : undefined;
  if (!flags.dryRun && (await writing(project, () => finishJournal(root, state)))) {
    log.say('Finished an earlier clean that was cut short.');
    project = { ...project, workspace: (await openProject(flags)).workspace };
  }
  await finishPromotion(project, flags);
  const analysed = sourceDigests(project.workspace);
  const options = { only, interfacesOnly: flags.stepWise, withBaseline: flags.new === true };
  let analysis = await analyseProject(project, flags, options);
  if (flags.interactive) {
    const { approved, kept, analysis: reviewed } = await review(analysis);
    if (kept.length > 0 && !flags.dryRun) {
      addToSettings(project, kept);
      analysis = await analyseProject(await openSubject(flags), flags, { ...options, quiet: true });
    }
    ({ analysis } = allBut(analysis, approved));
    const staying = spared(reviewed, analysis, approved);
    if (staying.length > 0) console.log(printable(`What stays also needs ${some(staying)}.`));
  }
  const unused = flags.stepWise ? 'allow' : analysis.failsOnUnused ? 'mend' : undefined;
  const { plan, texts, patches, warnings } = await makeOffer(analysis, {
    state,
    log,
    unused,
    deleteFiles: flags.deleteFiles,
  });
  log.clear();
  for (const warning of warnings) log.warn(warning);
  const patch = patches.map(({ text }) => text).join('');
  process.stdout.write(
    process.stdout.isTTY
      ? colouredPatch(readable(patch), coloursFor(process.stdout))
      : Buffer.from(patch, 'latin1'),
  );
  const isDeleting = [...texts.values()].includes(null);
  const report = reportOn(analysis, plan);
  const notes = report.notes.filter(({ kind }) => !(isDeleting && kind === 'deletable'));
  const summary = summaryLines({ ...report, notes }, patches);
  console.log((patch && '\n') + printable(summary.join('\n')));
  if (patches.length === 0) return;
  const canAsk = process.stdin.isTTY && process.stderr.isTTY;
  const isChosen = flags.force ?? flags.interactive;
  if (flags.dryRun ?? (!isChosen && !canAsk))
    return console.log(
      `Nothing was changed. ${flags.dryRun ? 'Leave out --dry-run' : 'Pass --force'} to apply it.`,
    );
  if (!isChosen && !(await confirm(`Change ${count(patches.length, 'file')}?`)))
    return console.log('Nothing was changed.');
  const { workspace: current } = await openProject(flags);
  await writing(project, () => {
    assertUnchanged(analysed, sourceDigests(current));
    return applyTexts(root, state, texts, analysis.model.program.sources);
  });
  console.log(`Changed ${count(patches.length, 'file')}.`);
  if (flags.stepWise)
    console.log(
      'The definitions are still there, and the compiler may warn about them. `dune-prune clean` removes them.',
    );
}
