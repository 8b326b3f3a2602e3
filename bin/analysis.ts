// Builds a project and analyses it, as its flags say.
import path from 'node:path';
import { Decoder } from '../lib/cmt/index.ts';
import { readBaseline } from '../lib/dune/index.ts';
import { PruneError } from '../lib/error.ts';
import {
  analyse,
  type Analysis,
  buildTypedTrees,
  factsCache,
  gatherFacts,
  isHalfApplied,
} from '../lib/pipeline/index.ts';
import type { Scope } from '../lib/program/index.ts';
import { tuneForShortRun } from './process.ts';
import { commaList, type Flags, openProject, type Project, workspacePath } from './project.ts';

interface Options extends Pick<Scope, 'only' | 'interfacesOnly'> {
  /** What the baseline lists is kept. */
  readonly withBaseline: boolean;
  /** The caller shows the warnings itself. */
  readonly quiet?: boolean;
}

interface Subject extends Project {
  readonly decoder: Decoder;
}

/** Opens a project that is about to be analysed, while the thread that decodes its typed trees starts. */
export async function openSubject(flags: Flags): Promise<Subject> {
  const decoder = new Decoder();
  return { ...(await openProject(flags)), decoder };
}

export async function analyseProject(
  project: Subject,
  flags: Flags,
  options: Options,
): Promise<Analysis & { readonly failsOnUnused: boolean }> {
  const { folder, buildFolder, state, log, decoder } = project;
  const { root, context } = project.workspace;
  if (isHalfApplied(root, state))
    throw new PruneError('An earlier clean was cut short. Run `dune-prune clean` to finish it.');
  const excluded = commaList(flags.excludeDirs).map((typed) => workspacePath(project.workspace, typed));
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
    decoder,
    log,
  );
  log.step('Analysing');
  const analysis = analyse(
    workspace,
    facts,
    baseline,
    contextFolder,
    { ...options, excluded, checksCopies: true, toleratesStale: flags.build === false },
    flags.cache === false ? undefined : state,
  );
  log.clear();
  for (const warning of options.quiet ? [] : analysis.warnings) log.warn(warning);
  return { ...analysis, failsOnUnused };
}
