// What the text in a folder can see.
import { append } from '../collections.ts';
import { type Checkout, closureOf, covers, openedByFlags } from '../dune/index.ts';
import { bareName, entryUnits, Program, type Text, type Unit } from '../program/index.ts';

export interface View {
  readonly units: ReadonlyMap<string, readonly Unit[]>;
  /** The units of its own stanzas. */
  readonly own: readonly Unit[];
  /** The modules that the flags open. */
  readonly opened: readonly string[];
}

/** What compiles a whole file is not known for sure, so that sees every library. */
export function viewFrom(program: Program, folder: string | undefined, isWhole: boolean): View {
  const { stanzas, findLibrary } = program.workspace;
  const hosts = folder === undefined ? [] : stanzas.filter((stanza) => covers(stanza, folder));
  const isUnsure =
    isWhole || hosts.length === 0 || hosts.some((host) => host.libraries.some((name) => name.includes('%{')));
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
  const { names, isOpenEnded } = openedByFlags(
    program.workspace,
    folder ?? '.',
    hosts,
    program.contextFolder,
  );
  const anyLibrary = isOpenEnded && isWhole ? [...units.keys()] : [];
  return { units, own, opened: [...names.flatMap((name) => name.split('.')), ...anyLibrary] };
}

/** What the sources of a checkout outside the workspace can see. */
export function viewFromOutside(program: Program, { possible, opened }: Checkout): View {
  const units = new Map<string, Unit[]>();
  for (const stanza of closureOf(possible, program.workspace.findLibrary))
    for (const unit of entryUnits(program, stanza)) append(units, unit.name, unit);
  return { units, own: [], opened: opened.flatMap((name) => name.split('.')) };
}

/** Most text, such as a test's fixtures, names none of the modules in view, and need not be split into tokens. */
export function mayReach({ raw, modules }: Text, { units, opened }: View): boolean {
  if (raw === undefined || opened.length > 0 || modules.some((name) => units.has(name))) return true;
  return raw.match(/[A-Z]\w*/g)?.some((name) => units.has(name)) ?? false;
}
