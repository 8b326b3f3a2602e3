// An entry goes if its stanza does not use it, and nothing that depends on the stanza could tell.
import { oncePer, remembered } from '../collections.ts';
import {
  atoms,
  type Component,
  dependenciesOf,
  guidesDune,
  hasForeignCode,
  head,
  projectStanzas,
  type Sexp,
  type Stanza,
  type Workspace,
} from '../dune/index.ts';
import type { LibraryEntry } from '../graph/index.ts';
import { idleStubs, isThreads } from '../ocaml/index.ts';
import { nameTest } from '../resolve/index.ts';
import type { OverrideReason, Solution } from '../solve/index.ts';
import { contentsOf, hasHeaders } from './contents.ts';
import { disturbance, libraryDoes, SHOWS } from './loading.ts';
import { Needs } from './needs.ts';
import { callsStubs, type Doubt, doubtAbout, type User, usersOf } from './users.ts';

/** What a library does by being linked. */
type Role =
  'forced' | 'foreign' | 'guide' | 'implementation' | 'rewriter' | 'threads' | 'unknown' | 'varying';

export type EntryReason =
  | { readonly kind: 'links'; readonly role: Role; readonly library?: string }
  | { readonly kind: 'entry-in-doubt'; readonly doubt: Doubt; readonly user: string }
  | { readonly kind: 'reached'; readonly user: string; readonly library: string }
  | { readonly kind: 'link-order'; readonly user: string; readonly first: string; readonly second: string }
  | { readonly kind: 'seen-through' | 'headers' | 'no-modules' | 'entry-setting' }
  | { readonly kind: 'entry-in-text'; readonly file: string };

interface Judgement {
  readonly gone: readonly LibraryEntry[];
  /** The entries that no compiled code uses, and that stay. */
  readonly kept: ReadonlyMap<LibraryEntry, EntryReason | OverrideReason>;
  /** The programs that are linked from other libraries, or in another order, with the entries that may be why. */
  readonly relinked: ReadonlyMap<Stanza, readonly LibraryEntry[]>;
}

/** Whether another stanza answers to one of a library's names. What that one brings or does is not known. */
function hasTwin({ stanzas }: Workspace, { kind, names, publicName, project, sexp }: Stanza): boolean {
  return stanzas.some(
    (other) =>
      other.sexp !== sexp &&
      other.kind === kind &&
      ((other.project === project && other.names[0] === names[0]) ||
        (publicName !== undefined && other.publicName === publicName)),
  );
}

class Judge {
  readonly #needs: Needs;
  readonly #does = new Map<Component, number>();
  readonly #explicit = new Map<string, boolean>();
  readonly #gone = new Set<Sexp>();
  #users?: readonly User[];

  constructor(private readonly solution: Solution) {
    this.#needs = new Needs(solution);
  }

