// The first rule of a build. It runs every time, and when nothing has changed its output stops the others.
import fs from 'node:fs';
import path from 'node:path';
import failingTemplate from '../../rules/failing.sexp';
import {
  type BaselineEntry,
  builtStanzas,
  mainContext,
  readBaseline,
  readSettings,
  readWorkspace,
  realPath,
  toPosix,
  type Workspace,
} from '../dune/index.ts';
import { ownVersion } from '../installation.ts';
import { stalenessText } from '../report/index.ts';
import { withLineEndsOf } from '../source/index.ts';
import {
  buildFolderOf,
  type Coverage,
  homeOf,
  readCoverage,
  renderRules,
  treesOf,
  whyStale,
  type Wiring,
  wiringIn,
} from '../wiring/index.ts';
import { fingerprint, installedStamp } from './fingerprint.ts';
import { inDoubt, probe, probeLine, stillInDoubt } from './probe.ts';

/** Where a rule finds itself. */
export interface RuleSite {
  readonly workspace: Workspace;
  readonly baseline: readonly BaselineEntry[];
  /** Our folder, from the root. */
  readonly folder: string;
  readonly wiring: Wiring;
  readonly buildFolder: string;
  /** dune runs rules in every context, and two plans for one source would clash. Only the main one plans. */
  readonly mainContext?: string;
}

/** `contextRoot` is dune's `%{workspace_root}`: the way from the rule's folder to that of its context. */
export async function findSite(sourceRoot: string, contextRoot: string, profile: string): Promise<RuleSite> {
  const root = realPath(sourceRoot);
  const contextFolder = path.resolve(contextRoot);
  const buildFolder = buildFolderOf(contextFolder);
  const folder = path.posix.dirname(toPosix(path.relative(contextFolder, '.')));
  const context = { name: path.basename(contextFolder), profile };
  const ignored = [folder, toPosix(path.relative(root, buildFolder))];
  const workspace = await readWorkspace(root, {
    context,
    settings: readSettings(root, folder),
    ignored,
    hasRules: (each) => wiringIn(root, each) !== undefined,
    home: homeOf(root, folder),
  });
  const main = mainContext(root).name;
  // `--workspace` may name a file with contexts of its own.
  const defers = main !== context.name && fs.existsSync(path.join(buildFolder, main));
  return {
    workspace,
    baseline: readBaseline(root, folder),
    folder,
    wiring: wiringIn(root, folder) ?? 'checked-in',
    buildFolder,
    mainContext: defers ? main : undefined,
  };
}

/** The rules that dune is running, as text and by what they cover. */
export function runningRules({ workspace, folder, wiring }: RuleSite): { text: string; coverage: Coverage } {
  const file = wiring === 'dynamic' ? '../gen/rules.inc' : path.join(workspace.root, folder, 'out/dune');
  const text = fs.readFileSync(file, 'utf8');
  return { text, coverage: readCoverage(text, `${folder}/out/dune`, folder) };
}

/** Other commands load the dynamic rules too. So these meet the survey's error again, and only under our aliases. */
export function surveyFailing(): void {
  fs.writeFileSync('survey', '');
  fs.writeFileSync('rules.inc', failingTemplate);
}

/** The rule that dynamic rules wait for when a stanza may not compile. Other commands start the survey, but never this. */
export async function writeProbe({ workspace, folder, buildFolder }: RuleSite): Promise<void> {
  const probed = await probe(workspace, inDoubt(workspace, folder, buildFolder), buildFolder);
  fs.writeFileSync('probe', probeLine(workspace, probed));
  fs.writeFileSync('trees', `(${treesOf(builtStanzas(probed), folder)})\n`);
}

export async function survey(site: RuleSite): Promise<void> {
  const { workspace, baseline, folder, wiring, buildFolder } = site;
  // dune sees no upgrade behind a wrapper script that stays the same, as those of version managers do.
  const inputs = `${ownVersion()} ${fingerprint(workspace, baseline)} ${installedStamp(workspace)}`;
  if (wiring === 'dynamic') {
    fs.writeFileSync(
      'rules.inc',
      site.mainContext
        ? '(alias (name apply))\n(alias (name report))\n'
        : renderRules(workspace, folder, wiring, inDoubt(workspace, folder, buildFolder).length > 0),
    );
    return fs.writeFileSync('survey', `${inputs}\n`);
  }
  const { text, coverage } = runningRules(site);
  const doubted = site.mainContext
    ? []
    : await stillInDoubt(workspace, folder, buildFolder, ({ objects }) => coverage.facts.has(objects));
  const probed = await probe(workspace, doubted, buildFolder);
  const stale = site.mainContext ? undefined : whyStale(probed, coverage);
  if (stale)
    console.log(
      `dune-prune: the rules are out of date, as ${stalenessText(stale)}. Run \`dune promote\`, then \`dune build @prune\` again.`,
    );
  fs.writeFileSync('rules.mended', stale ? withLineEndsOf(text, renderRules(probed, folder, wiring)) : text);
  fs.writeFileSync('survey', `${probeLine(workspace, probed)}${inputs}\n${text}`);
}
