// Which stanzas this machine can build. One that it cannot would fail every rule that waits for it.
import { join, posix } from 'node:path';
import { readText } from '../source/index.ts';
import { holds, type Machine } from './conditions.ts';
import { type Generation, programsIn } from './generation.ts';
import { type BuildContext, hasLockFolder } from './root.ts';
import { atoms, field, fieldAtoms, head, lists, type Sexp, tail } from './sexp.ts';
import { closureOf, covers, type FindLibrary, libraryFinder, moduleOf, type Stanza } from './stanzas.ts';
import { isInstalled, isOnPath } from './toolchain.ts';
import type { Folder } from './tree.ts';

/** Why a stanza is not built. */
export type Unbuilt =
  | { readonly kind: 'skipped' | 'disabled' | 'undecided' | 'unused' }
  | { readonly kind: 'lacks'; readonly what: 'library' | 'file' | 'program'; readonly name: string }
  | { readonly kind: 'lacks'; readonly what: 'choice' }
  /** What only a build shows. */
  | { readonly kind: 'broken'; readonly error: string };

export interface Availability {
  readonly findLibrary: FindLibrary;

  readonly unbuilt: ReadonlyMap<Stanza, Unbuilt>;
}

interface Inputs {
  readonly root: string;
  readonly folders: readonly Folder[];
  readonly stanzas: readonly Stanza[];
  readonly generation: Generation;
  readonly context: BuildContext;
  readonly isSkipped: (stanza: Stanza) => boolean;
}

/** The names under which the workspace's own programs can be run. */
function providedPrograms(folders: readonly Folder[]): Set<string> {
  const providers = folders
    .flatMap((folder) => folder.stanzas)
    .flatMap((stanza): Sexp[] => {
      if (head(stanza) === 'install') return [stanza];
      if (head(stanza) === 'env') return lists(stanza).filter((list) => head(list) === 'binaries');
      return [...tail(field(stanza, 'public_name')), ...tail(field(stanza, 'public_names'))];
    });
  return new Set(atoms(providers).map((name) => posix.basename(name, '.exe')));
}

/** The file that a `select` picks. */
function chosenBy(select: Sexp, hasLibrary: Machine['hasLibrary']): string | undefined {
  const isMet = (word: string): boolean =>
    word.startsWith('!') ? !hasLibrary(word.slice(1)) : hasLibrary(word);
  return tail(select)
    .slice(2)
    .map((choice) => atoms([choice]))
    .find((words) => words.slice(0, -2).every(isMet))
    ?.at(-1);
}

