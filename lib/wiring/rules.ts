// The rules that run the pipeline under dune, and what a set of them covers.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join, posix } from 'node:path';
import analysisTemplate from '../../rules/analysis.sexp';
import diffTemplate from '../../rules/diff.sexp';
import factsTemplate from '../../rules/facts.sexp';
import probeTemplate from '../../rules/probe.sexp';
import surveyTemplate from '../../rules/survey.sexp';
import {
  atoms,
  builtStanzas,
  covers,
  field,
  fieldAtoms,
  head,
  isWithin,
  lists,
  originsOf,
  parseSexps,
  quote,
  type Stanza,
  tail,
  type Unbuilt,
  type Workspace,
} from '../dune/index.ts';
import { duneVersion } from './run.ts';
import { fill, pathFrom, typedTrees } from './templates.ts';

/** `dynamic` rules are made anew by each build. `checked-in` ones work with older versions of dune's language. */
export type Wiring = 'dynamic' | 'checked-in';

export interface Coverage {
  /** The file of facts for each object folder. */
  readonly facts: ReadonlyMap<string, string>;
  /** The corrected file for each source. */
  readonly corrected: ReadonlyMap<string, string>;
  /** The object folders of the stanzas that could not be built where the rules were written. */
  readonly unbuilt: ReadonlySet<string>;
  /** The files that the rule for `report` or `plan` must write. */
  readonly targets: ReadonlyMap<string, readonly string[]>;
}

function correctedName(source: string): string {
  const flat = source.replaceAll('/', '-');
  const isPlain = /^\w[\w./]{0,200}$/.test(source) && source === source.toLowerCase();
  // Names that differ only by case are one file on macOS and Windows.
  const mark = isPlain ? '' : `.${createHash('md5').update(source).digest('hex').slice(0, 8)}`;
  return `${flat.replace(/^\W|[^\w.-]/g, '_').slice(-200)}${mark}.corrected`;
}

/** The sources and dune files that a plan may edit: those of the stanzas that are built, wherever they really are. */
function editableSources(workspace: Workspace): string[] {
  const built = builtStanzas(workspace);
  const folders = new Set(
    workspace.folders
      .map(({ path }) => path)
      .filter((folder) => built.some((stanza) => covers(stanza, folder))),
  );
  const isBuilt = (file: string): boolean => folders.has(posix.dirname(file));
  const { sources, generation, duneFiles } = workspace;
  const origins = [...sources.keys(), ...generation.copies.keys()]
    .filter(isBuilt)
    .flatMap((file) => originsOf(file, generation));
  const real = origins.flatMap((file) => (sources.get(file)?.editable ? sources.get(file)!.real : []));
  const listing = built.flatMap(({ sexp }) =>
    field(sexp, 'libraries') && duneFiles.get(sexp.file) ? sexp.file : [],
  );
  return [...new Set([...real.filter((file) => sources.get(file)?.editable), ...listing])].sort();
}

/** Starting Node.js takes longer than reading most stanzas, and Windows limits the length of a command. */
const STANZAS_PER_RULE = 50;

/** The dependencies on the typed trees of some stanzas, for a rule in `folder/out`. */
export function treesOf(stanzas: readonly Stanza[], folder: string): string {
  return stanzas.map(({ objects }) => typedTrees(`${folder}/out`, objects)).join('\n  ');
}

function factsRule(stanzas: readonly Stanza[], folder: string, probes: boolean): string {
  const out = `${folder}/out`;
  return fill(factsTemplate, {
    targets: stanzas.map(({ id }) => `${id}.facts`).join('\n  '),
    trees: probes ? 'probe\n  (include trees)' : treesOf(stanzas, folder),
    pairs: stanzas.map(({ id, objects }) => `${pathFrom(out, objects)} ${id}.facts`).join('\n   '),
  });
}

const BROKEN = '; Did not compile: ';

/** Comments that record the stanzas which do not compile, for checkouts that have not tried them yet. */
export function brokenNotes({ unbuilt }: Workspace): string {
  return [...unbuilt]
    .map(([{ objects }, { kind }]) => (kind === 'broken' ? `${BROKEN}${quote(objects)}\n` : ''))
    .join('');
}

function notedIn(text: string, start: string, file: string): string[] {
  return text
    .split('\n')
    .flatMap((line) => (line.startsWith(start) ? atoms(parseSexps(line.slice(start.length), file)) : []));
}

/** The object folders that those comments name. */
export function knownBroken(root: string, folder: string): Set<string> {
  const files = [`${folder}/dune`, `${folder}/out/dune`].filter((file) => fs.existsSync(join(root, file)));
  return new Set(files.flatMap((file) => notedIn(fs.readFileSync(join(root, file), 'utf8'), BROKEN, file)));
}

