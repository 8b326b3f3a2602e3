// The rules behind `@prune-report` and `@prune`. Each must write every target that the running rules declare.
import fs from 'node:fs';
import path from 'node:path';
import { builtStanzas, toPosix } from '../dune/index.ts';
import { PruneError } from '../error.ts';
import { stanzaFactsOf } from '../facts/index.ts';
import {
  byStanza,
  count,
  Log,
  OUTDATED_RULES,
  type Report,
  sexpReport,
  some,
  stalenessText,
  summaryLines,
} from '../report/index.ts';
import { withLineEndsOf } from '../source/index.ts';
import {
  buildFolderOf,
  type Coverage,
  exclusively,
  isOutdated,
  renderRules,
  stateFolder,
  whyMisleading,
  whyStale,
} from '../wiring/index.ts';
import { analyse, type Analysis, reportOn } from './analyse.ts';
import { factsCache, factsOf, readFacts } from './facts.ts';
import { makeOffer } from './offer.ts';
import { noteOffer } from './promotion.ts';
import { type RuleSite, runningRules } from './rule-survey.ts';
import { SavedReport, unverifiedOf } from './saved-report.ts';

type Outputs = Map<string, string | Buffer>;

async function analyseFacts(
  { workspace, baseline, buildFolder, folder }: RuleSite,
  { facts }: Coverage,
): Promise<Analysis> {
  const covered = builtStanzas(workspace).filter(({ objects }) => facts.has(objects));
  const [state, contextFolder] = [stateFolder(buildFolder), path.join(buildFolder, workspace.context.name)];
  const written = covered.map(({ objects }) => readFacts(facts.get(objects)!));
  // dune does not run a rule again for a target that is torn, or for a new version behind the same script.
  const afresh = await factsOf(
    covered.flatMap(({ id, objects }, i) =>
      written[i] ? [] : { objects: path.join(contextFolder, objects), name: `${id}.facts` },
    ),
    { cache: factsCache(state, workspace.context.name) },
  );
  const analysis = analyse(
    workspace,
    new Map(covered.map((stanza, i) => [stanza, stanzaFactsOf(written[i] ?? afresh.shift()!)])),
    baseline,
    contextFolder,
    {},
    state,
  );
  return isOutdated(workspace.root, folder)
    ? { ...analysis, warnings: [...analysis.warnings, OUTDATED_RULES] }
    : analysis;
}

function message(lines: readonly string[]): string {
  return lines.map((line, i) => `${i === 0 ? 'dune-prune: ' : '  '}${line}\n`).join('');
}

function shownFolder({ workspace, buildFolder, folder }: RuleSite): string {
  return toPosix(
    path.relative(workspace.root, path.join(buildFolder, workspace.context.name, folder, 'out')),
  );
}

/** A stanza's files are named as the running rules name its facts. */
function namesOf(
  { workspace }: RuleSite,
  { facts }: Coverage,
  report: Report,
): (readonly [string, Report['stanzas'][number]])[] {
  return report.stanzas.map((each) => [
    path.basename(facts.get(workspace.stanzas.find(({ id }) => id === each.id)!.objects)!, '.facts'),
    each,
  ]);
}

function writeTargets(targets: readonly string[] | undefined, outputs: Outputs): void {
  const empty = sexpReport({ findings: [], stanzas: [], text: [], notes: [] });
  // The first come last, since `all.patch` and that of a library named `All` are one file where case is ignored.
  for (const target of targets?.toReversed() ?? [])
    fs.writeFileSync(target, outputs.get(target) ?? (target.endsWith('.sexp') ? empty : ''));
}

function savedReportOf(site: RuleSite, rules: string): SavedReport {
  const { workspace, baseline, buildFolder, folder } = site;
  const [file, contextFolder] = [
    path.join(stateFolder(buildFolder), 'reported'),
    path.join(buildFolder, workspace.context.name),
  ];
  return new SavedReport(file, workspace, baseline, contextFolder, [
    rules,
    isOutdated(workspace.root, folder),
  ]);
}

/**
 * `@prune` starts the rules for the plan and for the reports together, and only the first needs more of the analysis
 * than its report. So that one analyses under this lock, and the other waits to see if it leaves a report.
 */
function whileAnalysing<T>(buildFolder: string, work: () => T | Promise<T>): Promise<T> {
  return exclusively(stateFolder(buildFolder), 'analysis', () => undefined, work);
}

export async function writeReports(site: RuleSite): Promise<void> {
  const { text, coverage } = runningRules(site);
  const outputs: Outputs = new Map();
  if (!site.mainContext) {
    const saved = savedReportOf(site, text);
    const { report, warnings } =
      (await whileAnalysing(site.buildFolder, () => saved.read())) ??
      unverifiedOf(await analyseFacts(site, coverage));
    const findings = byStanza(report.findings);
    for (const [name, stanza] of namesOf(site, coverage, report))
      outputs.set(`${name}.sexp`, sexpReport({ ...report, findings: findings.get(stanza.id) ?? [] }, stanza));
    outputs.set(
      'report.txt',
      message([
        ...summaryLines(report),
        ...warnings.map((warning) => `Warning: ${warning}`),
        `The reports are in ${shownFolder(site)}. No build has verified them.`,
      ]),
    );
  }
  writeTargets(coverage.targets.get('report'), outputs);
}

