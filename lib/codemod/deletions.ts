// Deletes dead files, and takes their modules out of the lists in dune files.
import { append } from '../graph/graph.ts';
import { field, lists, type Sexp, tail } from '../dune/sexp.ts';
import { capitalise, moduleOf } from '../dune/stanzas.ts';
import { filesOf } from '../graph/findings.ts';
import { buildPath } from '../graph/origins.ts';
import type { Plan } from '../graph/plan.ts';
import type { Unit } from '../graph/program.ts';
import { Source } from '../source/source.ts';
import { applyEdits, resolveCuts } from './render.ts';

const MODULE_LISTS = ['modules', 'private_modules', 'modules_without_implementation'];

export function deadUnits({ solution, findings }: Plan): Unit[] {
  const nodes = new Set(
    findings
      .filter(({ kind, action }) => kind === 'file' && action !== 'keep')
      .map((finding) => finding.nodes[0]),
  );
  return solution.model.program.units.filter((unit) => nodes.has(unit.node));
}

function withoutAtoms(latin1: string, file: string, atoms: readonly Sexp[]): string {
  // The offsets of s-expressions count characters.
  const source = new Source(file, Buffer.from(latin1, 'latin1').toString());
  const shift = source.text.startsWith('\uFEFF') ? 1 : 0;
  const edits = resolveCuts(
    source,
    atoms.map(({ start, end }) => ({ start: start + shift, end: end + shift })),
  );
  return Buffer.from(applyEdits(source.text, edits)).toString('latin1');
}

/** New contents by path, and `null` for the files to delete. A file that is copied or linked to is only emptied. */
export function deletions(plan: Plan): Map<string, string | null> {
  const { program } = plan.solution.model;
  const texts = new Map<string, string | null>();
  const listed = new Map<string, Sexp[]>();
  for (const unit of deadUnits(plan)) {
    const files = filesOf(unit);
    if (
      files.some((file) => program.copies.get(file.path)!.length > 1 || buildPath(file.facts) !== file.path)
    )
      continue;
    for (const file of files) texts.set(file.path, null);
    for (const { sexp } of program.workspace.stanzas.filter(({ folder }) => folder === unit.stanza.folder)) {
      const words = MODULE_LISTS.flatMap((name) =>
        lists(field(sexp, name) ?? { ...sexp, items: [] }),
      ).flatMap((list) => (MODULE_LISTS.includes(list.items![0]?.text ?? '') ? tail(list) : list.items!));
      for (const word of words)
        if (capitalise(word.text ?? '') === moduleOf(files[0]!.path)) append(listed, word.file, word);
    }
  }
  for (const [file, atoms] of listed)
    texts.set(file, withoutAtoms(program.sources.get(file).text, file, atoms));
  return texts;
}
