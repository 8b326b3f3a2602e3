import { PruneError } from '../lib/error.ts';
import { chainTo, entryName, mentionersOf, type Plan, type Step, stepOf } from '../lib/findings/index.ts';
import { Level, type LibraryEntry, type Model } from '../lib/graph/index.ts';
import { Needs } from '../lib/libraries/index.ts';
import { filesOf, namedPieces, type NodeId } from '../lib/program/index.ts';
import { causeText, printable, reasonText, some } from '../lib/report/index.ts';
import { entriesAt } from '../lib/resolve/index.ts';
import { didYouMean, lineOf, nearest } from '../lib/source/index.ts';
import { analyseProject, openSubject } from './analysis.ts';
import { type Flags, workspacePath } from './project.ts';

/** The declarations of each qualified name. */
type Declarations = Map<string, NodeId[]>;

function declarations({ program }: Model): Declarations {
  const all: Declarations = new Map(
    program.units
      .filter((unit) => filesOf(unit).some((file) => file.origin))
      .map((unit) => [unit.display, [unit.node]]),
  );
  for (const [name, , node] of namedPieces(program)) {
    if (program.pieceOf(node)!.kind !== 'mutable') all.set(name, [...(all.get(name) ?? []), node]);
  }
  return all;
}

function nameAtLine(model: Model, all: Declarations, file: string, line: number): string {
  const { program } = model;
  const around = [...all].flatMap(([name, nodes]) =>
    nodes.flatMap((node) => {
      const piece = program.fileOf(node)?.path === file ? program.pieceOf(node)! : undefined;
      const whole =
        piece?.kind === 'value' && !piece.declared ? program.pieceOf(program.parentOf(node))! : piece;
      const isHere =
        whole && piece?.derivedFrom === undefined && lineOf(whole.start) <= line && line <= lineOf(whole.end);
      return isHere ? [{ name, start: lineOf(whole.start), column: whole.start }] : [];
    }),
  );
  const [innermost] = around.sort((a, b) => b.start - a.start || a.column - b.column);
  if (!innermost)
    throw new PruneError(
      `${file}:${line} is ${program.copies.has(file) ? 'in no declaration' : 'not in an analysed source'}.`,
    );
  return innermost.name;
}

function fullName(model: Model, all: Declarations, typed: string): string {
  const names = [...all.keys()];
  const bare = (name: string): string => name.replace(/[() ]/g, '');
  // A constructor or a field is written without its type.
  const spellings = (name: string): string[] => [bare(name), bare(name).replace(/\.[a-z_]\w*(\.\w+)$/, '$1')];
  const nodes = entriesAt(model.program, model.resolver, typed).map(({ node }) => node);
  const found = [
    names.filter((name) => bare(name) === bare(typed)),
    names.filter((name) => spellings(name).some((spelling) => `.${spelling}`.endsWith(`.${bare(typed)}`))),
    names.filter((name) => all.get(name)!.some((node) => nodes.includes(node))),
  ].find((some) => some.length > 0);
  if (found?.length === 1) return found[0]!;
  if (found) throw new PruneError(`${typed} could be ${some(found.sort(), 6)}. Give more of its path.`);
  const ending = (name: string): string => name.split('.').slice(-typed.split('.').length).join('.');
  const endings = nearest(typed, names.map(ending), 3);
  const close = endings.flatMap((each) => names.filter((name) => ending(name) === each));
  const sameLast = names.filter((name) => name.endsWith(`.${typed.split('.').at(-1)}`));
  throw new PruneError(
    `Nothing is named ${typed}.${didYouMean((close.length > 0 ? close : sameLast).slice(0, 3))}`,
  );
}

const nameOf = ({ name, isTopLevel }: Step): string => (isTopLevel ? `top-level code of ${name}` : name);
const place = ({ file, line }: Step): string => `File "${file}", line ${line}:`;

