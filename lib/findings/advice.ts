// What is worth a look, but is never removed.
import { append } from '../collections.ts';
import { FILE, forEachUse, type PieceId, type Remark } from '../facts/index.ts';
import { Level } from '../graph/index.ts';
import { type File, type NodeId, nodeOf, pieceIn, qualifiedName, variablesOf } from '../program/index.ts';
import type { Solution } from '../solve/index.ts';
import { columnOf, lineOf, NOWHERE } from '../source/index.ts';
import { dependencyAdvice } from './dependencies.ts';
import { type Finding, findingAt, isReported } from './findings.ts';
import { definitionsOf, Optionals } from './optionals.ts';
import type { Reason } from './reasons.ts';

/** The kind of finding for each remark, which is also the setting that turns a style check on. */
const remarkKinds: Readonly<Record<Remark['kind'], string>> = {
  method: 'method',

  'always-given': 'optional',
  'never-given': 'optional',
  'unit-pattern': 'unit_pattern',
  'let-unit': 'let_unit',
  'let-return': 'let_return',
  'optional-in-argument': 'optional_in_argument',
};

/** Whether code that we cannot see may use a value: outside users, text, or a functor from another library. */
function openValues(solution: Solution): (node: NodeId) => boolean {
  const { model, keeper } = solution;
  const roots = new Set(model.roots.filter(({ level }) => level === Level.api).map(({ node }) => node));
  return (start) => {
    const nodes = new Set([start]);
    for (const node of nodes)
      for (const requirer of model.matches.requirers.get(node) ?? []) nodes.add(requirer.node);
    return [...nodes].some(
      (node) => roots.has(node) || keeper.asked.has(node) || !model.program.pieceOf(node),
    );
  };
}

/** A value as its users see it: its declaration in the interface, if it has one. */
export function declared({ model, live }: Solution, file: File, index: PieceId): readonly [File, PieceId] {
  const other = file.unit.interface;
  const found = model.matches.requirers
    .get(nodeOf(file, index))
    ?.find(({ node }) => live.has(node) && model.program.fileOf(node) === other);
  return found && other ? [other, pieceIn(other, found.node)] : [file, index];
}

/** The module-level value or class that a piece is in. */
export function holderOf(file: File, index: PieceId): PieceId {
  const { pieces } = file.facts;
  let at = index;
  while (
    at !== FILE &&
    (pieces[at]!.local ?? !['binding', 'class', 'class-type', 'fixed', 'module'].includes(pieces[at]!.kind))
  )
    at = pieces[at]!.parent;
  return variablesOf(file, at)[0] ?? at;
}

function remarkFinding(
  file: File,
  { owner, at, name }: Remark,
  kind: string,
  separator: string,
  reason: Reason,
): Finding {
  const holder = holderOf(file, owner);
  const place = {
    line: lineOf(at),
    columns: [columnOf(at), columnOf(at) + name.split(' ')[0]!.length],
    extent: [lineOf(at), lineOf(at)],
  } as const;
  return findingAt(file, holder, {
    kind,
    action: 'advise',
    reason,
    name: qualifiedName(file, holder) + separator + name,
    ...place,
  });
}

function remarkAdvice(
  solution: Solution,
  files: readonly File[],
  isOpen: (node: NodeId) => boolean,
): Finding[] {
  const { model, live, keeper } = solution;
  const { style } = model.program.workspace.settings.advice;
  const isAlive = (file: File, { owner }: Remark): boolean => live.has(nodeOf(file, owner));
  // Any object with the right methods will do, so a method is known by its name alone.
  const sent = new Set(
    model.program.files.flatMap((file) =>
      file.facts.messages.flatMap(([owner, name]) => (live.has(nodeOf(file, owner)) ? name : [])),
    ),
  );
  return files.flatMap((file) =>
    file.facts.remarks.flatMap((remark) => {
      const setting = remarkKinds[remark.kind];
      const isWanted =
        remark.kind === 'method'
          ? !sent.has(`#${remark.name}`)
          : setting === 'optional' || style.includes(setting);
      const isWritten = remark.at !== NOWHERE && file.facts.pieces[remark.owner]!.derivedFrom === undefined;
      if (!isWanted || !isWritten || !isAlive(file, remark)) return [];
      if (remark.kind !== 'method')
        return remarkFinding(file, remark, setting, ': ', { kind: 'remark', remark: remark.kind });
      const holder = nodeOf(file, holderOf(file, remark.owner));
      return isOpen(holder) || keeper.asked.has(holder)
        ? []
        : remarkFinding(file, remark, 'method', '#', { kind: 'uncalled' });
    }),
  );
}

