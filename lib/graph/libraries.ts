// A node for each entry of `(libraries ...)`, and the private libraries that run only if something names them.
import {
  atoms,
  type Component,
  dependenciesOf,
  field,
  guidesDune,
  hasForeignCode,
  head,
  modesOf,
  removesKind,
  type Sexp,
  type Stanza,
  tail,
} from '../dune/index.ts';
import { runsAnyCode } from '../ocaml/index.ts';
import { filesOf, type NodeId, type Program, type Text } from '../program/index.ts';
import type { Basis } from './model.ts';
import type { Reshaping } from './reshaping.ts';

/** Its node has no edge from the code: `libraries/` judges it by a solution. The node is how it is asked to stay. */
export interface LibraryEntry {
  readonly stanza: Stanza;
  readonly sexp: Sexp;
  readonly library: Component;
  readonly node: NodeId;
}

export function connectEntries({ program, graph }: Basis, { off }: Reshaping): LibraryEntry[] {
  const dependencies = dependenciesOf(program.workspace);
  const entries = [...program.unitsOf.keys()]
    .filter((stanza) => program.mayEditStanza(stanza))
    .flatMap((stanza) =>
      dependencies
        .direct(dependencies.of(stanza))
        .flatMap(({ to, entry }) =>
          entry && !entry.text!.includes('%{')
            ? { stanza, sexp: entry, library: to, node: graph.node() }
            : [],
        ),
    );
  for (const { node } of entries) graph.edge(off.library, node);
  return entries;
}

/** Whether a program can do more with its libraries than its own code says: run other code, or be loaded by it. */
export function isOpenProgram({ workspace }: Program, stanza: Stanza): boolean {
  const dependencies = dependenciesOf(workspace);
  return (
    stanza.kind !== 'library' &&
    (modesOf(stanza).some((mode) => !/^(exe|byte|native|best|byte_complete)$/.test(mode)) ||
      dependencies.closure(dependencies.of(stanza)).some(({ name }) => runsAnyCode(name)))
  );
}

/** The libraries that can have no user but the code which names their modules. */
export function loadedOnDemand(program: Program, texts: readonly Text[]): Set<Stanza> {
  const { workspace } = program;
  const { stanzas, folders, settings } = workspace;
  const dependencies = dependenciesOf(workspace);
  const isPlain = (stanza: Stanza): boolean =>
    stanza.kind === 'library' &&
    stanza.publicName === undefined &&
    !stanza.isVirtual &&
    stanza.implements === undefined &&
    !field(stanza.sexp, 'package') &&
    !hasForeignCode(stanza) &&
    !guidesDune(stanza.sexp) &&
    !dependencies.mayLinkAll(stanza) &&
    program.mayEditStanza(stanza) &&
    program
      .unitsIn(stanza)
      .flatMap(filesOf)
      .every((file) => file.isWrapper || (file.editable && !file.isTest));
  const candidates = removesKind(settings, 'library') ? [...program.unitsOf.keys()].filter(isPlain) : [];
  const loadsCode = (stanza: Stanza): boolean =>
    dependencies.closure(dependencies.of(stanza)).some(({ name }) => runsAnyCode(name));
  if (candidates.length === 0 || stanzas.some(loadsCode)) return new Set();
  const whole = dependencies.linked([
    ...dependencies.onlookers.flatMap((onlooker) => onlooker.dependencies),
    ...stanzas
      .filter((stanza) => dependencies.takesLibrariesWhole(stanza) || isOpenProgram(program, stanza))
      .map((stanza) => ({ to: dependencies.of(stanza) })),
  ]);
  const written = [
    ...folders.flatMap((folder) => atoms(folder.stanzas)),
    ...texts.flatMap(({ raw }) => raw ?? []),
  ];
  const others = folders.flatMap((folder) =>
    folder.stanzas.map((sexp) => ({
      sexp,
      words: atoms(tail(sexp).filter((each) => !/^(names?|libraries|modules)$/.test(head(each) ?? ''))),
    })),
  );
  // A rule may take its archive, and a field such as `(backend ...)` may name it.
  const isNamed = ({ names: [name], sexp: own }: Stanza): boolean =>
    written.some(
      (word) => word.includes(`${name}.cm`) || (/%\{(cm|lib)/.test(word) && word.includes(name!)),
    ) || others.some(({ sexp, words }) => sexp !== own && head(sexp) !== 'dirs' && words.includes(name!));
  return new Set(candidates.filter((stanza) => !whole.includes(dependencies.of(stanza)) && !isNamed(stanza)));
}
