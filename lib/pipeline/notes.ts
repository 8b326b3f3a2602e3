// Finds what limited an analysis.
import { deadUnits } from '../codemod/index.ts';
import { field, head, isWithin, lists, type Stanza } from '../dune/index.ts';
import { forEachUse } from '../facts/index.ts';
import type { Plan } from '../findings/index.ts';
import { Level } from '../graph/index.ts';
import { filesOf, isOpenToOutsiders, Program, ROOT, type Text } from '../program/index.ts';
import type { Note, Unanalysed } from '../report/index.ts';
import type { Solution } from '../solve/index.ts';

function whyNoFacts({ workspace, facts }: Program, stanza: Stanza): Unanalysed['why'] {
  if (!facts.has(stanza)) return { kind: 'not-in-rules' };
  const environments = workspace.folders
    .filter(({ path }) => isWithin(stanza.folder, path))
    .flatMap((folder) => folder.stanzas.filter((sexp) => head(sexp) === 'env'));
  const isOff = environments
    .flatMap(lists)
    .some((list) => field(list, 'bin_annot')?.items?.[1]?.text === 'false');
  return { kind: isOff ? 'annotations-off' : 'no-trees' };
}

/** Each stanza that was not analysed, with the reason. */
export function unanalysed(program: Program): Unanalysed[] {
  const { stanzas, unbuilt, folders, findLibrary } = program.workspace;
  // What is missing from the machine comes before the stanzas that only lack each other.
  const rank = (stanza: Stanza): number => {
    const why = unbuilt.get(stanza);
    if (why?.kind !== 'lacks') return why?.kind === 'broken' ? 0 : 1;
    return why.what === 'library' && findLibrary(why.name, stanza.project) ? 2 : 0;
  };
  return [
    ...folders
      .filter(({ scripted }) => scripted)
      .map(({ path }) => ({ name: `${path}/dune`, why: { kind: 'scripted' } }) as const),
    ...stanzas
      .filter((stanza) => !stanza.vendored && !program.unitsOf.has(stanza))
      .sort((a, b) => rank(a) - rank(b))
      .map((stanza) => ({ name: stanza.id, why: unbuilt.get(stanza) ?? whyNoFacts(program, stanza) })),
  ];
}

/** The same, less what the project or its settings leave out, and what only needs those. */
export function unanalysedByAccident(program: Program): Unanalysed[] {
  const { stanzas, unbuilt, sources, findLibrary } = program.workspace;
  const isLeftOut = (stanza: Stanza | undefined, seen: readonly Stanza[] = []): boolean => {
    const why = stanza && !seen.includes(stanza) ? unbuilt.get(stanza) : undefined;
    return why?.kind === 'lacks'
      ? why.what === 'library' && isLeftOut(findLibrary(why.name, stanza!.project), [...seen, stanza!])
      : why?.kind === 'skipped' || why?.kind === 'disabled';
  };
  const isSkipped = (duneFile: string): boolean =>
    [...sources.values()].every(
      ({ folder, kind, skipped }) =>
        `${folder.path}/dune` !== duneFile || kind !== 'ocaml' || skipped || folder.status !== 'normal',
    );
  return unanalysed(program).filter(({ name, why }) =>
    why.kind === 'scripted' ? !isSkipped(name) : !isLeftOut(stanzas.find(({ id }) => id === name)),
  );
}

/** The values that stay only because they are public: nothing here names them. */
function unusedExports({ model, live }: Solution): number {
  const candidates = new Set(
    model.roots
      .filter(
        ({ node }) =>
          live.levels[node] === Level.api &&
          model.program.pieceOf(node)?.kind === 'value' &&
          !model.frozen[node],
      )
      .map(({ node }) => node),
  );
  for (const file of candidates.size > 0 ? model.program.files : []) {
    forEachUse(file.facts.uses, (_, path) =>
      candidates.delete(model.resolver.target(file, path).entry?.node ?? ROOT),
    );
  }
  return candidates.size;
}

/** Those that the reports list. */
export function filesReadAsText(texts: readonly Text[]): string[] {
  return [...new Set(texts.flatMap(({ path, isMinor, checkout }) => ((isMinor ?? checkout) ? [] : path)))];
}

export function notesOn(plan: Plan, texts: readonly Text[]): Note[] {
  const notes: Note[] = [];
  const files = filesReadAsText(texts);
  const since = unanalysed(plan.solution.model.program);
  if (files.length + since.length > 0) notes.push({ kind: 'text', files, since });
  const { program } = plan.solution.model;
  const { closedWorld } = program.workspace.settings;
  const inputs = [...program.copies.values()].flatMap(([file]) => {
    const { path, reader, folder } = file!.origin!.file;
    return reader !== undefined && folder.status === 'normal' ? [[path, reader] as const] : [];
  });
  if (inputs.length > 0) notes.push({ kind: 'inputs', files: inputs });
  const unclosed = [...program.unitsOf.keys()].filter(
    (stanza) => closedWorld && !stanza.vendored && isOpenToOutsiders(program, stanza),
  );
  if (unclosed.length > 0)
    notes.push({ kind: 'unclosed', libraries: unclosed.map(({ publicName }) => publicName!) });
  const exports = closedWorld || program.workspace.settings.deprecate ? 0 : unusedExports(plan.solution);
  if (exports > 0) notes.push({ kind: 'public', exports });
  const deletable = deadUnits(plan)
    .flatMap(filesOf)
    .map(({ path }) => path);
  if (deletable.length > 0) notes.push({ kind: 'deletable', files: deletable.sort() });
  if (plan.outdated.length > 0)
    notes.push({ kind: 'outdated', names: plan.outdated.map(({ name }) => name) });
  return notes;
}
