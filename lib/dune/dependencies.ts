// Which libraries each stanza is linked with, in dune's order, and who else depends on them.
import path from 'node:path';
import { remembered } from '../collections.ts';
import { readText } from '../source/index.ts';
import { describeInstalled, type InstalledLibrary } from './packages.ts';
import { isWithin } from './paths.ts';
import { atoms, field, fieldAtoms, head, lists, type Sexp, tail } from './sexp.ts';
import type { Stanza } from './stanzas.ts';
import type { Workspace } from './workspace.ts';

/** A stanza or an installed library. With neither, it is a library of which nothing is known. */
export interface Component {
  readonly name: string;
  readonly stanza?: Stanza;
  readonly installed?: InstalledLibrary;
}

export interface Dependency {
  readonly to: Component;
  /** Its place in `(libraries ...)`, if it stands there as a plain name. */
  readonly entry?: Sexp;
  readonly isExported?: boolean;
}

/** Something that depends on libraries, and whose code is not known: a toplevel, an `mdx` stanza, a `select`. */
interface Onlooker {
  readonly file: string;
  readonly dependencies: readonly Dependency[];
}

const NOTHING_GONE: ReadonlySet<Sexp> = new Set();

class Dependencies {
  readonly onlookers: readonly Onlooker[];
  readonly #components = new Map<Stanza | string, Component>();
  readonly #direct = new Map<Component, readonly Dependency[]>();
  readonly #closures = new Map<Component, readonly Component[]>();

  constructor(private readonly workspace: Workspace) {
    const own = new Set(workspace.stanzas.map(({ sexp }) => field(sexp, 'libraries')));
    const namesIn = (stanza: Sexp): string[] => [
      ...lists(stanza).flatMap((list) =>
        (/libraries$/.test(head(list) ?? '') && !own.has(list)) || head(list) === 'select'
          ? atoms(tail(list))
          : [],
      ),
      ...atoms([stanza]).flatMap((atom) => /%\{lib-available:(.*?)\}/.exec(atom)?.[1] ?? []),
    ];
    this.onlookers = workspace.folders.flatMap(({ path: folder, project, scripted, stanzas }) => {
      const file = path.posix.join(folder, 'dune');
      const names = scripted
        ? (readText(path.join(workspace.root, file), file).match(/[\w.-]+/g) ?? [])
        : stanzas.flatMap(namesIn);
      const libraries = names.flatMap((name) => workspace.findLibrary(name.replace(/^!/, ''), project) ?? []);
      return libraries.length > 0
        ? { file, dependencies: libraries.map((each) => ({ to: this.of(each) })) }
        : [];
    });
  }

