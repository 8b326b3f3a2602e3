// A rule that waits for a stanza which does not compile fails with it. So where that is in doubt, another dune tries first.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import {
  builtStanzas,
  capitalise,
  covers,
  moduleOf,
  type Stanza,
  type Unbuilt,
  type Workspace,
} from '../dune/index.ts';
import { PruneError } from '../error.ts';
import { isAboutUnused } from '../ocaml/index.ts';
import { Log } from '../report/index.ts';
import type { Complaint } from '../verify/index.ts';
import { exclusively, knownBroken, stateFolder } from '../wiring/index.ts';
import { brokenBy, isWarm, lacksObjects } from './broken.ts';
import { stampOfAll } from './fingerprint.ts';
import { errorsOfBuild } from './gather.ts';

/** In an empty build folder only what the rules record is in doubt, or every fresh checkout would be built twice. */
export function inDoubt(workspace: Workspace, folder: string, buildFolder: string): Stanza[] {
  const known = knownBroken(workspace.root, folder);
  const warm = isWarm(workspace, buildFolder);
  return builtStanzas(workspace).filter(
    (stanza) =>
      !stanza.vendored && (warm || known.has(stanza.objects)) && lacksObjects(workspace, stanza, buildFolder),
  );
}

/** A build that fails on dead code must not make the check pass. Only a program's other modules may be left out of a build. */
function isOwnDeadCode({ stanzas }: Workspace, error: Complaint): boolean {
  const { file = '' } = error;
  const isAlwaysBuilt = ({ kind, names, modules }: Stanza): boolean =>
    kind === 'library' ? modules(moduleOf(file)) : names.map(capitalise).includes(moduleOf(file));
  return (
    isAboutUnused(error) &&
    stanzas.some((stanza) => covers(stanza, path.posix.dirname(file)) && isAlwaysBuilt(stanza))
  );
}

/** The workspace less those of some stanzas that fail. Any other failure is left for the user's own build to show. */
async function withoutFailing(
  workspace: Workspace,
  stanzas: readonly Stanza[],
  buildFolder: string,
  log: Log,
): Promise<Workspace> {
  try {
    const errors = await errorsOfBuild(workspace, stanzas, buildFolder, log);
    return errors.some((error) => isOwnDeadCode(workspace, error))
      ? workspace
      : brokenBy(workspace, stanzas, buildFolder, errors);
  } catch (error) {
    if (!(error instanceof PruneError)) throw error;
    return workspace;
  }
}

/** The same for every stanza. It leaves no build folder where there was none. */
export async function tryAll(workspace: Workspace, buildFolder: string, log: Log): Promise<Workspace> {
  const stanzas = builtStanzas(workspace);
  if (fs.existsSync(buildFolder)) return withoutFailing(workspace, stanzas, buildFolder, log);
  const temporary = fs.mkdtempSync(path.join(os.tmpdir(), 'dune-prune-'));
  const remove = (): void => fs.rmSync(temporary, { recursive: true, force: true, maxRetries: 5 });
  process.once('exit', remove);
  return withoutFailing(workspace, stanzas, temporary, log);
}

/** No module is taken to compile for longer than this. One that does only costs a probe. */
const QUIET_MS = 1500;

/** Waits while the dune that runs us may be about to make some stanzas' objects. It deletes each before it compiles it again. */
async function letBuild(
  workspace: Workspace,
  stanzas: readonly Stanza[],
  buildFolder: string,
): Promise<void> {
  const folders = builtStanzas(workspace).map(({ objects }) =>
    path.join(buildFolder, workspace.context.name, objects),
  );
  let waiting = stanzas;
  for (let stamp = '', changedAt = Date.now(); Date.now() - changedAt < QUIET_MS; await setTimeout(40)) {
    if (stamp === (stamp = stampOfAll(folders))) continue;
    changedAt = Date.now();
    waiting = waiting.filter((stanza) => lacksObjects(workspace, stanza, buildFolder));
    if (waiting.length === 0) return;
  }
}

/** The same as `inDoubt`, while rules that cover some stanzas are having them compiled. */
export async function stillInDoubt(
  workspace: Workspace,
  folder: string,
  buildFolder: string,
  isCovered: (stanza: Stanza) => boolean,
): Promise<Stanza[]> {
  // dune writes this when it ends. Without it, the only objects are those of this very build.
  const isFirstBuild = !fs.existsSync(path.join(buildFolder, '.db'));
  const known = knownBroken(workspace.root, folder);
  const stanzas = inDoubt(workspace, folder, buildFolder).filter(
    ({ objects }) => !isFirstBuild || known.has(objects),
  );
  await letBuild(workspace, stanzas.filter(isCovered), buildFolder);
  return stanzas.filter((stanza) => lacksObjects(workspace, stanza, buildFolder));
}

/** Tries some stanzas from inside a rule, where the user's build folder is busy. */
export async function probe(
  workspace: Workspace,
  stanzas: readonly Stanza[],
  buildFolder: string,
): Promise<Workspace> {
  if (stanzas.length === 0) return workspace;
  const state = stateFolder(buildFolder);
  return exclusively(
    state,
    'probe',
    () => undefined,
    () => withoutFailing(workspace, stanzas, path.join(state, 'probe-build'), new Log()),
  );
}

const MARK = 'unbuilt: ';

/** What a probe found, as one line for the rules that come after it. */
export function probeLine(before: Workspace, after: Workspace): string {
  const found = [...after.unbuilt].flatMap(([stanza, why]) =>
    before.unbuilt.has(stanza) ? [] : [[stanza.id, why]],
  );
  return `${MARK}${JSON.stringify(found)}\n`;
}

/** The stanzas that a probe ruled out, by id. The checked-in rules have that line in their survey. */
export function readProbe(): Map<string, Unbuilt> {
  const lines = ['probe', 'survey'].flatMap((name) =>
    fs.existsSync(name) ? fs.readFileSync(name, 'utf8').split('\n', 1) : [],
  );
  const line = lines.find((each) => each.startsWith(MARK));
  return new Map(line === undefined ? [] : (JSON.parse(line.slice(MARK.length)) as [string, Unbuilt][]));
}

export function afterProbe(workspace: Workspace): Workspace {
  const found = readProbe();
  const ruledOut = workspace.stanzas.flatMap((stanza) =>
    found.has(stanza.id) ? [[stanza, found.get(stanza.id)!] as const] : [],
  );
  return { ...workspace, unbuilt: new Map([...workspace.unbuilt, ...ruledOut]) };
}