export function readAvailability({
  root,
  folders,
  stanzas,
  generation,
  context,
  isSkipped,
}: Inputs): Availability {
  const obstacles = new Map<Stanza, Unbuilt | undefined>();
  const isEnabled = (sexp: Sexp, hasLibrary: Machine['hasLibrary']): boolean | undefined => {
    const condition = tail(field(sexp, 'enabled_if'))[0];
    return condition ? holds(condition, { context, hasLibrary }) : true;
  };
  const renamed = new Map(
    folders
      .flatMap((folder) => folder.stanzas)
      .filter((sexp) => head(sexp) === 'deprecated_library_name')
      .map(
        (sexp) =>
          [
            fieldAtoms(sexp, 'old_public_name')[0] ?? '',
            fieldAtoms(sexp, 'new_public_name')[0] ?? '',
          ] as const,
      ),
  );
  const findLibrary = libraryFinder(
    stanzas,
    renamed,
    (stanza) => isEnabled(stanza.sexp, isInstalled) === true,
  );
  const scripted = new Set(
    folders
      .filter((folder) => folder.scripted)
      .flatMap(({ path }) => readText(join(root, path, 'dune'), `${path}/dune`).match(/[\w.-]+/g) ?? []),
  );
  // dune builds the packages of a lock folder itself, and their libraries and programs may have any names.
  const isLocked = hasLockFolder(root);
  let provided: Set<string> | undefined;

  const hasLibrary = (name: string, project: string): boolean => {
    const library = findLibrary(name, project);
    return library
      ? obstacleOf(library) === undefined
      : isLocked || scripted.has(name) || isInstalled(renamed.get(name) ?? name);
  };

  const canRun = (written: string, folder: string): boolean => {
    const [, variable, program = written] = /^%\{(exe|dep|bin):(.*)\}$/.exec(written) ?? [];
    if (program.includes('%{')) return true;
    if (variable !== 'dep' && variable !== 'exe' && !/\/|\.(exe|bc)$/.test(program))
      return isLocked || isOnPath(program) || (provided ??= providedPrograms(folders)).has(program);
    const file = posix.join(folder, program.replace(/\.(exe|bc)$/, ''));
    const maker = stanzas.find(
      (stanza) =>
        stanza.kind !== 'library' && stanza.names.some((name) => posix.join(stanza.folder, name) === file),
    );
    return !maker || obstacleOf(maker) === undefined;
  };

  const filesIn = new Map(folders.map(({ path, files }) => [path, files]));
  const isSource = (file: string): boolean =>
    filesIn.get(posix.dirname(file))?.includes(posix.basename(file)) === true;
  const exists = (file: string): boolean => generation.generated.has(file) || isSource(file);
  const hasReason = (stanza: Stanza): boolean =>
    folders.some(
      ({ path, files }) =>
        covers(stanza, path) && files.some((name) => /\.rei?$/.test(name) && stanza.modules(moduleOf(name))),
    );

  const findObstacle = (stanza: Stanza): Unbuilt | undefined => {
    const has = (name: string): boolean => hasLibrary(name, stanza.project);
    const enabled = isEnabled(stanza.sexp, has);
    if (!enabled) return { kind: enabled === false ? 'disabled' : 'undecided' };
    const library = stanza.needs.find((name) => !has(name));
    if (library !== undefined) return { kind: 'lacks', what: 'library', name: library };
    const selected = tail(field(stanza.sexp, 'libraries'))
      .filter((entry) => head(entry) === 'select')
      .map((select) => chosenBy(select, has));
    if (selected.includes(undefined)) return { kind: 'lacks', what: 'choice' };
    const absent = selected.find(
      (name) => /\.mli?$/.test(name!) && !exists(posix.join(stanza.folder, name!)),
    );
    if (absent) return { kind: 'lacks', what: 'file', name: absent };
    const generators = (generation.generators.get(stanza.folder) ?? []).filter(
      ({ target, sexp }) =>
        stanza.modules(moduleOf(target)) &&
        isEnabled(sexp, has) !== false &&
        !(fieldAtoms(sexp, 'mode')[0] === 'fallback' && isSource(target)),
    );
    const preprocess = field(stanza.sexp, 'preprocess');
    const programs = [
      ...generators.flatMap((generator) => generator.programs),
      ...(preprocess ? programsIn(preprocess) : []),
      ...(hasReason(stanza) ? ['refmt'] : []),
    ];
    const program = programs.find((name) => !canRun(name, stanza.folder));
    return program ? { kind: 'lacks', what: 'program', name: program } : undefined;
  };

  function obstacleOf(stanza: Stanza): Unbuilt | undefined {
    if (!obstacles.has(stanza)) {
      obstacles.set(stanza, undefined);
      obstacles.set(stanza, findObstacle(stanza));
    }
    return obstacles.get(stanza);
  }

  const wanted = stanzas.filter(
    (stanza) => !stanza.vendored && !isSkipped(stanza) && obstacleOf(stanza) === undefined,
  );
  const needed = closureOf(wanted, findLibrary);
  const unbuilt = new Map<Stanza, Unbuilt>();
  for (const stanza of stanzas) {
    if (isSkipped(stanza)) unbuilt.set(stanza, { kind: 'skipped' });
    else if (stanza.vendored && !needed.has(stanza)) unbuilt.set(stanza, { kind: 'unused' });
    else if (obstacleOf(stanza)) unbuilt.set(stanza, obstacleOf(stanza)!);
  }
  return { findLibrary, unbuilt };
}
