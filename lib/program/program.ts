// The compiled files of the whole workspace, with a node for each of their pieces.
import { posix } from 'node:path';
import { append } from '../collections.ts';
import { capitalise, covers, isWithin, originsOf, type Stanza, type Workspace } from '../dune/index.ts';
import { FILE, type FileFacts, type Piece, type StanzaFacts } from '../facts/index.ts';
import { saysItIsGenerated } from '../ocaml/index.ts';
import { type NodeId, nodeOf, pieceIn } from './nodes.ts';
import { buildPath, type Origin, originOf, Sources } from './origins.ts';
import { filesOf } from './units.ts';

export interface File {
  readonly facts: FileFacts;
  readonly unit: Unit;
  /** Its place in the program's `files`. */
  readonly index: number;
  /** The node of its piece `FILE`. The others follow. */
  readonly base: NodeId;
  /** There is none for generated code. */
  readonly origin?: Origin;
  /** The path to show for it. */
  readonly path: string;
  /** dune wrote it to give a library's modules their short names. It is no user of them. */
  readonly isWrapper: boolean;
  /** What only it uses is reported as used only by tests. */
  readonly isTest: boolean;
  editable: boolean;
}

export interface Unit {
  readonly name: string;
  /** As a user writes it from outside: `Lib.Parser`. */
  readonly display: string;
  /** As its own stanza's modules write it. */
  readonly short: string;
  readonly stanza: Stanza;
  /** Stays while anything names the unit, or anything in it stays. */
  readonly node: NodeId;
  implementation?: File;
  interface?: File;
}

export interface Scope {
  /** Only files within these paths are edited. */
  readonly only?: readonly string[];
  /** Files within these folders are never edited, and count as tests. */
  readonly excluded?: readonly string[];
  /** These files are never edited. */
  readonly held?: ReadonlySet<string>;
  /** Only interfaces are edited. */
  readonly interfacesOnly?: boolean;
  /** Preprocessed sources are checked against their copies in the build context. */
  readonly checksCopies?: boolean;
  /** Nothing will be edited, so a source that has changed since the build can still be reported on. */
  readonly toleratesStale?: boolean;
}

export class Program {
  readonly files: File[] = [];
  readonly units: Unit[] = [];
  readonly sources: Sources;
  /** The compiled copies of each source, by its real path. */
  readonly copies = new Map<string, File[]>();
  readonly unitsOf = new Map<Stanza, Map<string, Unit>>();
  /** The number of nodes that pieces and units take, with the root. */
  readonly size: number;
  /** Implementations are left as they are on purpose, unused definitions and all. */
  readonly interfacesOnly: boolean;
  /** For each node, the index of its file, or -1, and its parent. */
  readonly #owners: Int32Array;
  readonly #parents: Int32Array;
  readonly #scope: Scope;

  constructor(
    readonly workspace: Workspace,
    readonly facts: ReadonlyMap<Stanza, StanzaFacts>,
    /** The build context that holds the typed trees. */
    readonly contextFolder: string,
    scope: Scope,
  ) {
    this.sources = new Sources(workspace.root);
    this.#scope = scope;
    let size = 1;
    for (const [stanza, { files }] of facts) {
      if (files.length === 0) continue;
      const units = new Map<string, Unit>();
      this.unitsOf.set(stanza, units);
      for (const compiled of files) {
        if (!units.has(compiled.unit))
          units.set(compiled.unit, this.#addUnit(compiled.unit, stanza, size++ as NodeId));
        this.#addFile(compiled, units.get(compiled.unit)!, size as NodeId, scope);
        size += compiled.pieces.length;
      }
    }
    this.size = size;
    this.interfacesOnly = scope.interfacesOnly === true;
    this.#owners = new Int32Array(size).fill(-1);
    this.#parents = new Int32Array(size);
    for (const file of this.files) {
      const { pieces } = file.facts;
      this.#owners.fill(file.index, file.base, file.base + pieces.length);
      for (let i = FILE; i < pieces.length; i++)
        this.#parents[nodeOf(file, i)] = nodeOf(file, pieces[i]!.parent);
    }
    this.#holdSharedSources();
  }

  #addUnit(name: string, stanza: Stanza, node: NodeId): Unit {
    const virtual =
      stanza.implements === undefined
        ? undefined
        : this.workspace.findLibrary(stanza.implements, stanza.project);
    const library = stanza.kind === 'library' ? capitalise((virtual ?? stanza).names[0]!) : undefined;
    const prefix = `${library ?? 'Dune__exe'}__`;
    const short =
      name.startsWith(prefix) && name !== prefix ? name.slice(prefix.length).replaceAll('__', '.') : name;
    const unit = {
      name,
      short,
      display: library && short !== name ? `${library}.${short}` : short,
      stanza,
      node,
      implementation: undefined,
      interface: undefined,
    };
    this.units.push(unit);
    return unit;
  }

