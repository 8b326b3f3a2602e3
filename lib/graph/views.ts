// What the text in a folder can see.
import { append } from '../collections.ts';
import { atoms, closureOf, covers, field, isWithin, tail } from '../dune/index.ts';
import { bareName, entryUnits, type Program, type Text, type Unit } from '../program/index.ts';

export interface View {
  readonly units: ReadonlyMap<string, readonly Unit[]>;
  /** The units of its own stanzas. */
  readonly own: readonly Unit[];
  /** The modules that the flags open. */
  readonly opened: readonly string[];
}

export function viewFrom(program: Program, folder: string | undefined): View {
  const { stanzas, findLibrary, folders } = program.workspace;
  const hosts = folder === undefined ? [] : stanzas.filter((stanza) => covers(stanza, folder));
  const isUnsure =
    hosts.length === 0 || hosts.some((host) => host.libraries.some((name) => name.includes('%{')));
  const visible = closureOf(
    isUnsure ? [...hosts, ...stanzas.filter(({ kind }) => kind === 'library')] : hosts,
    findLibrary,
  );
  const virtual = hosts.flatMap((host) => findLibrary(host.implements ?? '', host.project) ?? []);
  const own = [...hosts, ...virtual].flatMap((host) => program.unitsIn(host));
  const units = new Map<string, Unit[]>();
  for (const unit of own) append(units, bareName(unit), unit);
  for (const stanza of visible)
    if (stanza.kind === 'library')
      for (const unit of entryUnits(program, stanza)) append(units, unit.name, unit);
  const environments = folders
    .filter(({ path }) => folder !== undefined && isWithin(folder, path))
    .flatMap((above) => above.stanzas);
  const flags = atoms([
    ...hosts.flatMap((host) => tail(field(host.sexp, 'flags'))),
    ...environments.filter((sexp) => sexp.items![0]!.text === 'env'),
  ]);
  return {
    units,
    own,
    opened: flags.filter((_, i) => flags[i - 1] === '-open').flatMap((name) => name.split('.')),
  };
}

/** Most text, such as a test's fixtures, names none of the modules in view, and need not be split into tokens. */
export function mayReach({ raw, modules }: Text, { units, opened }: View): boolean {
  if (raw === undefined || opened.length > 0 || modules.some((name) => units.has(name))) return true;
  return raw.match(/[A-Z]\w*/g)?.some((name) => units.has(name)) ?? false;
}
