// Questions about compilation units.
import { oncePer } from '../collections.ts';
import { capitalise, type Stanza } from '../dune/index.ts';
import { buildPath } from './origins.ts';
import type { File, Program, Unit } from './program.ts';

export function filesOf(unit: Unit): File[] {
  return [unit.interface, unit.implementation].filter((file) => file !== undefined);
}

/** A unit's name without the subfolders that qualify it. */
export function bareName({ short }: Unit): string {
  return short.replace(/^.*\./, '');
}

export function isMain({ stanza, short }: Unit): boolean {
  return stanza.kind !== 'library' && stanza.names.some((name) => capitalise(name) === short);
}

/** The libraries that another stanza depends on, or that a generator writes references to. */
const usedLibraries = oncePer((program: Program): ReadonlySet<Stanza> => {
  const { stanzas, findLibrary } = program.workspace;
  const needed = stanzas.flatMap((stanza) =>
    stanza.libraries
      .flatMap((name) => findLibrary(name, stanza.project) ?? [])
      .filter((each) => each !== stanza),
  );
  const written = stanzas.filter(
    (stanza) =>
      stanza.publicName !== undefined &&
      !needed.includes(stanza) &&
      entryUnits(program, stanza).some(({ name }) =>
        program.files.some(
          ({ facts, unit }) =>
            unit.stanza !== stanza && facts.quoted.some(([, path]) => path.startsWith(`${name}.`)),
        ),
      ),
  );
  return new Set([...needed, ...written, ...program.workspace.users.flatMap(({ named }) => named)]);
});

/** Whether users outside the workspace may depend on a library. One that nothing here uses can only be for them. */
export function isOpenToOutsiders(program: Program, stanza: Stanza): boolean {
  const { closedWorld, closed } = program.workspace.settings;
  if (
    stanza.publicName === undefined ||
    closed.includes(stanza.publicName) ||
    closed.includes(stanza.names[0]!)
  )
    return false;
  return !closedWorld || !usedLibraries(program).has(stanza);
}

/** The units that code which depends on a library can name. */
export function entryUnits(program: Program, stanza: Stanza): Unit[] {
  const units = program.unitsIn(stanza);
  const main = capitalise(stanza.names[0]!);
  // With `(wrapped (transition ...))` the old names are units too.
  return units.filter((unit) =>
    stanza.wrapped ? unit.name === main || !unit.name.includes('__') : !stanza.privateModules(unit.name),
  );
}

/** The names that the compiler may give a file. */
export function namesOf({ path, facts, origin }: File): Set<string> {
  return new Set([path, buildPath(facts), origin?.file.path ?? path]);
}

/** The files of a program, by each of those names. */
export function filesByName({ files }: Program): ReadonlyMap<string, File> {
  const named = new Map<string, File>();
  for (const file of files) {
    for (const name of namesOf(file)) if (name && !named.has(name)) named.set(name, file);
  }
  return named;
}

/** The typed tree of a file, from the root of the build context. */
export function typedTreeOf({ unit, facts }: File): string {
  return `${unit.stanza.objects}/${facts.tree}`;
}