  #addFile(facts: FileFacts, unit: Unit, base: NodeId, scope: Scope): void {
    const origin = originOf(
      facts,
      this.workspace,
      this.sources,
      scope.checksCopies ? this.contextFolder : undefined,
    );
    const path = origin?.source.path ?? buildPath(facts);
    const isIn = (places: readonly string[]): boolean =>
      places.some((place) => isWithin(path, place) || isWithin(origin?.file.path ?? path, place));
    const isExcluded = isIn(scope.excluded ?? []);
    const editable =
      origin !== undefined &&
      origin.file.editable &&
      this.workspace.sources.get(path)?.editable === true &&
      (!origin.stale || scope.toleratesStale === true) &&
      !isExcluded &&
      !scope.held?.has(path) &&
      !saysItIsGenerated(origin.source.text) &&
      (facts.isInterface || !scope.interfacesOnly) &&
      (!scope.only || isIn(scope.only));
    const isTest =
      isExcluded || unit.stanza.kind === 'tests' || /(^|\/)tests?(\/|$)/.test(unit.stanza.folder);
    const file = {
      facts,
      unit,
      index: this.files.length,
      base,
      origin,
      path,
      isWrapper: facts.source.endsWith('.ml-gen'),
      isTest,
      editable,
    };
    this.files.push(file);
    if (origin) append(this.copies, path, file);
    unit[facts.isInterface ? 'interface' : 'implementation'] = file;
  }

  /** The sources that a stanza which was not analysed compiles too, by a copy or a link, with its folder. */
  sharedWithUnanalysed(): (readonly [source: string, folder: string])[] {
    const { stanzas, generation, sources } = this.workspace;
    const unanalysed = stanzas.filter((stanza) => !this.unitsOf.has(stanza));
    const compiled = new Set(this.files.map((file) => buildPath(file.facts)));
    const links = [...sources.values()]
      .filter((source) => source.real !== source.path)
      .map((source) => source.path);
    return [...generation.copies.keys(), ...links].flatMap((copy) => {
      const folder = posix.dirname(copy);

      if (compiled.has(copy) || !unanalysed.some((stanza) => covers(stanza, folder))) return [];
      return originsOf(copy, generation).flatMap((origin) =>
        sources.has(origin) ? [[sources.get(origin)!.real, folder] as const] : [],
      );
    });
  }

  /** A source is edited only if every stanza that compiles it was analysed, and lets it be. */
  #holdSharedSources(): void {
    const shared = new Set(this.sharedWithUnanalysed().map(([source]) => source));
    for (const [path, copies] of this.copies) {
      if (shared.has(path) || copies.some((copy) => !copy.editable))
        for (const copy of copies) copy.editable = false;
    }
  }

  /** Whether a stanza's own text may be edited. It is left alone where none of its sources may be. */
  mayEditStanza(stanza: Stanza): boolean {
    const { only, excluded = [], interfacesOnly } = this.#scope;
    const { file } = stanza.sexp;
    const written = this.unitsIn(stanza)
      .flatMap(filesOf)
      .filter(({ origin }) => origin);
    return (
      this.workspace.duneFiles.get(file) === true &&
      this.unitsOf.has(stanza) &&
      !interfacesOnly &&
      (written.length === 0 || written.some(({ editable }) => editable)) &&
      !excluded.some((place) => isWithin(file, place)) &&
      (!only || only.some((place) => isWithin(file, place)))
    );
  }

  /** The units of a stanza. One that was not analysed has none. */
  unitsIn(stanza: Stanza): Unit[] {
    return [...(this.unitsOf.get(stanza)?.values() ?? [])];
  }

  /** The file of a node that is a piece. */
  fileOf(node: NodeId): File | undefined {
    const index = node >= 0 && node < this.size ? this.#owners[node]! : -1;
    return index < 0 ? undefined : this.files[index];
  }

  pieceOf(node: NodeId): Piece | undefined {
    const file = this.fileOf(node);
    return file?.facts.pieces[pieceIn(file, node)];
  }

  parentOf(node: NodeId): NodeId {
    return this.#parents[node] as NodeId;
  }
}
