// From a plan to the changes that are offered: verified, and formatted where the sources were.
import fs from 'node:fs';
import path from 'node:path';
import { deletions, keepDuneFormat, keepFormat, rewrite, rewriteDuneFiles } from '../codemod/index.ts';
import { digest } from '../digest.ts';
import { compilerSetting } from '../dune/index.ts';
import { makePlan, type Plan } from '../findings/index.ts';
import { ownVersion } from '../installation.ts';
import { type FilePatch, filePatch, type Log } from '../report/index.ts';
import type { Overrides } from '../solve/index.ts';
import {
  overridesOf,
  type Texts,
  textsOf,
  type Verdict,
  type Verification,
  verify,
} from '../verify/index.ts';
import { exclusively, recall, remember } from '../wiring/index.ts';
import type { Analysis } from './analyse.ts';
import { fingerprint } from './fingerprint.ts';

interface Offer {
  readonly plan: Plan;
  readonly texts: Texts;
  readonly patches: readonly FilePatch[];
  /** The scratch builds that verifying it took. */
  readonly builds: number;
  readonly warnings: readonly string[];
}

interface OfferOptions {
  readonly state: string;
  readonly log: Log;
  readonly unused?: Verification['unused'];
  readonly deleteFiles?: boolean;
}

const KEPT_VERDICTS = 8;

function forgetOldVerdicts(folder: string): void {
  const newestFirst = fs
    .readdirSync(folder)
    .map((name) => path.join(folder, name))
    .sort((a, b) => fs.statSync(b).mtimeMs - fs.statSync(a).mtimeMs);
  for (const old of newestFirst.slice(KEPT_VERDICTS)) fs.rmSync(old);
}

function planWith({ model, baseline, plan }: Analysis, overrides: Overrides): Plan {
  return overrides.kept.size + overrides.dropped.size > 0 ? makePlan(model, baseline, overrides) : plan;
}

/** The same plan on the same sources is verified once. */
function verdictOn(
  analysis: Analysis,
  planned: Texts,
  { state, log, unused, deleteFiles }: OfferOptions,
): Promise<Verdict> {
  const { model, baseline, contextFolder } = analysis;
  const { program } = model;
  const compiled = program.files.map(({ facts, editable }) => [facts.digest, facts.pieces.length, editable]);
  const question = JSON.stringify([
    compiled,
    [...planned],
    unused,
    deleteFiles ?? false,
    compilerSetting('version'),
  ]);
  const key = digest(ownVersion(), fingerprint(program.workspace, baseline), question);
  const file = path.join(state, 'verdicts', key);
  const onWait = (holder: number): void =>
    log.say(`Waiting for another dune-prune (process ${holder}) to finish verifying.`);
  return exclusively(state, 'verify', onWait, async () => {
    const known = recall<Verdict>(file, key);
    if (known) return known;
    const verdict = await verify({
      program,
      contextFolder,
      state,
      unused,
      deletions: deleteFiles ? deletions : undefined,
      planFor: (overrides) => planWith(analysis, overrides),
      onBuild: (count) => log.step(`Verifying in a scratch copy (build ${count})`),
    });
    remember(file, key, verdict);
    forgetOldVerdicts(path.dirname(file));
    return verdict;
  });
}

export async function makeOffer(analysis: Analysis, options: OfferOptions): Promise<Offer> {
  const { program } = analysis.model;
  const planned = textsOf(analysis.plan.solution);
  const isIdle =
    planned.size === 0 &&
    options.unused !== 'mend' &&
    !(options.deleteFiles && deletions(analysis.plan).size > 0);
  if (isIdle) return { plan: analysis.plan, texts: planned, patches: [], builds: 0, warnings: [] };
  const verdict = await verdictOn(analysis, planned, options);
  const plan = planWith(analysis, overridesOf(verdict));
  const texts = new Map<string, string | null>();
  const warnings = new Set(
    verdict.undeletable
      ? [`The dead files are only emptied, since deleting them broke the build: ${verdict.undeletable}`]
      : [],
  );
  for (const [file, { source, edited }] of rewrite(plan.solution, verdict.repairs)) {
    const { text } = edited;
    const formatted = keepFormat(program.workspace.root, file, source.text, text);
    if (formatted instanceof Error)
      warnings.add(
        `The changed files were not reformatted, so run \`dune fmt\` afterwards: ${formatted.message}`,
      );
    texts.set(file, formatted instanceof Error ? text : formatted);
  }
  const deleted = options.deleteFiles && !verdict.undeletable ? deletions(plan) : [];
  for (const [file, text] of new Map([...rewriteDuneFiles(plan.solution), ...deleted]))
    texts.set(file, text && keepDuneFormat(program.workspace, file, program.sources.get(file).text, text));
  const patches = [...texts.keys()]
    .sort()
    .map((file) => filePatch(file, program.sources.get(file).text, texts.get(file) as string | null));
  return { plan, texts, patches, builds: verdict.builds, warnings: [...warnings].slice(0, 2) };
}
