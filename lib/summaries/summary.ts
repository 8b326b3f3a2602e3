// The part of an installed unit's facts that says what its users can expect of it.
import { oncePer, tableOf } from '../collections.ts';
import {
  type Code,
  FILE,
  type FileFacts,
  forEachUse,
  isApplied,
  isLocal,
  isMakeUp,
  type Lazy,
  type PathId,
  type Piece,
  type PieceId,
  TYPE_EXCEPTION,
  TYPE_HIDDEN,
  TYPE_VARIABLE,
  UNIT,
} from '../facts/index.ts';
import { isCast, isInlined, isWatchingPath, isWatchingPrimitive, watchesNoValue } from '../ocaml/index.ts';

/** A use of a polymorphic value, which may look into the values that its `holder` is given. */
export interface Look {
  readonly holder: PieceId;
  /** Without one, the values are packed where the type checker loses sight of them. */
  readonly path?: PathId;
  /** `generic`: on types that the holder's user picks. `hidden`: on what was packed. `fixed`: on named types. */
  readonly on: 'generic' | 'hidden' | 'fixed';
  /** Its later variables stand for a type that has parameters, as in a cast to `'a t`. */
  readonly isToContainer?: true;
}

export interface InstalledCode extends Code {
  readonly looks: readonly Look[];
  /** The externals that only give a value of one named type another. */
  readonly casts: readonly PieceId[];
}

export interface Summary {
  /** Of most units, only what they link and watch is ever asked. */
  readonly code: Lazy<Omit<InstalledCode, 'terms'>>;
  readonly terms: Code['terms'];
  /** The modules that it needs at run time, each as the keys that lead to it from a unit. */
  readonly linked: readonly (readonly string[])[];
  /** It uses weak pointers or finalisers. */
  readonly watches: boolean;
  /** C makes the values of one of its types, and may free something when they are collected. */
  readonly isForeign: boolean;
}

/** The keys that lead to a path from a unit, through the file's own aliases. One that stays in the file has none. */
function keysTo(facts: FileFacts, index: PathId, depth = 0): string[] | undefined {
  const path = facts.paths[index];
  if (!path || isApplied(path) || depth > 100) return undefined;
  if (path[0] === UNIT) return [path[1]];
  if (!isLocal(path)) return keysTo(facts, path[0], depth + 1)?.concat(path[1]);
  const { kind, module } = facts.pieces[path[2]] ?? {};
  const aliased = kind === 'module' || kind === 'fixed' ? facts.modules[module!] : undefined;
  return aliased?.kind === 'path' ? keysTo(facts, aliased.path, depth + 1) : undefined;
}

function linkedBy(facts: FileFacts): string[][] {
  const linked = new Map<string, string[]>();
  const seen = new Set(facts.inlined);
  forEachUse(facts.uses, (_, path) => {
    const keys = seen.has(path) ? undefined : keysTo(facts, path)?.filter((key) => key[0] === 'm');
    seen.add(path);
    if (keys) linked.set(keys.join(), keys);
  });
  return [...linked.values()];
}

function lookedAt({ paths, pieces }: FileFacts, type: PathId): Look['on'] {
  if (type === TYPE_VARIABLE) return 'generic';
  if (type === TYPE_HIDDEN || type === TYPE_EXCEPTION) return 'hidden';
  let root = paths[type];
  while (root && root[0] >= 0) root = paths[root[0]];
  if (!root || !isLocal(root)) return 'fixed';
  if (root[1].includes('$') || root[2] === FILE) return 'hidden';
  // A locally abstract type has no piece, and a first-class module's is `fixed`.
  const binder = pieces[root[2]];
  return !binder || binder.kind === 'fixed' || binder.local ? 'generic' : 'fixed';
}

function looksIn(facts: FileFacts): Look[] {
  const looks = new Map<string, Look>();
  const isContainer = (types: readonly PathId[]): boolean =>
    types.includes(TYPE_VARIABLE) && types.some((type) => type >= 0);
  for (const { holder, path, into, first, rest = [] } of facts.instances) {
    if (path === undefined && into === undefined) continue;
    const isToContainer = isContainer(rest) || undefined;
    for (const type of [...first, ...rest].filter((each) => !isMakeUp(each))) {
      const on = lookedAt(facts, type);
      looks.set(`${holder} ${path} ${on} ${isToContainer}`, { holder, path, on, isToContainer });
    }
  }
  return [...looks.values()];
}

function watches(facts: FileFacts): boolean {
  return (
    facts.terms().some((term) => term[0] === 'primitive' && isWatchingPrimitive(term[1])) ||
    facts.paths.some(([, key], i) => /^(v|mMake)/.test(key) && isWatchingPath(keysTo(facts, i) ?? []))
  );
}

function isForeign({ pieces, paths }: FileFacts): boolean {
  const isUndefined = (type: PathId): boolean => {
    const path = paths[type];
    if (!path || !isLocal(path)) return false;
    const piece = pieces[path[2]];
    return piece?.kind === 'type' && !piece.types && pieces[(path[2] + 1) as PieceId]?.parent !== path[2];
  };
  return pieces.some(
    ({ primitive, types }) => primitive && !isInlined(primitive) && types?.some(isUndefined),
  );
}

export function summarise(facts: FileFacts): Summary {
  const { top, paths, modules, terms } = facts;
  const pieces = facts.pieces.flatMap(({ kind, parent, name, term, module, brings, effect, level, local }) =>
    // Only what is at the top is ever judged, and a function's own term has its effect.
    parent === FILE
      ? { kind, parent, name, term, module, brings, effect, level }
      : { kind, parent, name, term, module, brings, local },
  );
  const code = {
    ...{ top, paths, modules },
    pieces: tableOf<PieceId, Piece>(pieces as Piece[]),
    looks: looksIn(facts),
    casts: facts.pieces.flatMap(({ primitive, types = [] }, i) =>
      isCast(primitive) && types.filter((type) => type >= 0).length > 1 ? i : [],
    ),
  };
  return {
    code: () => code,
    terms,
    linked: linkedBy(facts),
    watches: watches(facts) && !watchesNoValue(facts.unit),
    isForeign: isForeign(facts),
  };
}

export const codeOf = oncePer(({ code, terms }: Summary): InstalledCode => ({ ...code(), terms }));