/** Where each value is used by live code. */
function useSites(solution: Solution): Map<NodeId, string[]> {
  const { model, live } = solution;
  const sites = new Map<NodeId, string[]>();
  for (const file of model.program.files) {
    const { uses, paths } = file.facts;
    forEachUse(uses, (owner, path, at) => {
      const entry =
        paths[path]![1][0] === 'v' && live.has(nodeOf(file, owner))
          ? model.resolver.target(file, path).entry
          : undefined;
      for (const node of entry?.file ? definitionsOf(solution, entry.node) : []) {
        const isRecursive =
          model.program.fileOf(node) === file && holderOf(file, owner) === pieceIn(file, node);
        if (!isRecursive) append(sites, node, `${file.path}:${lineOf(at)}`);
      }
    });
  }
  return sites;
}

export function collectAdvice(solution: Solution): Finding[] {
  const { model, live } = solution;
  const { advice } = model.program.workspace.settings;
  const files = model.program.files.filter((file) => isReported(solution, file));
  const isOpen = openValues(solution);
  const optionals = new Optionals(solution, isOpen);
  const sites = advice.usedAtMost === undefined ? undefined : useSites(solution);
  const findings = [...remarkAdvice(solution, files, isOpen), ...dependencyAdvice(solution)];
  for (const file of files) {
    file.facts.pieces.forEach((piece, i) => {
      const node = nodeOf(file, i);
      if (
        piece.kind !== 'value' ||
        piece.declared ||
        !(piece.optional ?? sites) ||
        !live.has(node) ||
        model.frozen[node]
      )
        return;
      const [shown, index] = declared(solution, file, i);
      for (const [label, reason] of optionals.remarks(node, piece.optional ?? [], advice)) {
        findings.push(
          findingAt(shown, index, {
            kind: 'optional',
            action: 'advise',
            reason,
            name: `${qualifiedName(shown, index)} ?${label}`,
          }),
        );
      }
      const uses = [...new Set(sites?.get(node))];
      const count = sites?.get(node)?.length ?? 0;
      if (count === 0 || count > advice.usedAtMost! || isOpen(node)) return;
      const reason = { kind: 'few-uses', count, places: uses } as const;
      findings.push(findingAt(shown, index, { kind: 'value', action: 'advise', reason }));
    });
  }
  return findings;
}

/** Where the plan has a finding on the same thing, that stands. If it is only advice too, it takes these words. */
export function withAdvice(findings: readonly Finding[], advice: readonly Finding[]): Finding[] {
  const keyOf = ({ kind, file, name }: Finding): string =>
    kind === 'optional' || kind === 'method' ? `${kind} ${file} ${name}` : '';
  const planned = new Set(findings.map(keyOf));
  const reasons = new Map(advice.map((each) => [keyOf(each), each.reason]));
  const worded = (finding: Finding): Finding =>
    finding.reason?.kind === 'opt-in' && keyOf(finding) !== ''
      ? { ...finding, reason: { ...finding.reason, since: reasons.get(keyOf(finding)) } }
      : finding;
  return [
    ...findings.map(worded),
    ...advice.filter((each) => keyOf(each) === '' || !planned.has(keyOf(each))),
  ];
}
