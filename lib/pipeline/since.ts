// Narrows an analysis to what has become dead since a revision.
import fs from 'node:fs';
import path from 'node:path';
import { digest } from '../digest.ts';
import { type BaselineEntry, baselineKey, compilerSetting } from '../dune/index.ts';
import { type Finding, findingKinds, isRemoval } from '../findings/index.ts';
import { ownVersion } from '../installation.ts';
import { filesOf, namedPieces, type Program } from '../program/index.ts';
import { type Log, some } from '../report/index.ts';
import { exclusively, recall, remember } from '../wiring/index.ts';
import { accepting, allBut } from './accepting.ts';
import { type Analysis, reportOn } from './analyse.ts';
import { installedStamp, usersDigest } from './fingerprint.ts';
import { commitOf, exportCommit, renamesSince } from './git.ts';

/** `module` is how its name starts, which changes when its file moves. */
interface Entry extends BaselineEntry {
  readonly module?: string;
}

interface Past {
  /** What could be removed. */
  readonly dead: readonly Entry[];
  /** What was kept, or only advised on. */
  readonly noted: readonly Entry[];
  /** The `id` of each stanza that was there and was not analysed. */
  readonly unanalysed: readonly string[];
}

const stemOf = (file: string): string => file.replace(/\.mli?$/, '');

function modulesOf({ units }: Program): Map<string, string> {
  return new Map(units.flatMap((unit) => filesOf(unit).map((file) => [stemOf(file.path), unit.display])));
}

function pastOf(analysis: Analysis | undefined): Past {
  if (!analysis) return { dead: [], noted: [], unanalysed: [] };
  const { model, live } = analysis.plan.solution;
  const { program } = model;
  const modules = modulesOf(program);
  const entryOf = ({ kind, name, file }: BaselineEntry, action?: Finding['action']): Entry => ({
    ...{ kind, name, file },
    module: modules.get(stemOf(file)),
    isExportOnly: action === 'unexport',
  });
  // A dead module was one finding. Once one of its items is in use, the others are findings of their own.
  const pieces = [...namedPieces(program)].map(([name, file, node]) => ({
    entry: entryOf({ kind: findingKinds.get(program.pieceOf(node)!.kind) ?? '', name, file: file.path }),
    isDead: !live.has(node) && !model.frozen[node],
  }));
  const files = program.units.flatMap((unit) =>
    filesOf(unit).map(({ path: file }) => ({
      entry: entryOf({ kind: 'file', name: unit.display, file }),
      isDead: !live.has(unit.node),
    })),
  );
  const alive = new Set(pieces.flatMap(({ entry, isDead }) => (isDead ? [] : baselineKey(entry))));
  const { analysis: settled, held } = allBut(analysis);
  const findings = [analysis.plan, settled.plan].flatMap((plan) => reportOn(analysis, plan).findings);
  return {
    dead: [
      ...held.map((finding) => entryOf(finding, finding.action)),
      ...[...pieces, ...files].flatMap(({ entry, isDead }) =>
        isDead ? { ...entry, isExportOnly: alive.has(baselineKey(entry)) } : [],
      ),
    ],
    noted: findings.filter((finding) => !isRemoval(finding)).map((finding) => entryOf(finding)),
    unanalysed: program.workspace.stanzas.filter((each) => !program.unitsOf.has(each)).map(({ id }) => id),
  };
}

/** Gives old entries the files and the names that they have today. */
function follower(program: Program, renames: ReadonlyMap<string, string>): (entry: Entry) => Entry {
  const moved = new Map([...renames].map(([from, to]) => [stemOf(from), stemOf(to)]));
  const modules = modulesOf(program);
  return (entry) => {
    const stem = modules.has(stemOf(entry.file))
      ? stemOf(entry.file)
      : (moved.get(stemOf(entry.file)) ?? stemOf(entry.file));
    const [before, now] = [entry.module, modules.get(stem)];
    const isRenamed = before !== undefined && now !== undefined && entry.name.startsWith(before);
    return { ...entry, file: stem, name: isRenamed ? now + entry.name.slice(before.length) : entry.name };
  };
}

interface SinceOptions {
  readonly revision: string;
  readonly state: string;
  readonly log: Log;
  /** Whatever else than the settings the analysis depends on. */
  readonly variant: unknown;
  /** Analyses the workspace in a folder as the present one was. There is nothing if it holds none. */
  readonly analyseAt: (root: string) => Promise<Analysis | undefined>;
}

export async function narrowedSince<T extends Analysis>(analysis: T, options: SinceOptions): Promise<T> {
  const { revision, state, log } = options;
  const { program } = analysis.model;
  const { workspace } = program;
  const commit = commitOf(workspace.root, revision);
  const key = digest(
    ...[ownVersion(), installedStamp(workspace), usersDigest(workspace)],
    JSON.stringify([workspace.settings, workspace.context, options.variant, compilerSetting('version')]),
  );
  const [file, folder] = [path.join(state, 'revisions', commit), path.join(state, 'revision')];
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true });
  const onWait = (holder: number): void =>
    log.say(`Waiting for another dune-prune (process ${holder}) to finish with a revision.`);
  const [past, renames] = await exclusively(state, 'revision', onWait, async () => {
    try {
      remove();
      let known = recall<Past>(file, key);
      if (!known) {
        log.step(`Analysing ${revision}`);
        known = pastOf(await options.analyseAt(exportCommit(workspace, commit, folder)));
        remember(file, key, known);
      }
      return [known, renamesSince(workspace.root, commit, folder)] as const;
    } finally {
      remove();
    }
  });
  log.clear();
  const unknown = [...program.unitsOf.keys()].filter(
    ({ id, vendored }) => !vendored && past.unanalysed.includes(id),
  );
  if (unknown.length > 0)
    log.warn(
      `${some(unknown.map(({ id }) => id))} could not be analysed at ${revision}, so old findings may count as new.`,
    );
  const follow = follower(program, renames);
  const known = new Set([...past.dead, ...past.noted].map(follow).map(baselineKey));
  const hides = (finding: Finding): boolean =>
    !isRemoval(finding) && finding.kind !== 'reference' && known.has(baselineKey(finding));
  return accepting({ ...analysis, hides }, past.dead.map(follow));
}
