// What limited an analysis, in a sentence each.
import { deadUnits } from '../codemod/index.ts';
import { field, head, isWithin, lists, type Stanza } from '../dune/index.ts';
import type { Plan } from '../findings/index.ts';
import { Level } from '../graph/index.ts';
import { filesOf, type Program, type Text } from '../program/index.ts';
import { count, some } from '../report/index.ts';
import type { Solution } from '../solve/index.ts';

export const READY_TO_DELETE = 'Ready to delete';

function whyNoFacts({ workspace, facts }: Program, stanza: Stanza): string {
  if (!facts.has(stanza)) return 'is not in the rules; run `dune-prune init`';
  const environments = workspace.folders
    .filter(({ path }) => isWithin(stanza.folder, path))
    .flatMap((folder) => folder.stanzas.filter((sexp) => head(sexp) === 'env'));
  const isOff = environments
    .flatMap(lists)
    .some((list) => field(list, 'bin_annot')?.items?.[1]?.text === 'false');
  return isOff
    ? 'has no .cmt files; remove (bin_annot false) from its env stanza'
    : 'has no .cmt files; build it with `dune build @check`';
}

/** Each stanza that was not analysed, with the reason. */
export function unanalysed(program: Program): string[] {
  const { stanzas, unbuilt, folders } = program.workspace;
  return [
    ...folders
      .filter(({ scripted }) => scripted)
      .map(({ path }) => `${path}/dune is in OCaml syntax; write it as s-expressions to have it analysed`),
    ...stanzas
      .filter((stanza) => !stanza.vendored && !program.unitsOf.has(stanza))
      .map((stanza) => `${stanza.id} ${unbuilt.get(stanza) ?? whyNoFacts(program, stanza)}`),
  ];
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
    const { uses } = file.facts;
    for (let i = 1; i < uses.length; i += 3)
      candidates.delete(model.resolver.target(file, uses[i]!).entry?.node ?? 0);
  }
  return candidates.size;
}

export function notesOn(plan: Plan, texts: readonly Text[]): string[] {
  const { program } = plan.solution.model;
  const notes: string[] = [];
  const files = [...new Set(texts.map(({ path }) => path))];
  const stanzas = unanalysed(program);
  if (files.length + stanzas.length > 0) {
    notes.push(
      `Read as text: ${count(files.length, 'file')} (${some(files, 2)})${stanzas.length > 0 ? `, since ${some(stanzas)}` : ''}.`.replace(
        ' ()',
        '',
      ),
    );
  }
  const exports = unusedExports(plan.solution);
  if (exports > 0)
    notes.push(
      `Public libraries keep ${count(exports, 'export')} that nothing here uses. If nobody else does, set (closed_world).`,
    );
  const deletable = deadUnits(plan)
    .flatMap(filesOf)
    .map(({ path }) => path)
    .sort();
  if (deletable.length > 0) notes.push(`${READY_TO_DELETE}: ${some(deletable, 8)}.`);
  const outdated = plan.outdated.map(({ name }) => name);
  if (outdated.length > 0)
    notes.push(
      `The baseline no longer applies to ${some(outdated, 8)}. Run \`dune-prune check --update-baseline\`.`,
    );
  return notes;
}