function explanation({ solution, findings }: Plan, name: string, nodes: readonly NodeId[]): string[] {
  const { live } = solution;
  const finding = findings.find((each) => each.nodes.some((node) => nodes.includes(node)));
  const [alive] = nodes.filter((node) => live.has(node)).sort((a, b) => live.levels[a]! - live.levels[b]!);
  if (alive === undefined) {
    const mentioners = mentionersOf(solution, nodes).filter((step) => nameOf(step) !== name);
    const { program } = solution.model;
    const files = program.units.filter(({ node }) => nodes.includes(node)).flatMap(filesOf);
    const where = [...nodes, ...files.map(({ base }) => base)]
      .filter((node) => program.fileOf(node))
      .map((node) => `  ${place(stepOf(solution, node))} declared here`);
    const who =
      mentioners.length > 0
        ? ['Only dead code mentions it:', ...mentioners.map((step) => `  ${place(step)} ${nameOf(step)}`)]
        : ['Nothing mentions it.'];
    return [
      `${name} is dead${finding?.reason ? `, but ${reasonText(finding.reason)}` : ''}.`,
      ...where,
      ...who,
    ];
  }
  const found = chainTo(solution, alive);
  const [steps, why] = [found.steps, causeText(found)];
  const state =
    live.levels[alive] === Level.kept
      ? 'is dead, but kept'
      : live.levels[alive] === Level.tests
        ? 'is used only by tests'
        : 'is alive';
  const chain = steps.map(
    (step, i) => `  ${place(step)} ${i === 0 ? `${nameOf(step)} ${why}` : `which uses ${nameOf(step)}`}`,
  );
  const exported =
    finding?.action === 'unexport'
      ? ['Nothing outside its module uses it, so it can leave the interface.']
      : [];
  return [`${name} ${state}.`, ...(chain.length > 0 ? chain : [`  It ${why}.`]), ...exported];
}

function entryExplanation({ solution, findings }: Plan, entry: LibraryEntry): string {
  const { stanza, sexp, library, node } = entry;
  const start = `File "${sexp.file}", line ${sexp.line}: ${entryName(entry)}`;
  const finding = findings.find(({ nodes }) => nodes.includes(node));
  if (finding) return `${start} is unused${finding.reason ? `, but ${reasonText(finding.reason)}` : ''}.`;
  const user = new Needs(solution).firstUser(stanza, library);
  return `${start} is used by ${user?.path ?? "the stanza's flags, or its C code or externals"}.`;
}

export async function why(typed: string, flags: Flags): Promise<void> {
  const project = await openSubject(flags);
  const [, typedFile, line] = /^(.+\.\w+|(?:.*\/)?dune):(\d+)(?::\d+)?$/.exec(typed) ?? [];
  const file = typedFile === undefined ? undefined : workspacePath(project.workspace, typedFile);
  const { model, plan } = await analyseProject(project, flags, { withBaseline: false });
  const all = declarations(model);
  const entries = model.entries.filter((entry) =>
    file === undefined
      ? [entry.sexp.text, entryName(entry)].includes(typed)
      : entry.sexp.file === file && entry.sexp.line === Number(line),
  );
  // A value may have the name of a library.
  if (entries.length > 0 && ![...all.keys()].some((name) => name.endsWith(`.${typed}`)))
    return console.log(printable(entries.map((entry) => entryExplanation(plan, entry)).join('\n')));
  const name = file === undefined ? fullName(model, all, typed) : nameAtLine(model, all, file, Number(line));
  // Two programs can each have a module of one name.
  const units = all
    .get(name)!
    .flatMap((node) => model.program.fileOf(node) ?? [])
    .filter(({ path }) => path === file)
    .map(({ unit }) => unit);
  const nodes = all
    .get(name)!
    .filter((node) => file === undefined || units.includes(model.program.fileOf(node)!.unit));
  console.log(printable(explanation(plan, name, nodes).join('\n')));
}