interface Analysed {
  readonly analysis: Analysis;
  readonly unverified: Report;
}

async function analyseForPlan(site: RuleSite, rules: string, coverage: Coverage): Promise<Analysed> {
  const saved = savedReportOf(site, rules);
  const analysis = await analyseFacts(site, coverage);
  const found = unverifiedOf(analysis);
  saved.write(analysis, found);
  return { analysis, unverified: found.report };
}

async function addPlan(
  site: RuleSite,
  coverage: Coverage,
  { analysis, unverified }: Analysed,
  outputs: Outputs,
): Promise<void> {
  const { workspace, folder, wiring } = site;
  const offer = await makeOffer(analysis, { state: stateFolder(site.buildFolder), log: new Log() });
  const edited = [...offer.texts.keys()].find(
    (file) =>
      fs.readFileSync(path.join(workspace.root, file), 'latin1') !==
      analysis.model.program.sources.get(file).text,
  );
  if (edited)
    throw new PruneError(
      `${edited} changed while the plan was being verified, so nothing is offered. Run \`dune build @prune\` again.`,
    );
  const uncovered = [...offer.texts.keys()].filter((file) => !coverage.corrected.has(file));
  if (uncovered.length > 0) {
    // Half a plan may not compile, so nothing is offered but the rules for the whole.
    if (!whyStale(workspace, coverage))
      outputs.set(
        'rules.next',
        withLineEndsOf(runningRules(site).text, renderRules(workspace, folder, wiring)),
      );
    return void outputs.set(
      'summary.txt',
      message([
        `The rules do not cover ${some(uncovered)}.`,
        'Run `dune promote` or `dune-prune init` to mend them, then `dune build @prune` again.',
      ]),
    );
  }
  noteOffer(stateFolder(site.buildFolder), offer.texts, analysis.model.program.sources);
  const report = offer.plan === analysis.plan ? unverified : reportOn(analysis, offer.plan);
  const patchOf = (files: readonly string[]): Buffer =>
    Buffer.from(
      offer.patches
        .filter(({ file }) => files.includes(file))
        .map(({ text }) => text)
        .join(''),
      'latin1',
    );
  for (const [file, text] of offer.texts)
    outputs.set(coverage.corrected.get(file)!, Buffer.from(text!, 'latin1'));
  const duneFiles = new Map(workspace.stanzas.map(({ id, sexp }) => [id, sexp.file]));
  for (const [name, { id, analysed }] of namesOf(site, coverage, report))
    outputs.set(`${name}.patch`, patchOf([...analysed, duneFiles.get(id)!]));
  outputs.set('all.patch', patchOf([...offer.texts.keys()]));
  outputs.set('all.verified.sexp', sexpReport(report));
  const warnings = [...analysis.warnings, ...offer.warnings].map((warning) => `Warning: ${warning}`);
  const next =
    offer.patches.length > 0
      ? [
          `Verified in ${count(offer.builds, 'scratch build')}. Run \`dune promote\` to apply it; that overwrites any edit made to these files from now on.`,
        ]
      : [];
  outputs.set(
    'summary.txt',
    message([
      ...summaryLines(report, offer.patches),
      ...warnings,
      `The reports are in ${shownFolder(site)}.`,
      ...next,
    ]),
  );
}

/** It takes its lock before it reads the workspace, and so before the rule for the reports can. */
export async function writePlan(contextRoot: string, find: () => Promise<RuleSite>): Promise<void> {
  const { site, text, coverage, analysed } = await whileAnalysing(
    buildFolderOf(path.resolve(contextRoot)),
    async () => {
      const site = await find();
      const { text, coverage } = runningRules(site);
      // Only failing stops the `diff` rules. The survey's own one still offers the new rules.
      const misleading = whyMisleading(site.workspace, coverage);
      if (misleading)
        throw new PruneError(
          `No removal is offered until the rules are updated, as ${stalenessText(misleading)}.`,
        );
      return {
        site,
        text,
        coverage,
        analysed: site.mainContext ? undefined : await analyseForPlan(site, text, coverage),
      };
    },
  );
  const outputs: Outputs = new Map([['rules.next', text]]);
  if (analysed) await addPlan(site, coverage, analysed, outputs);
  for (const [file, target] of coverage.corrected) {
    const source = path.join(site.workspace.root, file);
    if (!outputs.has(target) && fs.existsSync(source)) outputs.set(target, fs.readFileSync(source));
  }
  writeTargets(coverage.targets.get('plan'), outputs);
}
