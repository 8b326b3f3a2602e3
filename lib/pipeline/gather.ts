// Builds the typed trees and reads their facts, for the commands that run outside dune.
import fs from 'node:fs';
import path from 'node:path';
import type { Decoder } from '../cmt/index.ts';
import { builtStanzas, type Stanza, type Workspace } from '../dune/index.ts';
import { PruneError } from '../error.ts';
import type { StanzaFacts } from '../facts/index.ts';
import { isAboutUnused } from '../ocaml/index.ts';
import type { Log } from '../report/index.ts';
import { type Complaint, describe, readComplaints } from '../verify/index.ts';
import { duneBuild, exclusively, stateFolder } from '../wiring/index.ts';
import { factsOf } from './facts.ts';

interface Built {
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
function targetsOf(workspace: Workspace, buildFolder: string): string[] {
  const named = asDuneNamesIt(workspace.root, buildFolder);
  // A target cannot name a context of a build folder that is elsewhere, so there all of them are built.
  const picksContext = !path.isAbsolute(named) && fs.existsSync(path.join(workspace.root, 'dune-workspace'));
  const inContext = (...parts: string[]): string =>
    path.posix.join(picksContext ? `${named}/${workspace.context.name}` : '.', ...parts);
  const own = builtStanzas(workspace).filter(({ vendored }) => !vendored);
  const implementing = new Set(
    own.filter((stanza) => stanza.implements !== undefined).map(({ folder }) => folder),
  );
  const targets = own.map(({ folder, kind, names }) =>
    implementing.has(folder)
      ? `./${inContext(folder, names[0] + (kind === 'library' ? '.cma' : '.exe'))}`
      : `@@${inContext(folder, 'check')}`,
  );
  return [...new Set(targets)];
}

/** A folder's `@check` also asks for the stanzas in it that cannot be built. Their errors are expected. */
function realErrors(workspace: Workspace, output: string): Complaint[] {
  const lacksSomething = [...workspace.unbuilt.keys()].some(({ vendored }) => !vendored);
  const isExpected = ({ message }: Complaint): boolean =>
    lacksSomething && /^Error: (Library .* (not found|is hidden)|Program .* not found)/.test(message);
  return readComplaints(output).filter(
    (complaint) => complaint.message.startsWith('Error') && !isExpected(complaint),
  );
}

export async function buildTypedTrees(workspace: Workspace, buildFolder: string, log: Log): Promise<Built> {
  const { root, context } = workspace;
  if (context.lacksCheck)
    throw new PruneError(
      `No context has the alias @check. Add (merlin) to the context ${context.name} in dune-workspace, or use \`dune build @prune\`.`,
    );
  const build = async (folder: string, lenient: boolean): Promise<Complaint[]> => {
    const targets = targetsOf(workspace, folder);
    if (targets.length === 0) return [];
    const { succeeded, output } = await duneBuild(root, targets, {
      profile: context.profile,
      buildFolder: asDuneNamesIt(root, folder),
      lenient,
    });
    log.detail(output);
    if (!succeeded && !/^Error/m.test(output)) throw new PruneError(`dune failed: ${output.trim()}`);
    return succeeded ? [] : realErrors(workspace, output);
  };
  const fail = (error: Complaint): PruneError =>
    new PruneError(`The project does not build. ${describe(error)}`);
  const state = stateFolder(buildFolder);
  return exclusively(
    state,
    'build',
    (holder) => log.say(`Waiting for another dune-prune (process ${holder}) to finish building.`),
    async () => {
      log.step('Building');
      const errors = await build(buildFolder, false);
      if (errors.length === 0)
        return { contextFolder: path.join(buildFolder, context.name), failsOnUnused: false };
      const isBusy = errors.some(({ message }) =>
        /\block|already running|Another Dune instance/i.test(message),
      );
      const fatal = errors.find((error) => !isBusy && !isAboutUnused(error));
      if (fatal) throw fail(fatal);
      // dune does not know that these files were built leniently, so they must not land in the user's build.
      log.step(
        isBusy
          ? 'Building apart from the dune that is running'
          : 'Building again, past the warnings about unused code',
      );
      const apart = path.join(state, 'build');
      const [remaining] = await build(apart, true);
      if (remaining) throw fail(remaining);
      return { contextFolder: path.join(apart, context.name), failsOnUnused: !isBusy };
    },
  );
}

/** `cache` is the folder in which facts are kept between runs. */
export async function gatherFacts(
  workspace: Workspace,
  contextFolder: string,
  cache: string | undefined,
  decoder: Decoder,
  log: Log,
): Promise<Map<Stanza, StanzaFacts>> {
  const stanzas = builtStanzas(workspace);
  const wanted = stanzas.map(({ id, objects }) => ({
    objects: path.join(contextFolder, objects),
    name: `${id}.facts`,
  }));
  const onRead = (count: number): void =>
    log.step(`Reading the typed trees of ${count} of ${stanzas.length} stanzas`);
  const found = await factsOf(wanted, { decoder, cache, onRead });
  return new Map(stanzas.map((stanza, i) => [stanza, found[i]!.facts()]));
}
