// References in documentation, such as `{!M.f}`, to what goes.
import { append } from '../collections.ts';
import { moduleOf } from '../dune/index.ts';
import { type Finding, isRemoval, type Plan } from '../findings/index.ts';
import { columnOf, lineOf, readable, type Source } from '../source/index.ts';
import type { Change } from './mapping.ts';
import { rewrite } from './rewrite.ts';

/** The names in a reference, without odoc's hints of their kinds, as in `module-M.val-f` or `val:M.f`. */
function namesIn(reference: string): string[] {
  const names = reference.replace(/^[a-z-]+:(?=[\w(])/, '').match(/\([^)]*\)|[^.]+/g) ?? [];
  return names.map((name) => name.replace(/^([a-z]+-)+/, '').replace(/^\(\s*(.*?)\s*\)$/, '( $1 )'));
}

/** The names by which a finding can be cited. A constructor or a field can be cited without its type. */
function spellings({ name, kind }: Finding): string[][] {
  const names = namesIn(name);
  return kind === 'constructor' || kind === 'field'
    ? [names, [...names.slice(0, -2), ...names.slice(-1)]]
    : [names];
}

function cited(
  reference: readonly string[],
  home: string,
  removals: ReadonlyMap<string, readonly Finding[]>,
): Finding | undefined {
  for (let length = reference.length; length > 0; length--) {
    const start = reference.slice(0, length);
    const isCited = (finding: Finding): boolean =>
      spellings(finding).some((names) => names.slice(-length).join('.') === start.join('.')) &&
      (length > 1 || finding.kind === 'file' || moduleOf(finding.file) === home);
    const found = removals.get(start.at(-1)!)?.find(isCited);
    if (found) return found;
  }
  return undefined;
}

export function brokenReferences({ solution, findings }: Plan): Finding[] {
  const { program } = solution.model;
  const pages = [...program.workspace.sources.values()]
    .filter(({ path }) => path.endsWith('.mld'))
    .map(({ real }) => real);
  const citing = [...program.copies.keys(), ...pages].filter((file) =>
    program.sources.get(file).text.includes('{!'),
  );
  const removals = new Map<string, Finding[]>();
  for (const finding of citing.length > 0 ? findings : []) {
    if (isRemoval(finding) && !['open', 'include', 'local', 'mutable'].includes(finding.kind))
      append(removals, namesIn(finding.name).at(-1)!, finding);
  }
  if (removals.size === 0) return [];
  const changes = new Map<string, Change | undefined>();
  const staysAt = (source: Source, offset: number): boolean => {
    if (!changes.has(source.path))
      changes.set(source.path, rewrite(solution, [], source.path).get(source.path));
    return changes.get(source.path)?.mapping.survives(offset) ?? true;
  };
  return citing.flatMap((file) => {
    const source = program.sources.get(file);
    return [...source.text.matchAll(/\{!((?:\([^)]*\)|[^\s}])+)/g)].flatMap((found): Finding[] => {
      const target = cited(namesIn(found[1]!), moduleOf(file), removals);
      const isInDoc = (): boolean =>
        pages.includes(file) || source.tokens[source.tokenIndex(found.index) - 1]!.text.startsWith('(**');
      if (!target || !isInDoc() || !staysAt(source, found.index)) return [];
      const at = source.position(found.index);
      const place = {
        file,
        line: lineOf(at),
        columns: [columnOf(at), columnOf(at) + found[0].length + 1],
        extent: [lineOf(at), lineOf(at)],
      } as const;
      const stanza = program.copies.get(file)?.[0]?.unit.stanza.id ?? target.stanza;
      const reason = { kind: 'cited', name: target.name } as const;
      return [
        {
          kind: 'reference',
          name: readable(found[1]!),
          ...place,
          action: 'advise',
          reason,
          stanza,
          lines: 0,
          nodes: [],
        },
      ];
    });
  });
}
