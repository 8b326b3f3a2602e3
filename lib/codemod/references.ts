// References in comments, such as `{!M.f}` and `[f x]`, to what goes.
import { append } from '../collections.ts';
import { moduleOf, OPT_IN_KINDS } from '../dune/index.ts';
import { type Finding, isRemoval, type Plan } from '../findings/index.ts';
import { isNamedItem, nodeOf } from '../program/index.ts';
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

/** Whether a comment shows a name as an argument, as `[f name]` does. */
function isParameter(comment: string, name: string): boolean {
  return [...comment.matchAll(/\[[\w'.]+\s([^\]]*)\]/g)].some(([, given]) =>
    given!.match(/[\w']+/g)?.includes(name),
  );
}

const UNCITED = new Set(['open', 'include', 'local', 'mutable', ...OPT_IN_KINDS]);

/** odoc's references, and a name that opens a span of code. */
const REFERENCE = /\{!((?:\([^)]*\)|[^\s}])+)|(?<![\w{])\[((?:[A-Z][\w']*\.)*[A-Za-z_][\w']*)(?=[\s\]])/g;

export function brokenReferences({ solution, findings }: Plan): Finding[] {
  const { program } = solution.model;
  const pages = [...program.workspace.sources.values()]
    .filter(({ path }) => path.endsWith('.mld'))
    .map(({ real }) => real);
  const citing = [
    ...[...program.copies].flatMap(([file, [first]]) => (first!.editable ? file : [])),
    ...pages,
  ];
  const removals = new Map<string, Finding[]>();
  for (const finding of findings) {
    if (isRemoval(finding) && finding.action !== 'deprecate' && !UNCITED.has(finding.kind))
      append(removals, namesIn(finding.name).at(-1)!, finding);
  }
  if (removals.size === 0) return [];
  const changes = new Map<string, Change | undefined>();
  const staysAt = (source: Source, offset: number): boolean => {
    if (!changes.has(source.path))
      changes.set(source.path, rewrite(solution, [], source.path).get(source.path));
    return changes.get(source.path)?.mapping.survives(offset) ?? true;
  };
  // A bare name may as well mean an item of that name which stays.
  const hasNamesake = (path: string, reference: string): boolean => {
    const [file] = program.copies.get(path) ?? [];
    const [name, further] = namesIn(reference);
    return (
      further === undefined &&
      file?.facts.pieces.some(
        (piece, i) =>
          piece.name === name && isNamedItem(piece) && !piece.local && solution.live.has(nodeOf(file, i)),
      ) === true
    );
  };
  return citing.flatMap((file) => {
    const source = program.sources.get(file);
    return [...source.text.matchAll(REFERENCE)].flatMap((found): Finding[] => {
      const name = found[1] ?? found[2]!;
      const target = cited(namesIn(name), moduleOf(file), removals);
      if (!target) return [];
      const around = pages.includes(file) ? undefined : source.tokens[source.tokenIndex(found.index) - 1];
      if (around && (around.kind !== 'comment' || around.end < found.index)) return [];
      // In brackets, it may be what its own module still uses, or a parameter that the comment goes on to describe.
      if (
        found[2] !== undefined &&
        ((target.action === 'unexport' && file.endsWith('.ml')) || isParameter(around?.text ?? '', name))
      )
        return [];
      if (!staysAt(source, found.index) || hasNamesake(file, name)) return [];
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
          name: readable(name),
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
