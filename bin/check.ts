import fs from 'node:fs';
import { baselineFile, formatBaseline } from '../lib/dune/index.ts';
import { PruneError } from '../lib/error.ts';
import { isRemoval } from '../lib/findings/index.ts';
import { allBut, type Analysis, makeOffer, reportOn, unanalysedByAccident } from '../lib/pipeline/index.ts';
import {
  coloursFor,
  count,
  findingText,
  formats,
  noteText,
  printable,
  some,
  summaryLines,
  unanalysedText,
} from '../lib/report/index.ts';
import { withLineEndsOf } from '../lib/source/index.ts';
import { writablePath, writeWhole } from '../lib/wiring/index.ts';
import { analyseProject, openSubject } from './analysis.ts';
import type { ShowFlags } from './show.ts';

export interface CheckFlags extends ShowFlags {
  readonly updateBaseline?: boolean;
  readonly strict?: boolean;
}

/** The `clean` that removes what a check has found, and no more. */
function remedy({ since }: CheckFlags, { baseline }: Analysis): string {
  const revision =
    since !== undefined && /^[\w./~^-]+$/.test(since) ? since : `'${since?.replaceAll("'", "'\\''")}'`;
  const isNew = baseline.some(({ isPassing }) => !isPassing);
  return `Run \`dune-prune clean${isNew ? ' --new' : ''}${since === undefined ? '' : ` --since ${revision}`}\` to remove it.`;
}

export async function check(flags: CheckFlags): Promise<void> {
  const project = await openSubject(flags);
  const { workspace, folder, state, log } = project;
  const analysis = await analyseProject(project, flags, { withBaseline: !flags.updateBaseline });
  const missed = flags.strict ? unanalysedByAccident(analysis.model.program) : [];
  if (missed.length > 0)
    throw new PruneError(
      `--strict needs every stanza to be analysed, but ${some(missed.map(unanalysedText), 8)}. To leave one out, set (skip FOLDER).`,
    );
  if (flags.updateBaseline) {
    const [file, removals] = [baselineFile(folder), allBut(analysis).held];
    const place = writablePath(workspace.root, file);
    writeWhole(
      place,
      withLineEndsOf(fs.existsSync(place) ? fs.readFileSync(place, 'latin1') : '', formatBaseline(removals)),
    );
    return console.log(
      `Recorded ${count(removals.length, 'finding')} in ${file}. From now on, only new ones count.`,
    );
  }
  // Verifying makes it agree with @prune: what cannot be removed does not fail the check.
  const { plan, patches } =
    flags.build === false ? { ...analysis, patches: undefined } : await makeOffer(analysis, { state, log });
  const report = reportOn(analysis, plan);
  const findings = report.findings.filter(isRemoval);
  log.clear();
  process.exitCode = findings.length > 0 ? 1 : 0;
  if (flags.format !== 'text') {
    for (const note of report.notes) log.say(noteText(note));
    return void process.stdout.write(formats[flags.format]({ ...report, findings }));
  }
  for (const finding of findings) process.stdout.write(findingText(finding, coloursFor(process.stdout)));
  const advice = findings.length > 0 ? [remedy(flags, analysis)] : [];
  console.log(printable([...summaryLines(report, patches), ...advice].join('\n')));
}
