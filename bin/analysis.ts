// Builds a project and analyses it, as its flags say.
import fs from 'node:fs';
import path from 'node:path';
import { readBaseline, readWorkspace } from '../lib/dune/index.ts';
import { PruneError } from '../lib/error.ts';
import {
  analyse,
  type Analysis,
  buildTypedTrees,
  factsCache,
  gatherFacts,
  isHalfApplied,
  narrowedSince,
  commitOf,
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

async function analyseWhole(
  project: Project,
  flags: Flags,
  options: Options & Pick<Scope, 'excluded'>,
): Promise<ProjectAnalysis> {
  const { folder, buildFolder, state, log } = project;
  const { root, context } = project.workspace;
  if (isHalfApplied(root, state))
    throw new PruneError('An earlier clean was cut short. Run `dune-prune clean` to finish it.');
  const baseline = options.withBaseline ? readBaseline(root, folder) : [];
  const asItIs = {
    workspace: project.workspace,
    contextFolder: path.join(buildFolder, context.name),
    failsOnUnused: false,
  };
  const { workspace, contextFolder, failsOnUnused } =
    flags.build === false ? asItIs : await buildTypedTrees(project.workspace, buildFolder, log);
  tuneForShortRun();
  const facts = await gatherFacts(
    workspace,
    contextFolder,
    flags.cache === false ? undefined : factsCache(state, workspace.context.name),
    log,
  );
  log.step('Analysing');
  const analysis = analyse(
    workspace,
    facts,
    baseline,
    contextFolder,
    { ...options, checksCopies: true, toleratesStale: flags.build === false },
    state,
  );
  log.clear();
  for (const warning of options.quiet ? [] : analysis.warnings) log.warn(warning);
  return { ...analysis, failsOnUnused };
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
  const excluded = commaList(flags.excludeDirs).map((typed) => workspacePath(project.workspace, typed));
  const analysis = await analyseWhole(project, flags, { ...options, excluded });
  const { since: revision } = flags;
  if (revision === undefined) return analysis;
  const analyseAt = (root: string): Promise<Analysis | undefined> =>
    analysePast(project, root, excluded).catch((error: unknown) => {
      throw error instanceof PruneError ? new PruneError(`At ${revision}: ${error.message}`) : error;
    });
  return narrowedSince(analysis, { ...project, revision, variant: excluded, analyseAt });
}