/** `folder` is ours, such as `prune`. The rules are for its subfolder `out`. Only dynamic ones can wait for a probe. */
export function renderRules(workspace: Workspace, folder: string, wiring: Wiring, probes = false): string {
  const out = `${folder}/out`;
  const stanzas = builtStanzas(workspace);
  const reported = stanzas.filter(({ vendored }) => !vendored);
  const sources = editableSources(workspace);
  const column = (names: readonly string[]): string => names.map((name) => quote(name, true)).join('\n  ');
  const facts = Array.from({ length: Math.ceil(stanzas.length / STANZAS_PER_RULE) }, (_, i) =>
    factsRule(stanzas.slice(i * STANZAS_PER_RULE, (i + 1) * STANZAS_PER_RULE), folder, probes),
  );
  const analysis = fill(analysisTemplate, {
    facts: facts.join('').trimEnd(),
    inputs: column([
      ...(wiring === 'dynamic' ? ['../gen/rules.inc', '../gen/survey'] : ['survey']),
      ...(probes ? ['probe'] : []),
      ...stanzas.map(({ id }) => `${id}.facts`),
    ]),
    reports: column(['report.txt', ...reported.map(({ id }) => `${id}.sexp`)]),
    results: column([
      ...['summary.txt', 'all.patch', 'all.verified.sexp', ...(wiring === 'dynamic' ? [] : ['rules.next'])],
      ...reported.map(({ id }) => `${id}.patch`),
      ...sources.map(correctedName),
    ]),
    diffs: sources
      .map((source) =>
        fill(diffTemplate, { source: pathFrom(out, source), corrected: correctedName(source) }),
      )
      .join('')
      .trimEnd(),
  });
  if (wiring === 'dynamic') return (probes ? probeTemplate : '') + analysis;
  const unbuilt = [...workspace.unbuilt]
    .filter(([{ vendored }, reason]) => !vendored && reason.kind !== 'skipped' && reason.kind !== 'broken')
    .map(([{ objects }]) => `; Not built: ${quote(objects)}\n`);
  return fill(surveyTemplate, { unbuilt: unbuilt.join('') + brokenNotes(workspace) }) + analysis;
}

/** Reads rules back, since the ones that dune is running may be older than the project. */
export function readCoverage(text: string, file: string, folder: string): Coverage {
  const rules = parseSexps(text, file);
  const fromRoot = (written: string): string => posix.join(folder, 'out', written);
  const [facts, corrected] = [new Map<string, string>(), new Map<string, string>()];
  const targets = new Map<string, string[]>();
  for (const rule of rules) {
    for (const action of lists(rule)) {
      if (head(action) !== 'diff' && head(action) !== 'run') continue;
      const [first = '', second = '', , command = '', , ...pairs] = atoms(tail(action));
      if (head(action) === 'run') targets.set(command, fieldAtoms(rule, 'targets'));
      else if (second.endsWith('.corrected')) corrected.set(fromRoot(first), second);
      for (let i = 1; command === 'facts' && i < pairs.length; i += 2)
        facts.set(fromRoot(pairs[i - 1]!), pairs[i]!);
    }
  }
  return { facts, corrected, unbuilt: new Set(notedIn(text, '; Not built: ', file)), targets };
}

/** What has happened to a stanza or a source since some rules were written. */
export type Staleness =
  | { readonly kind: 'new' | 'generated' | 'gone'; readonly name: string }
  | { readonly kind: 'unbuilt'; readonly name: string; readonly why: Unbuilt };

/** Up to this version dune takes a missing file for an empty one. dune 3.24 offers to create it. */
const LAST_TO_OVERLOOK = 317;

/** Why the `diff` of a source that is gone, with its empty correction, would offer something. */
export function whyMisleading(
  { root, sources, generation, duneFiles }: Workspace,
  { corrected }: Coverage,
): Staleness | undefined {
  const gone = [...corrected.keys()].filter((file) => !sources.has(file) && !duneFiles.has(file));
  const made = gone.find((file) => generation.generated.has(file) || generation.copies.has(file));
  if (made) return { kind: 'generated', name: made };
  // A file that is no longer included is no longer watched, so its correction could be an old one.
  const unwatched = gone.find((file) => !/\.mli?$/.test(file) && fs.existsSync(join(root, file)));
  if (unwatched) return { kind: 'gone', name: unwatched };
  return gone.length > 0 && duneVersion() > LAST_TO_OVERLOOK ? { kind: 'gone', name: gone[0]! } : undefined;
}

/** Why checked-in rules must change before they can run as they should; nothing if they need not. */
export function whyStale(workspace: Workspace, coverage: Coverage): Staleness | undefined {
  const { facts, unbuilt } = coverage;
  for (const stanza of workspace.stanzas) {
    const reason = workspace.unbuilt.get(stanza);
    const isCovered = facts.has(stanza.objects);
    if (
      reason === undefined &&
      !isCovered &&
      !unbuilt.has(stanza.objects) &&
      isWithin(stanza.folder, workspace.home)
    )
      return { kind: 'new', name: stanza.id };
    // A disabled stanza has no rules to fail, so waiting for it does no harm.
    if (isCovered && reason && ['skipped', 'lacks', 'broken'].includes(reason.kind))
      return { kind: 'unbuilt', name: stanza.id, why: reason };
  }
  return whyMisleading(workspace, coverage);
}
