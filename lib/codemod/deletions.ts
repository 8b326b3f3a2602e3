// Deletes dead files, and takes their modules out of the lists in dune files.
import { append } from '../collections.ts';
import { capitalise, field, moduleOf, type Sexp, tail } from '../dune/index.ts';
import type { Plan } from '../findings/index.ts';
import { buildPath, filesOf, type Unit } from '../program/index.ts';
import { Source } from '../source/index.ts';
import { applyEdits } from './mapping.ts';
import { resolveCuts } from './render.ts';

const MODULE_LISTS = ['modules', 'private_modules', 'modules_without_implementation'];

export function deadUnits({ solution, findings }: Plan): Unit[] {
  const nodes = new Set(
    findings
      .filter(({ kind, action }) => kind === 'file' && action !== 'keep')
      .map((finding) => finding.nodes[0]),
  );
  return solution.model.program.units.filter((unit) => nodes.has(unit.node));
}

/** The names of some modules in a set, with a `\` that has nothing left to take away. */
function cutsInSet(items: readonly Sexp[], modules: readonly string[]): Sexp[] {
  const isGone = ({ text = '' }: Sexp): boolean => modules.includes(capitalise(text));
  const isIdle = ({ text }: Sexp, i: number): boolean =>
    text === '\\' && i + 1 < items.length && items.slice(i + 1).every(isGone);
  return items.flatMap((item, i) =>
    item.items ? cutsInSet(item.items, modules) : isGone(item) || isIdle(item, i) ? [item] : [],
  );
}

function cutsIn(stanza: Sexp, modules: readonly string[]): Sexp[] {
  return MODULE_LISTS.flatMap((name) => {
    const list = field(stanza, name);
    const cuts = cutsInSet(tail(list), modules);
    const isEmptied = cuts.length > 0 && tail(list).every((item) => cuts.includes(item));
    // Without its `modules` field, a stanza would take every module in the folder.
    return isEmptied && name !== 'modules' ? [list!] : cuts;
  });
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
  const gone = new Map<Sexp, string[]>();
  for (const unit of deadUnits(plan)) {
    const files = filesOf(unit);
    if (
      files.some((file) => program.copies.get(file.path)!.length > 1 || buildPath(file.facts) !== file.path)
    )
      continue;
    for (const file of files) texts.set(file.path, null);
    for (const { sexp } of program.workspace.stanzas.filter(({ folder }) => folder === unit.stanza.folder)) {
      append(gone, sexp, moduleOf(files[0]!.path));
    }
  }
  const listed = new Map<string, Sexp[]>();
  for (const [stanza, modules] of gone)
    for (const cut of cutsIn(stanza, modules)) append(listed, cut.file, cut);
  for (const [file, atoms] of listed)
    texts.set(file, withoutAtoms(program.sources.get(file).text, file, atoms));
  return texts;
}
