// Everything that would notice if a library were no longer among those that it gets.
import {
  type Component,
  dependenciesOf,
  type Dependency,
  field,
  hasForeignCode,
  openedByFlags,
  type Stanza,
} from '../dune/index.ts';
import { isOpenProgram } from '../graph/index.ts';
import { idleStubs } from '../ocaml/index.ts';
import { entryUnits, isOpenToOutsiders, type Program, type Text } from '../program/index.ts';
import type { Solution } from '../solve/index.ts';
import { hasHeaders } from './contents.ts';
import { modulesIn, type Needs } from './needs.ts';

/** Why it is not known what a stanza needs. */
export type Doubt = 'twin' | 'public' | 'optional' | 'program' | 'unread';

export interface User {
  /** A stanza's `id`, or a file. */
  readonly name: string;
  readonly stanza?: Stanza;
  readonly dependencies: readonly Dependency[];
  /** All that it gets today, in the order of linking. */
  readonly linked: readonly Component[];
  /** With one, it must go on getting all of them. */
  readonly doubt?: Doubt;
  readonly needs: (library: Component) => boolean;
}

export function doubtAbout(program: Program, stanza: Stanza): Doubt | undefined {
  const { workspace, contextFolder } = program;
  if (stanza.kind === 'library' && workspace.findLibrary(stanza.names[0]!, stanza.project) !== stanza)
    return 'twin';
  if (isOpenToOutsiders(program, stanza)) return 'public';
  if (field(stanza.sexp, 'optional')) return 'optional';
  if (isOpenProgram(program, stanza)) return 'program';
  const hasUnseenCode =
    !program.unitsOf.has(stanza) &&
    (field(stanza.sexp, 'preprocess') !== undefined || workspace.generation.generators.has(stanza.folder));
  return hasUnseenCode ||
    dependenciesOf(workspace).isOpenEnded(stanza) ||
    openedByFlags(workspace, stanza.folder, [stanza], contextFolder).isOpenEnded
    ? 'unread'
    : undefined;
}

/** Whether C code or an `external` among some components may call the stubs of one of the compiler's libraries. */
export function callsStubs(needs: Needs, among: readonly Component[], { name }: Component): boolean {
  const primitives = idleStubs.get(name);
  const calls = (stanza: Stanza): boolean =>
    (name === 'unix' && hasForeignCode(stanza)) ||
    needs.primitives(stanza).some((each) => primitives!.test(each));
  return primitives !== undefined && among.some(({ stanza }) => stanza && calls(stanza));
}

function stanzaUser({ model: { program } }: Solution, needs: Needs, stanza: Stanza): User {
  const dependencies = dependenciesOf(program.workspace);
  const linked = dependencies.closure(dependencies.of(stanza));
  return {
    name: stanza.id,
    stanza,
    dependencies: [{ to: dependencies.of(stanza) }],
    linked,
    doubt: doubtAbout(program, stanza),
    needs: (library) =>
      needs.compiled(stanza).has(library) ||
      needs.written(stanza).has(library) ||
      callsStubs(needs, linked, library) ||
      (hasForeignCode(stanza) && hasHeaders(program, library)),
  };
}

/** A cram test or a document may load a library by its name, and then use all that comes with it. */
function textUsers({ model: { program } }: Solution, needs: Needs, texts: readonly Text[]): User[] {
  const dependencies = dependenciesOf(program.workspace);
  const libraries = [...program.unitsOf.keys()]
    .filter(({ kind }) => kind === 'library')
    .map((stanza) => ({
      to: dependencies.of(stanza),
      units: entryUnits(program, stanza).map(({ name }) => name),
    }));
  return texts.flatMap((text) => {
    const modules = new Set(modulesIn(text));
    const named = libraries.filter(
      ({ to, units }) =>
        text.checkout?.possible.includes(to.stanza!) ?? units.some((unit) => modules.has(unit)),
    );
    const linked = dependencies.linked(named);
    let used: ReadonlySet<Component> | undefined;
    const needsIt = (library: Component): boolean => (used ??= needs.holders(linked, modules)).has(library);
    return named.length > 0 ? { name: text.path, dependencies: named, linked, needs: needsIt } : [];
  });
}

export function usersOf(solution: Solution, needs: Needs): User[] {
  const { program, texts } = solution.model;
  const { stanzas, unbuilt } = program.workspace;
  const dependencies = dependenciesOf(program.workspace);
  return [
    ...stanzas
      .filter((stanza) => unbuilt.get(stanza)?.kind !== 'unused')
      .map((stanza) => stanzaUser(solution, needs, stanza)),
    ...dependencies.onlookers.map(({ file, dependencies: starts }) => ({
      name: file,
      dependencies: starts,
      linked: dependencies.linked(starts),
      doubt: 'unread' as const,
      needs: () => true,
    })),
    ...textUsers(
      solution,
      needs,
      texts.filter(({ folder }) => folder === undefined),
    ),
  ];
}