  get #dependencies(): ReturnType<typeof dependenciesOf> {
    return dependenciesOf(this.solution.model.program.workspace);
  }

  readonly #doesOnLoad = (library: Component): number =>
    remembered(this.#does, library, () => libraryDoes(this.solution, library));

  /** `isWhole`: the program links every module of it. Those bring along whatever they refer to. */
  #roleOf(library: Component, isWhole: boolean): Role | undefined {
    const { program } = this.solution.model;
    const contents = contentsOf(program, library);
    if (isThreads(library.name)) return 'threads';
    if (!contents) return 'unknown';
    if (library.stanza && hasTwin(program.workspace, library.stanza)) return 'varying';
    if (library.stanza?.implements !== undefined) return 'implementation';
    if (library.installed?.role) return library.installed.role;
    if (contents.isForeign && (library.stanza ?? !idleStubs.has(library.name))) return 'foreign';
    if (isWhole && (library.stanza ? guidesDune(library.stanza.sexp) : library.installed!.guidesDune))
      return 'guide';
    const shows = (each: Component): boolean => (this.#doesOnLoad(each) & SHOWS) !== 0;
    if (isWhole && shows(library)) return 'forced';
    return contents.isForced && this.#dependencies.closure(library).some(shows) ? 'forced' : undefined;
  }

  #hidesTransitive({ project }: Stanza): boolean {
    const isOff = (sexp: Sexp): boolean =>
      head(sexp) === 'implicit_transitive_deps' && atoms([sexp])[1] !== 'true';
    const { root } = this.solution.model.program.workspace;
    return remembered(this.#explicit, project, () => projectStanzas(root, project).some(isOff));
  }

  #isUsed({ stanza, library }: LibraryEntry): boolean {
    const brought = [...this.#dependencies.brought(library)];
    const own = [this.#dependencies.of(stanza)];
    return brought.some(
      (each) => this.#needs.compiled(stanza).has(each) || callsStubs(this.#needs, own, each),
    );
  }

  /** Why an entry stays whatever becomes of the others. */
  #ownReason({ stanza, library, sexp }: LibraryEntry): EntryReason | undefined {
    const { program } = this.solution.model;
    const brought = [...this.#dependencies.brought(library)];
    if (program.workspace.settings.keep.some((pattern) => nameTest(pattern)(sexp.text!)))
      return { kind: 'entry-setting' };
    const role = this.#roleOf(library, this.#dependencies.takesLibrariesWhole(stanza));
    if (role) return { kind: 'links', role };
    if (library.installed && brought.every((each) => contentsOf(program, each)?.units.length === 0))
      return { kind: 'no-modules' };
    if (hasForeignCode(stanza) && hasHeaders(program, library)) return { kind: 'headers' };
    const file = brought.map((each) => this.#needs.written(stanza).get(each)).find(Boolean);
    if (file) return { kind: 'entry-in-text', file };
    if (this.#hidesTransitive(stanza)) {
      const seen = this.#needs.seenThrough(stanza);
      if (brought.some((each) => seen.has(each))) return { kind: 'seen-through' };
    }
    const doubt = doubtAbout(program, stanza);
    return doubt && { kind: 'entry-in-doubt', doubt, user: stanza.id };
  }

  /** What a user could tell of the entries that are gone. */
  #objection({ name: user, stanza, dependencies, linked, doubt, needs }: User): EntryReason | undefined {
    const after = this.#dependencies.linked(dependencies, this.#gone);
    if (after.length === linked.length && after.every((each, i) => each === linked[i])) return undefined;
    const lost = linked.filter((each) => !after.includes(each));
    const needed = lost.find(needs);
    if (doubt && lost.length > 0) return { kind: 'entry-in-doubt', doubt, user };
    if (needed) return { kind: 'reached', user, library: needed.name };
    const isWhole = stanza !== undefined && this.#dependencies.takesLibrariesWhole(stanza);
    for (const library of lost) {
      const role = this.#roleOf(library, isWhole);
      if (role) return { kind: 'links', role, library: library.name };
    }
    // A library has no order of its own, unless others link it in ways that we do not see.
    const isLinked = stanza?.kind !== 'library' || isWhole || doubt !== undefined;
    const [first, second] = (isLinked ? disturbance(linked, after, this.#doesOnLoad) : undefined) ?? [];
    return first && { kind: 'link-order', user, first: first.name, second: second!.name };
  }

  #usersOf({ stanza }: LibraryEntry): User[] {
    const component = this.#dependencies.of(stanza);
    return (this.#users ??= usersOf(this.solution, this.#needs)).filter(({ linked }) =>
      linked.includes(component),
    );
  }

  /** Takes an entry away, unless that can be told. */
  #tryWithout(entry: LibraryEntry): EntryReason | undefined {
    this.#gone.add(entry.sexp);
    for (const user of this.#usersOf(entry)) {
      const reason = this.#objection(user);
      if (reason && this.#gone.delete(entry.sexp)) return reason;
    }
    return undefined;
  }

  #relinked(gone: readonly LibraryEntry[]): Judgement['relinked'] {
    const { unitsOf } = this.solution.model.program;
    return new Map(
      (this.#users ?? []).flatMap(({ stanza, dependencies, linked }) => {
        if (!stanza || stanza.kind === 'library' || !unitsOf.has(stanza)) return [];
        const after = this.#dependencies.linked(dependencies, this.#gone);
        const causes = gone.filter((entry) => linked.includes(this.#dependencies.of(entry.stanza)));
        return linked.some((each, i) => each !== after[i]) ? [[stanza, causes] as const] : [];
      }),
    );
  }

  run(): Judgement {
    const { model, live, keeper } = this.solution;
    const kept = new Map<LibraryEntry, EntryReason | OverrideReason>();
    const open: LibraryEntry[] = [];
    for (const entry of model.entries) {
      const asked = keeper.reasons.get(entry.node) as OverrideReason | undefined;
      if ((live.has(entry.node) && !asked) || this.#isUsed(entry)) continue;
      const reason = asked ?? this.#ownReason(entry);
      if (reason) kept.set(entry, reason);
      else open.push(entry);
    }
    // Where one of two entries has to stay, it is the one that is nearer to the code which needs it.
    const depthOf = ({ stanza }: LibraryEntry): number =>
      this.#dependencies.closure(this.#dependencies.of(stanza)).length;
    open.sort((a, b) => depthOf(a) - depthOf(b));
    for (let size = -1; this.#gone.size > size;) {
      size = this.#gone.size;
      for (const entry of open.filter(({ sexp }) => !this.#gone.has(sexp))) {
        const reason = this.#tryWithout(entry);
        if (reason) kept.set(entry, reason);
        else kept.delete(entry);
      }
    }
    const gone = open.filter(({ sexp }) => this.#gone.has(sexp));
    return { gone, kept, relinked: this.#relinked(gone) };
  }
}

export const judgeEntries = oncePer((solution: Solution): Judgement => new Judge(solution).run());
