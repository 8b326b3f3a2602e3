// From facts to a plan and its report.
import { join, posix } from 'node:path';
import { brokenReferences } from '../codemod/index.ts';
import {
  type BaselineEntry,
  covers,
  madeByLateRules,
  placeInRepository,
  type Stanza,
  type Workspace,
} from '../dune/index.ts';
import { PruneError } from '../error.ts';
import type { StanzaFacts } from '../facts/index.ts';
import {
  collectAdvice,
  type Finding,
  makePlan,
  NO_OVERRIDES,
  type Plan,
  sortFindings,
  withAdvice,
} from '../findings/index.ts';
import { buildModel, type Model } from '../graph/index.ts';
import {
  collectTexts,
  filesOf,
  namedPieces,
  type NodeId,
  Program,
  type Scope,
  type Sources,
  type Text,
} from '../program/index.ts';
import { type Report, some, unanalysedText } from '../report/index.ts';
import type { Shelf } from '../summaries/index.ts';
import { readSealed, storeSealed } from '../wiring/index.ts';
import { filesReadAsText, notesOn, unanalysed } from './notes.ts';

export interface Analysis {
  readonly model: Model;
  /** The build context that holds the typed trees. */
  readonly contextFolder: string;
  readonly texts: readonly Text[];
  readonly baseline: readonly BaselineEntry[];
  /** As the graph has it, before the compiler has had its say. */
  readonly plan: Plan;
  readonly warnings: readonly string[];
  /** The findings that this run is not about. */
  readonly hides?: (finding: Finding) => boolean;
}

function shelfIn(state: string): Shelf {
  const fileOf = (name: string): string => join(state, 'summaries', name);
  return {
    recall: (name, key) => readSealed(fileOf(name), key),
    remember: (name, key, bytes) => storeSealed(fileOf(name), key, bytes),
  };
}

/** Two programs of the same facts give their pieces the same nodes. */
function deadIn(model: Model): Set<NodeId> {
  const { live } = makePlan(model, [], NO_OVERRIDES).solution;
  return new Set([...namedPieces(model.program)].flatMap(([, , node]) => (live.has(node) ? [] : node)));
}

/** The summaries of installed libraries are kept in `state`. */
export function analyse(
  workspace: Workspace,
  facts: ReadonlyMap<Stanza, StanzaFacts>,
  baseline: readonly BaselineEntry[],
  contextFolder: string,
  scope: Scope,
  state: string,
): Analysis {
  const { settings } = workspace;
  const held = madeByLateRules(workspace.folders, contextFolder);
  const programOf = (seen: Workspace): Program => new Program(seen, facts, contextFolder, { ...scope, held });
  const opened = { ...workspace, settings: { ...settings, closedWorld: false, closed: [] } };
  const program = programOf(settings.deprecate ? opened : workspace);
  if (![...program.unitsOf.keys()].some(({ vendored }) => !vendored)) {
    const reasons = unanalysed(program).map(unanalysedText);
    throw new PruneError(
      `Nothing was analysed: ${reasons.length > 0 ? some(reasons) : 'the workspace has no library, executable or test'}.`,
    );
  }
  const texts = collectTexts(program);
  const shelf = shelfIn(state);
  const closed = settings.deprecate ? programOf(workspace) : undefined;
  const asClosed = closed && buildModel(closed, collectTexts(closed), shelf);
  const model = { ...buildModel(program, texts, shelf), ...(asClosed && { unwanted: deadIn(asClosed) }) };
  const stale = [...program.copies]
    .filter(([, copies]) => copies.some((copy) => copy.origin!.stale))
    .map(([file]) => file);
  const derived = [...facts.values()].find((each) => each.derived)?.derived;
  const warnings = [
    ...workspace.warnings,
    ...(asClosed ?? model).warnings,
    ...(settings.deprecate && !settings.closedWorld && settings.closed.length === 0
      ? ['(deprecate) marks nothing without (closed_world).']
      : []),
    ...[...workspace.unbuilt].flatMap(([{ id }, why]) =>
      why.kind === 'broken'
        ? `${id} does not compile, so it is read as text: ${why.error}${/warning \d+.*unused/.test(why.error) ? ' `dune-prune clean` mends that.' : ''}`
        : [],
    ),
    ...(stale.length > 0
      ? [
          `${some(stale)} ${stale.length > 1 ? 'are' : 'is'} newer than the build, so the findings may be out of date.`,
        ]
      : []),
    ...(derived
      ? [
          `There is no table for this compiler (Caml1999T${derived}), so its layout was derived from its interfaces.`,
        ]
      : []),
  ];
  return { model, contextFolder, texts, baseline, plan: makePlan(model, baseline, NO_OVERRIDES), warnings };
}

export function placesOf(root: string, sources: Sources): Pick<Report, 'source' | 'inRepository'> {
  const prefix = placeInRepository(root);
  return { source: (file) => sources.get(file), inRepository: (file) => posix.join(prefix, file) };
}

export function reportOn(analysis: Analysis, plan: Plan): Report {
  const { program } = analysis.model;
  const text = filesReadAsText(analysis.texts).sort();
  const folders = text.map((file) => posix.dirname(file));
  const stanzas = [...program.unitsOf]
    .filter(([{ vendored }]) => !vendored)
    .map(([stanza, units]) => ({
      id: stanza.id,
      kind: stanza.kind,
      folder: stanza.folder,
      analysed: [...units.values()]
        .flatMap(filesOf)
        .flatMap((file) => (file.origin ? [file.path] : []))
        .sort(),
      text: text.filter((_, i) => covers(stanza, folders[i]!)),
    }));
  const findings = sortFindings([
    ...withAdvice(plan.findings, collectAdvice(plan.solution)),
    ...brokenReferences(plan),
  ]).filter((finding) => !analysis.hides?.(finding));
  return {
    findings,
    stanzas,
    text,
    notes: notesOn(plan, analysis.texts),
    ...placesOf(program.workspace.root, program.sources),
  };
}
