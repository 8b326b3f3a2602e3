// Builds the typed trees and reads their facts, for the commands that run outside dune.
import fs from 'node:fs';
import path from 'node:path';
import { builtStanzas, fieldAtoms, lists, type Stanza, type Workspace } from '../dune/index.ts';
import { PruneError } from '../error.ts';
import { type StanzaFacts, stanzaFactsOf } from '../facts/index.ts';
import { isAboutUnused } from '../ocaml/index.ts';
import { count, Log } from '../report/index.ts';
import { type Complaint, readComplaints } from '../verify/index.ts';
import { duneBuild, exclusively, stateFolder, writeWhole } from '../wiring/index.ts';
import { brokenBy } from './broken.ts';
import { factsOf } from './facts.ts';

interface Built {
  /** It lists as not built the stanzas that failed. */
  readonly workspace: Workspace;
  /** The folder of the build context that holds the typed trees. */
  readonly contextFolder: string;
  /** The project's own build fails on warnings about unused code. */
  readonly failsOnUnused: boolean;
}

/** dune takes a relative path only for a build folder right inside the root. */
function asDuneNamesIt(root: string, buildFolder: string): string {
  return path.dirname(buildFolder) === root ? path.basename(buildFolder) : buildFolder;
}

/** `@check` builds the typed trees of a folder, but crashes dune 3.17 on implementations of virtual libraries. */
function targetsOf(workspace: Workspace, stanzas: readonly Stanza[], buildFolder: string): string[] {
  const named = asDuneNamesIt(workspace.root, buildFolder);
  // A target cannot name a context of a build folder that is elsewhere, so there all of them are built.
  const picksContext = !path.isAbsolute(named) && fs.existsSync(path.join(workspace.root, 'dune-workspace'));
  const inContext = (...parts: string[]): string =>
    path.posix.join(picksContext ? `${named}/${workspace.context.name}` : '.', ...parts);
  const own = stanzas.filter(({ vendored }) => !vendored);
  const implementing = new Set(
    builtStanzas(workspace)
      .filter((stanza) => stanza.implements !== undefined)
      .map(({ folder }) => folder),
  );
  const archiveOf = ({ sexp }: Stanza): string => {
    const modes = fieldAtoms(sexp, 'modes');
    return modes.length > 0 && !modes.some((mode) => /^(byte|:standard)$/.test(mode)) ? '.cmxa' : '.cma';
  };
  const targets = own.map((stanza) => {
    const { folder, kind, names } = stanza;
    return implementing.has(folder)
      ? `./${inContext(folder, names[0] + (kind === 'library' ? archiveOf(stanza) : '.exe'))}`
      : `@@${inContext(folder, 'check')}`;
  });
  return [...new Set(targets)];
}

/** A folder's `@check` also asks for the stanzas in it that cannot be built. Their errors are expected. */
function realErrors(workspace: Workspace, output: string): Complaint[] {
  const lacksSomething = [...workspace.unbuilt.keys()].some(({ vendored }) => !vendored);
  const isInBuiltStanza = ({ file, line }: Complaint): boolean =>
    builtStanzas(workspace).some(
      ({ sexp }) =>
        sexp.file === file && lists(sexp).some(({ items }) => items!.some((item) => item.line === line)),
    );
  const isExpected = (complaint: Complaint): boolean =>
    lacksSomething &&
    /^Error: (Library .* (not found|is hidden)|Program .* not found)/.test(complaint.message) &&
    !isInBuiltStanza(complaint);
  return readComplaints(output).filter(
    (complaint) => complaint.message.startsWith('Error') && !isExpected(complaint),
  );
}

/** Any build makes dune forget what it had to promote, and ours must not. */
async function keepingPromotions<T>(buildFolder: string, work: () => Promise<T>): Promise<T> {
  const file = path.join(buildFolder, '.to-promote');
  const pending = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
  try {
    return await work();
  } finally {
    if (pending && !fs.existsSync(file)) writeWhole(file, pending);
  }
}

/** Builds the typed trees of some stanzas, and returns the errors. */
export async function errorsOfBuild(
  workspace: Workspace,
  stanzas: readonly Stanza[],
  buildFolder: string,
  log: Log,
  lenient = false,
): Promise<Complaint[]> {
  const { root, context } = workspace;
  const targets = targetsOf(workspace, stanzas, buildFolder);
  if (targets.length === 0) return [];
  const { succeeded, output } = await keepingPromotions(buildFolder, () =>
    duneBuild(root, targets, {
      profile: context.profile,
      buildFolder: asDuneNamesIt(root, buildFolder),
      lenient,
    }),
  );
  log.detail(output);
  if (!succeeded && !/^Error/m.test(output)) throw new PruneError(`dune failed: ${output.trim()}`);
  return succeeded ? [] : realErrors(workspace, output);
}

export async function buildTypedTrees(workspace: Workspace, buildFolder: string, log: Log): Promise<Built> {
  const { context } = workspace;
  const stanzas = builtStanzas(workspace);
  if (context.lacksCheck)
    throw new PruneError(
      `No context has the alias @check. Add (merlin) to the context ${context.name} in dune-workspace, or use \`dune build @prune\`.`,
    );
  const state = stateFolder(buildFolder);
  return exclusively(
    state,
    'build',
    (holder) => log.say(`Waiting for another dune-prune (process ${holder}) to finish building.`),
    async () => {
      log.step('Building');
      const errors = await errorsOfBuild(workspace, stanzas, buildFolder, log);
      const isBusy = errors.some(
        ({ file, message }) =>
          file === undefined && /\block|already running|Another Dune instance/i.test(message),
      );
      if (!isBusy && !errors.some(isAboutUnused))
        return {
          workspace: brokenBy(workspace, stanzas, buildFolder, errors),
          contextFolder: path.join(buildFolder, context.name),
          failsOnUnused: false,
        };
      // dune does not know that these files were built leniently, so they must not land in the user's build.
      log.step(
        isBusy
          ? 'Building apart from the dune that is running'
          : 'Building again, past the warnings about unused code',
      );
      const apart = path.join(state, 'build');
      const remaining = brokenBy(
        workspace,
        stanzas,
        apart,
        await errorsOfBuild(workspace, stanzas, apart, log, true),
      );
      return { workspace: remaining, contextFolder: path.join(apart, context.name), failsOnUnused: !isBusy };
    },
  );
}

/** `cache` is the folder in which facts are kept between runs. */
export async function gatherFacts(
  workspace: Workspace,
  contextFolder: string,
  cache: string | undefined,
  log: Log,
): Promise<Map<Stanza, StanzaFacts>> {
  const stanzas = builtStanzas(workspace);
  const wanted = stanzas.map(({ id, objects }) => ({
    objects: path.join(contextFolder, objects),
    name: `${id}.facts`,
  }));
  const onRead = (trees: number): void => log.step(`Reading ${count(trees, 'typed tree')}`);
  const found = await factsOf(wanted, { cache, onRead });
  return new Map(stanzas.map((stanza, i) => [stanza, stanzaFactsOf(found[i]!)]));
}

/** Whether every stanza that is expected to does. */
export async function compiles(workspace: Workspace, buildFolder: string, log: Log): Promise<boolean> {
  try {
    return (
      (await buildTypedTrees(workspace, buildFolder, log)).workspace.unbuilt.size === workspace.unbuilt.size
    );
  } catch (error) {
    if (!(error instanceof PruneError)) throw error;
    return false;
  }
}