  of(stanza: Stanza): Component {
    return remembered(this.#components, stanza, () => ({
      name: stanza.publicName ?? stanza.names[0]!,
      stanza,
    }));
  }

  /** `project` is where the name is written. An installed library sees no private one. */
  find(name: string, project = ''): Component {
    const stanza = this.workspace.findLibrary(name, project);
    return stanza
      ? this.of(stanza)
      : remembered(this.#components, name, () => ({ name, installed: describeInstalled(name) }));
  }

  /** A rule computes some of its libraries, so any may be among them. */
  isOpenEnded({ sexp }: Stanza): boolean {
    return fieldAtoms(sexp, 'libraries').some((word) => word.includes('%{') || word === ':include');
  }

  #ofStanza(stanza: Stanza): Dependency[] {
    const { sexp, project, rewriters, implements: virtual } = stanza;
    const find = (name: string): Component => this.find(name, project);
    const listed = tail(field(sexp, 'libraries')).flatMap((entry): Dependency[] => {
      if (entry.text !== undefined) return [{ to: find(entry.text), entry }];
      const isChoice = (word: string): boolean => !/^(from|->|!.*)$|\.(mli?|rei?)$/.test(word);
      const isExported = head(entry) === 're_export';
      return atoms(tail(entry))
        .filter(isChoice)
        .map((name) => ({ to: find(name), isExported }));
    });
    const runtime = this.linked(rewriters.map((name) => ({ to: find(name) }))).flatMap(
      ({ stanza: ppx, installed }) =>
        ppx
          ? fieldAtoms(ppx.sexp, 'ppx_runtime_libraries').map((name) => this.find(name, ppx.project))
          : (installed?.runtime ?? []).map((name) => this.find(name)),
    );
    const any = this.isOpenEnded(stanza)
      ? this.workspace.stanzas.filter(({ kind }) => kind === 'library')
      : [];
    const others = [
      ...(virtual === undefined ? [] : [find(virtual)]),
      ...runtime,
      ...any.map((each) => this.of(each)),
    ];
    return [...listed, ...others.map((to) => ({ to }))];
  }

  direct(component: Component): readonly Dependency[] {
    const { stanza, installed } = component;
    if (!this.#direct.has(component)) {
      // dune refuses a cycle, but a stanza that is in one is still read.
      this.#direct.set(component, []);
      const required = (installed?.requires ?? []).map((name) => ({
        to: this.find(name),
        isExported: installed!.exports.includes(name),
      }));
      this.#direct.set(component, stanza ? this.#ofStanza(stanza) : required);
    }
    return this.#direct.get(component)!;
  }

  /** All that some dependencies lead to once some entries are gone, each library after those that it needs. */
  linked(starts: readonly Dependency[], gone = NOTHING_GONE): Component[] {
    const [order, seen] = [[] as Component[], new Set<Component>()];
    const visit = ({ to, entry }: Dependency): void => {
      if (seen.has(to) || (entry && gone.has(entry))) return;
      seen.add(to);
      this.direct(to).forEach(visit);
      order.push(to);
    };
    starts.forEach(visit);
    return order;
  }

  /** A component, after all that it is linked with. */
  closure(component: Component): readonly Component[] {
    return remembered(this.#closures, component, () => this.linked([{ to: component }]));
  }

  /** A library and those that it re-exports. */
  brought(library: Component): Set<Component> {
    const all = new Set([library]);
    for (const each of all) for (const { to, isExported } of this.direct(each)) if (isExported) all.add(to);
    return all;
  }

  /** Whether `-linkall` may be among a stanza's flags. */
  mayLinkAll({ linkall, sexp, folder }: Stanza): boolean {
    const environments = this.workspace.folders
      .filter((above) => isWithin(folder, above.path))
      .flatMap(({ stanzas }) => stanzas.filter((each) => head(each) === 'env'));
    const isComputed = (list: Sexp): boolean =>
      /^(link|library)_flags$/.test(head(list) ?? '') &&
      atoms([list]).some((word) => /^:include$|%\{read/.test(word));
    return (
      linkall ||
      [sexp, ...environments].some(
        (each) => atoms([each]).includes('-linkall') || lists(each).some(isComputed),
      )
    );
  }

  /** Whether a program that is made of this stanza may link every module of every library. */
  takesLibrariesWhole(stanza: Stanza): boolean {
    if (stanza.kind !== 'library') return this.mayLinkAll(stanza);
    const { stanzas, findLibrary } = this.workspace;
    const isRewriter = ({ rewriters, project }: Stanza): boolean =>
      rewriters.some((name) => findLibrary(name, project) === stanza);
    return (
      stanza.inlineTests || /^ppx_/.test(fieldAtoms(stanza.sexp, 'kind')[0] ?? '') || stanzas.some(isRewriter)
    );
  }
}

const known = new WeakMap<Workspace, Dependencies>();

export function dependenciesOf(workspace: Workspace): Dependencies {
  if (!known.has(workspace)) known.set(workspace, new Dependencies(workspace));
  return known.get(workspace)!;
}

/** Whether a stanza brings code in another language, or flags for the linker. */
export function hasForeignCode({ sexp }: Stanza): boolean {
  const foreign =
    /^(foreign_\w+|c(xx)?_names|c_library_flags|extra_objects|ctypes|self_build_stubs_archive|(js|wasm)_of_ocaml)$/;
  return (
    tail(sexp).some((each) => foreign.test(head(each) ?? '')) ||
    atoms([sexp]).some((word) => /^-cc(lib|opt)$/.test(word))
  );
}

/** The modes of a program: `exe` unless it says otherwise. */
export function modesOf({ sexp }: Stanza): string[] {
  return field(sexp, 'modes') ? fieldAtoms(sexp, 'modes') : ['exe'];
}
