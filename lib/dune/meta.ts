// Reads findlib's META files.

interface Assignment {
  readonly variable: string;
  readonly predicates: readonly string[];
  /** It is written with `+=`. */
  readonly adds: boolean;
  readonly value: string;
}

export interface MetaPackage {
  readonly assignments: Assignment[];
  readonly packages: Map<string, MetaPackage>;
}

const STATEMENT =
  /#.*|package\s*"([^"]*)"\s*\(|\)|([\w.]+)\s*(?:\(([^)]*)\))?\s*(\+?)=\s*"((?:[^"\\]|\\[^])*)"/g;

export function parseMeta(text: string): MetaPackage {
  const open: MetaPackage[] = [{ assignments: [], packages: new Map() }];
  for (const [whole, name, variable, predicates = '', plus, value] of text.matchAll(STATEMENT)) {
    const { assignments, packages } = open.at(-1)!;
    if (name !== undefined) {
      packages.set(name, { assignments: [], packages: new Map() });
      open.push(packages.get(name)!);
    } else if (variable !== undefined)
      assignments.push({
        variable,
        predicates: predicates.match(/[\w-]+/g) ?? [],
        adds: plus === '+',
        value: value!,
      });
    else if (whole === ')' && open.length > 1) open.pop();
  }
  return open[0]!;
}

/** Those that dune sets for a bytecode program. */
const PREDICATES = ['byte', 'ppx_driver', 'mt', 'mt_posix'];

/** The words of a variable: of its most specific assignment, and of all that add to it. */
export function metaWords({ assignments }: MetaPackage, name: string): string[] {
  const holds = (predicate: string): boolean =>
    predicate[0] === '-' ? !PREDICATES.includes(predicate.slice(1)) : PREDICATES.includes(predicate);
  const met = assignments.filter(({ variable, predicates }) => variable === name && predicates.every(holds));
  const set = met.filter(({ adds }) => !adds).sort((a, b) => b.predicates.length - a.predicates.length);
  return [...set.slice(0, 1), ...met.filter(({ adds }) => adds)].flatMap(
    ({ value }) => value.match(/[^\s,]+/g) ?? [],
  );
}
