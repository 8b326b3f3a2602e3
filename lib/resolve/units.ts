// Which unit a name means.
import { isAbsolute, posix } from 'node:path';
import { append } from '../collections.ts';
import type { Stanza } from '../dune/index.ts';
import type { Program, Unit } from '../program/index.ts';
import { Installed } from './installed.ts';

export class UnitFinder {
  readonly #libraryUnits = new Map<string, Unit[]>();
  /** The object folders in each stanza's load path. */
  readonly #loaded = new Map<Stanza, Set<string>>();

  constructor(private readonly program: Program) {
    for (const unit of program.units)
      if (unit.stanza.kind === 'library') append(this.#libraryUnits, unit.name, unit);
  }

  /** The unit of a name as a stanza sees it. Executables' names repeat, and a library may hide an installed one. */
  find(stanza: Stanza, name: string): Unit | undefined {
    const own = this.program.unitsOf.get(stanza)?.get(name);
    const candidates = this.#libraryUnits.get(name) ?? [];
    const declared = candidates.filter((unit) => unit.stanza.implements === undefined);
    // In an implementation of a virtual library, the interface is the virtual library's.
    if (own && (stanza.implements === undefined || declared.length === 0)) return own;
    if (candidates.length === 0) return undefined;
    const { loadPath } = this.program.facts.get(stanza)!;
    let folders = this.#loaded.get(stanza);
    if (!folders) {
      folders = new Set(loadPath.map((folder) => posix.dirname(folder.replaceAll('\\', '/'))));
      this.#loaded.set(stanza, folders);
    }
    const { stanzas, findLibrary } = this.program.workspace;
    const isInPath = ({ objects }: Stanza): boolean => folders.has(posix.dirname(objects));
    // dune copies a virtual library's interfaces to its implementation, which then takes its place in the path.
    const isLoaded = ({ stanza: home }: Unit): boolean =>
      isInPath(home) ||
      (home.isVirtual &&
        stanzas.some((each) => findLibrary(each.implements ?? '', each.project) === home && isInPath(each)));
    const loaded = declared.find(isLoaded) ?? own ?? candidates.find(isLoaded);
    if (loaded) return loaded;
    return Installed.find(
      name,
      loadPath.filter((folder) => isAbsolute(folder)),
    )
      ? undefined
      : (declared[0] ?? candidates[0]);
  }
}
