// Builds a project and analyses it, as its flags say.
import fs from 'node:fs';
import path from 'node:path';
import { type BaselineEntry, readBaseline, readWorkspace } from '../lib/dune/index.ts';
import { PruneError } from '../lib/error.ts';
import {
  analyse,
  type Analysis,
  buildTypedTrees,
  commitOf,
  factsCache,
  gatherFacts,
  isHalfApplied,
  narrowedSince,
  SavedReport,
  type Unverified,
  unverifiedOf,
} from '../lib/pipeline/index.ts';
import type { Scope } from '../lib/program/index.ts';
import { stateFolder } from '../lib/wiring/index.ts';
import { tuneForShortRun } from './process.ts';
import {
  commaList,
  type Flags,
  openProject,
  type Project,
  workspaceOptions,
  workspacePath,
} from './project.ts';

interface Options extends Pick<Scope, 'only' | 'interfacesOnly'> {
  /** What the baseline lists is kept. */
  readonly withBaseline: boolean;
  /** The caller shows the warnings itself. */
  readonly quiet?: boolean;
}

/** Opens a project that is about to be analysed. */
export async function openSubject(flags: Flags): Promise<Project> {
  const project = await openProject(flags);
  // A mistyped revision should not have to wait for a build.
  if (flags.since !== undefined) commitOf(project.workspace.root, flags.since);
  return project;
}

type ProjectAnalysis = Analysis & { readonly failsOnUnused: boolean };

type Built = Awaited<ReturnType<typeof buildTypedTrees>>;

async function build({ workspace, buildFolder, state, log }: Project, flags: Flags): Promise<Built> {
  if (isHalfApplied(workspace.root, state))
    throw new PruneError('An earlier clean was cut short. Run `dune-prune clean` to finish it.');
  return flags.build === false
    ? { workspace, contextFolder: path.join(buildFolder, workspace.context.name), failsOnUnused: false }
    : buildTypedTrees(workspace, buildFolder, log);
}

async function analyseBuilt(
  { state, log }: Project,
  { workspace, contextFolder, failsOnUnused }: Built,
  flags: Flags,
  baseline: readonly BaselineEntry[],
  scope: Scope,
): Promise<ProjectAnalysis> {
  tuneForShortRun();
  const cache = flags.cache === false ? undefined : factsCache(state, workspace.context.name);
  const facts = await gatherFacts(workspace, contextFolder, cache, log);
  log.step('Analysing');
  const checked = { ...scope, checksCopies: true, toleratesStale: flags.build === false };
  const analysis = analyse(workspace, facts, baseline, contextFolder, checked, state);
  log.clear();
  return { ...analysis, failsOnUnused };
}

async function analyseWhole(
  project: Project,
  flags: Flags,
  options: Options & Pick<Scope, 'excluded'>,
): Promise<ProjectAnalysis> {
  const baseline = options.withBaseline ? readBaseline(project.workspace.root, project.folder) : [];
  const analysis = await analyseBuilt(project, await build(project, flags), flags, baseline, options);
  for (const warning of options.quiet ? [] : analysis.warnings) project.log.warn(warning);
  return analysis;
}

function excludedBy({ workspace }: Project, { excludeDirs }: Flags): string[] {
  return commaList(excludeDirs).map((typed) => workspacePath(workspace, typed));
}

/** A past revision is judged by today's settings. */
async function analysePast(
  { workspace: present, folder, log }: Project,
  root: string,
  excluded: readonly string[],
): Promise<Analysis | undefined> {
  if (!['dune-project', 'dune-workspace'].some((marker) => fs.existsSync(path.join(root, marker))))
    return undefined;
  const buildFolder = path.join(root, '_build');
  const workspace = await readWorkspace(root, {
    ...workspaceOptions(root, folder, buildFolder),
    context: present.context,
    settings: present.settings,
    usersFrom: present.root,
  });
  const past = { workspace, folder, buildFolder, state: stateFolder(buildFolder), log };
  return workspace.stanzas.length > 0
    ? analyseWhole(past, { cache: false }, { withBaseline: false, quiet: true, excluded })
    : undefined;
}

export async function analyseProject(
  project: Project,
  flags: Flags,
  options: Options,
): Promise<ProjectAnalysis> {
  const excluded = excludedBy(project, flags);
  const analysis = await analyseWhole(project, flags, { ...options, excluded });
  const { since: revision } = flags;
  if (revision === undefined) return analysis;
  const analyseAt = (root: string): Promise<Analysis | undefined> =>
    analysePast(project, root, excluded).catch((error: unknown) => {
      throw error instanceof PruneError ? new PruneError(`At ${revision}: ${error.message}`) : error;
    });
  return narrowedSince(analysis, { ...project, revision, variant: excluded, analyseAt });
}

/** All the findings, baseline or not. Where nothing has changed since the last time, nothing is analysed. */
export async function reportProject(project: Project, flags: Flags): Promise<Unverified['report']> {
  if (flags.since !== undefined || flags.cache === false)
    return unverifiedOf(await analyseProject(project, flags, { withBaseline: false })).report;
  const excluded = excludedBy(project, flags);
  const built = await build(project, flags);
  const saved = new SavedReport(
    path.join(project.state, 'shown'),
    built.workspace,
    [],
    built.contextFolder,
    excluded,
  );
  let found = saved.read();
  if (!found) {
    const analysis = await analyseBuilt(project, built, flags, [], { excluded });
    saved.write(analysis, (found = unverifiedOf(analysis)));
  }
  project.log.clear();
  for (const warning of found.warnings) project.log.warn(warning);
  return found.report;
}
