// The libraries that the code which stays has to find.
import { posix } from 'node:path';
import { bytesFor, forEachPair, remembered } from '../collections.ts';
import { type Component, covers, dependenciesOf, openedByFlags, type Stanza } from '../dune/index.ts';
import { forEachUse, isApplied, type PathId, type PieceId, UNIT } from '../facts/index.ts';
import { standardUnit } from '../ocaml/index.ts';
import { type File, filesOf, type Text, type Unit } from '../program/index.ts';
import { deadPieces, isDeadUnit, type Solution } from '../solve/index.ts';
import { contentsOf, hasInterface } from './contents.ts';

/** The capitalised words of a text that could be the names of units. */
export function modulesIn(text: Text): string[] {
  return (
    text.raw?.match(/\b[A-Z][\w']*/g) ??
    text.tokens().flatMap((token) => token.text.match(/^[A-Z][\w']*/) ?? [])
  );
}

export class Needs {
  readonly #named = new Map<File, ReadonlySet<string>>();
  readonly #compiled = new Map<Stanza, ReadonlySet<Component>>();
  readonly #written = new Map<Stanza, ReadonlyMap<Component, string>>();
  readonly #seenThrough = new Map<Stanza, ReadonlySet<Component>>();

  constructor(private readonly solution: Solution) {}

  /** The units that the rest of a file refers to. */
  #unitsNamedBy(file: File): ReadonlySet<string> {
    return remembered(this.#named, file, () => {
      const units = new Set<string>();
      if (file.isWrapper || isDeadUnit(this.solution, file.unit)) return units;
      const { paths, uses, mentions, opened } = file.facts;
      const [dead, seen] = [deadPieces(this.solution, file), bytesFor<PathId>(paths.length)];
      const add = (index: PathId): void => {
        if (index < 0 || seen[index]) return;
        seen[index] = 1;
        const path = paths[index]!;
        const { unit, installed } = this.solution.model.resolver.target(file, index);
        for (const name of [unit?.name, installed?.keys[0]!.slice(1)]) if (name) units.add(name);
        // Another compiler may lack a standard module, and get it from a library.
        if (path[0] === UNIT) units.add(path[1].slice(1).replace(/^Stdlib__/, ''));
        else if (paths[path[0]]?.[1] === 'mStdlib' && path[1][0] === 'm') units.add(path[1].slice(1));
        for (const next of isApplied(path) ? [path[2], path[3]] : [path[0]]) add(next);
      };
      const note = (owner: PieceId, path: PathId): void => (dead[owner] ? undefined : add(path));
      forEachUse(uses, note);
      forEachPair(mentions, note);
      for (const name of opened) units.add(name.replace(/\..*/, ''));
      return units;
    });
  }

  /** Those among some libraries that hold any of some units. */
  holders(libraries: readonly Component[], units: Iterable<string>): Set<Component> {
    const { program } = this.solution.model;
    const [wanted, found] = [new Set(units), new Set<string>()];
    const holders = libraries.filter(
      (library) =>
        contentsOf(program, library)?.units.filter((unit) => wanted.has(unit) && found.add(unit)).length,
    );
    const rest = [...wanted].filter((unit) => !found.has(unit) && !standardUnit(unit));
    const declaring = libraries.filter(
      (library) =>
        !holders.includes(library) &&
        !hasInterface(library, 'Stdlib') &&
        rest.some((unit) => hasInterface(library, unit)),
    );
    return new Set([...holders, ...declaring]);
  }

  #around(stanza: Stanza): readonly Component[] {
    const dependencies = dependenciesOf(this.solution.model.program.workspace);
    return dependencies.closure(dependencies.of(stanza));
  }

  #filesOf(stanza: Stanza): File[] {
    return this.solution.model.program.unitsIn(stanza).flatMap(filesOf);
  }

  /** What a stanza's compiled code refers to, and what its flags open in any profile. */
  compiled(stanza: Stanza): ReadonlySet<Component> {
    return remembered(this.#compiled, stanza, () => {
      const { workspace, contextFolder } = this.solution.model.program;
      const opened = openedByFlags(workspace, stanza.folder, [stanza], contextFolder).names;
      return this.holders(this.#around(stanza), [
        ...this.#filesOf(stanza).flatMap((file) => [...this.#unitsNamedBy(file)]),
        ...opened.map((name) => name.replace(/\..*/, '')),
      ]);
    });
  }

  /** The first of a stanza's files that refers to a library, or to one that it re-exports. */
  firstUser(stanza: Stanza, library: Component): File | undefined {
    const brought = [...dependenciesOf(this.solution.model.program.workspace).brought(library)];
    return this.#filesOf(stanza).find((file) => this.holders(brought, this.#unitsNamedBy(file)).size > 0);
  }

  /** What it would refer to on another machine, each with the file that says so: its texts, and what a generator may write. */
  written(stanza: Stanza): ReadonlyMap<Component, string> {
    return remembered(this.#written, stanza, () => {
      const { model, live } = this.solution;
      const { files, workspace } = model.program;
      // The source of a neighbour that is not built is that neighbour's, unless this stanza may compile it too.
      const isNeighbours = ({ modules }: Text): boolean =>
        !modules.some(stanza.modules) &&
        [...workspace.unbuilt.keys()].some(
          (each) => each.folder === stanza.folder && modules.some(each.modules),
        ) &&
        !workspace.generation.generators.has(stanza.folder) &&
        ![...workspace.generation.copies.keys()].some((copy) => covers(stanza, posix.dirname(copy)));
      const isOwn = (text: Text): boolean =>
        (text.file
          ? text.file.unit.stanza === stanza
          : text.folder !== undefined && covers(stanza, text.folder) && !isNeighbours(text)) &&
        live.has(text.gate);
      const isGenerated = (workspace.generation.generators.get(stanza.folder) ?? []).some(
        ({ programs }) => !programs.every((name) => /^(ocamllex|ocamlyacc|menhir)$/.test(name)),
      );
      const sources = [
        ...model.texts.filter(isOwn).map((text) => [text.path, modulesIn(text)] as const),
        ...files
          .filter(
            ({ facts, unit }) =>
              facts.quoted.length > 0 &&
              (unit.stanza === stanza || (isGenerated && unit.stanza.kind !== 'library')),
          )
          .map(
            ({ path, facts }) => [path, facts.quoted.map(([, name]) => name.replace(/\..*/, ''))] as const,
          ),
      ];
      return new Map(
        sources.flatMap(([path, units]) =>
          [...this.holders(this.#around(stanza), units)].map((each) => [each, path] as const),
        ),
      );
    });
  }

  /** The libraries whose interfaces the compiler may open, to see what the types in other interfaces stand for. */
  seenThrough(stanza: Stanza): ReadonlySet<Component> {
    return remembered(this.#seenThrough, stanza, () => {
      const { program } = this.solution.model;
      const around = this.#around(stanza);
      const ours = new Map<string, Unit>(
        around
          .flatMap((each) => (each.stanza ? program.unitsIn(each.stanza) : []))
          .map((unit) => [unit.name, unit]),
      );
      const names = new Set(this.#filesOf(stanza).flatMap((file) => [...this.#unitsNamedBy(file)]));
      for (const name of names)
        for (const file of ours.has(name) ? filesOf(ours.get(name)!).slice(0, 1) : [])
          for (const other of this.#unitsNamedBy(file)) names.add(other);
      const dependencies = dependenciesOf(program.workspace);
      return new Set(
        [...this.holders(around, names)].flatMap((each) => (each.stanza ? each : dependencies.closure(each))),
      );
    });
  }

  /** The primitives that the rest of a stanza declares. */
  primitives(stanza: Stanza): string[] {
    return this.#filesOf(stanza).flatMap((file) => {
      const declared = file.facts.pieces.flatMap(({ primitive }, i) =>
        primitive ? [[primitive, i] as const] : [],
      );
      const dead = declared.length > 0 ? deadPieces(this.solution, file) : undefined;
      return declared.flatMap(([primitive, i]) => (dead![i] ? [] : primitive));
    });
  }
}
