// Deletes dead files and dead libraries, and takes them out of the dune files.
import { append } from '../collections.ts';
import { capitalise, field, moduleOf, type Sexp, tail } from '../dune/index.ts';
import type { Plan } from '../findings/index.ts';
import { deadLibraries } from '../libraries/index.ts';
import { buildPath, filesOf, type Unit } from '../program/index.ts';
import { entryCuts, withoutSexps } from './dune-files.ts';

const MODULE_LISTS = ['modules', 'private_modules', 'modules_without_implementation'];

export function deadUnits({ solution, findings }: Plan): Unit[] {
  const nodes = new Set(
    findings
      .filter(({ kind, action }) => (kind === 'file' || kind === 'library') && action !== 'keep')
      .flatMap((finding) => finding.nodes),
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
  const isDeleted = (unit: Unit): boolean =>
    filesOf(unit).every((file) => file.isWrapper || texts.has(file.path));
  const dead = deadLibraries(plan.solution);
  // One may list another.
  const libraries = dead.every((stanza) => program.unitsIn(stanza).every(isDeleted)) ? dead : [];
  const cuts = [
    ...[...gone].flatMap(([stanza, modules]) => cutsIn(stanza, modules)),
    ...libraries.map(({ sexp }) => sexp),
  ];
  const further = entryCuts(plan.solution).filter(({ file }) => cuts.some((cut) => cut.file === file));
  for (const [file, text] of withoutSexps(program.sources, [...cuts, ...further]))
    texts.set(file, text.trim() === '' && /(^|\/)dune$/.test(file) ? null : text);
  return texts;
}
