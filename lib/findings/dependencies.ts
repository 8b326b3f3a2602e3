// Advice on dependencies that we do not edit: the packages of `dune-project`, and the rewriters of `pps`.
import {
  atoms,
  covers,
  dependenciesOf,
  describeInstalled,
  field,
  fieldAtoms,
  head,
  isOnPath,
  isWithin,
  lists,
  projectStanzas,
  type Sexp,
  type Stanza,
  tail,
} from '../dune/index.ts';
import { judgeEntries, Needs } from '../libraries/index.ts';
import { marksIn, mayRewrite } from '../ocaml/index.ts';
import { filesOf } from '../program/index.ts';
import type { Solution } from '../solve/index.ts';
import type { Finding } from './findings.ts';
import { findingIn } from './libraries.ts';

function wordsIn(text: string): string[] {
  return text.match(/[\w-]+/g) ?? [];
}

/** The words of a project's dune files and texts, once the plan is applied. */
function wordsOf(solution: Solution, project: string): Set<string> {
  const { program, texts } = solution.model;
  const gone = new Set(judgeEntries(solution).gone.map(({ sexp }) => sexp));
  const staying = (sexp: Sexp): string[] =>
    gone.has(sexp) ? [] : (sexp.items?.flatMap(staying) ?? [sexp.text!]);
  const written = program.workspace.folders
    .filter(({ path }) => isWithin(path, project))
    .flatMap(({ path, scripted, stanzas }) =>
      scripted ? program.sources.get(`${path}/dune`).text : stanzas.flatMap(staying),
    );
  const documents = texts.flatMap(({ folder, raw, checkout }) =>
    folder === undefined && !checkout ? (raw ?? []) : [],
  );
  return new Set(wordsIn([...written, ...documents].join(' ')));
}

/** Whether a package is known to be there for a library with code, rather than for a program or another compiler. */
function isOnlyLibrary({ model: { program } }: Solution, dependency: Sexp, name: string): boolean {
  const isForTools = atoms([dependency]).some((word) =>
    /^:(build|dev|post|with-doc|with-dev-setup)$/.test(word),
  );
  if (isForTools || /-(compiler|bin|cli)$/.test(name) || isOnPath(name)) return false;
  return program.workspace.findLibrary(name, '') !== undefined || !!describeInstalled(name)?.archives.length;
}

function packageAdvice(solution: Solution, project: string, stanzas: readonly Stanza[]): Finding[] {
  const { workspace } = solution.model.program;
  const packages = projectStanzas(workspace.root, project).filter((sexp) => head(sexp) === 'package');
  const all = workspace.stanzas.filter(({ folder }) => isWithin(folder, project));
  if (packages.length === 0 || all.some((stanza) => dependenciesOf(workspace).isOpenEnded(stanza))) return [];
  const [words, needs] = [wordsOf(solution, project), new Needs(solution)];
  // Code can reach a library through another, with no word of it in a dune file.
  const isReached = (name: string): boolean =>
    all.some((stanza) =>
      [...needs.compiled(stanza), ...needs.written(stanza).keys()].some(
        (library) => library.name.split('.')[0] === name,
      ),
    );
  return packages.flatMap((sexp) => {
    const [owner] = fieldAtoms(sexp, 'name');
    const stanza = stanzas.find(({ publicName }) => publicName === owner) ?? stanzas[0]!;
    return tail(field(sexp, 'depends')).flatMap((dependency) => {
      const place = dependency.items?.[0] ?? dependency;
      const name = place.text ?? '';
      return words.has(name) || !isOnlyLibrary(solution, dependency, name) || isReached(name)
        ? []
        : findingIn(stanza, place, {
            kind: 'package',
            name: `${name} in ${owner}`,
            action: 'advise',
            reason: { kind: 'unneeded-package' },
          });
    });
  });
}

function rewriterAdvice({ model: { program, texts } }: Solution, stanza: Stanza): Finding[] {
  const entries = lists(field(stanza.sexp, 'preprocess') ?? stanza.sexp)
    .filter((list) => /^(staged_)?pps$/.test(head(list) ?? ''))
    .flatMap(tail)
    .filter(({ text }) => text !== undefined && describeInstalled(text) !== undefined);
  const files = program
    .unitsIn(stanza)
    .flatMap(filesOf)
    .filter(({ isWrapper, origin, facts }) => !isWrapper && (origin ?? facts.pieces.length > 1));
  if (entries.length === 0 || files.some(({ origin }) => !origin)) return [];
  const marks = [
    ...files.map(({ origin }) => origin!.source.text),
    ...texts.flatMap(({ folder, raw }) =>
      folder !== undefined && covers(stanza, folder) ? (raw ?? []) : [],
    ),
    // `(inline_tests)` takes its backend from a rewriter.
    stanza.inlineTests ? 'let%test' : '',
  ].flatMap(marksIn);
  return entries
    .filter(({ text }) => !mayRewrite(text!, marks))
    .map((entry) =>
      findingIn(stanza, entry, {
        kind: 'preprocessor',
        name: `${entry.text} in ${stanza.names[0]}`,
        action: 'advise',
        reason: { kind: 'idle-rewriter' },
      }),
    );
}

export function dependencyAdvice(solution: Solution): Finding[] {
  const { program } = solution.model;
  const stanzas = [...program.unitsOf.keys()].filter((stanza) => program.mayEditStanza(stanza));
  return [
    ...[...new Set(stanzas.map(({ project }) => project))].flatMap((project) =>
      packageAdvice(
        solution,
        project,
        stanzas.filter((stanza) => stanza.project === project),
      ),
    ),
    ...stanzas.flatMap((stanza) => rewriterAdvice(solution, stanza)),
  ];
}
