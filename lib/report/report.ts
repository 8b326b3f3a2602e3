import { append } from '../collections.ts';
import { type Finding, isRemoval } from '../findings/index.ts';
import type { Source } from '../source/index.ts';
import type { Note } from './notes.ts';

/** The version of the s-expression and JSON formats. */
export const FORMAT_VERSION = 1;

export interface StanzaReport {
  readonly id: string;
  readonly kind: string;
  readonly folder: string;
  /** The sources that were analysed, and those in its folder that were read as text. */
  readonly analysed: readonly string[];
  readonly text: readonly string[];
}

/** All that an output format can show. */
export interface Report {
  readonly findings: readonly Finding[];
  readonly stanzas: readonly StanzaReport[];
  /** Every file that was read as text. */
  readonly text: readonly string[];
  readonly notes: readonly Note[];
  readonly source: (file: string) => Source;
  /** The path of a file from the root of its repository. */
  readonly inRepository: (file: string) => string;
}

export interface Totals {
  readonly id: string;
  readonly remove: number;
  readonly unexport: number;
  readonly keep: number;
  readonly advise: number;
  readonly lines: number;
}

export function totalsOf(id: string, findings: readonly Finding[]): Totals {
  const of = (action: string): number => findings.filter((finding) => finding.action === action).length;
  const lines = findings.filter(isRemoval).reduce((sum, finding) => sum + finding.lines, 0);
  return {
    id,
    remove: of('remove') + of('deprecate'),
    unexport: of('unexport'),
    keep: of('keep'),
    advise: of('advise'),
    lines,
  };
}

/** The findings of each stanza, by its `id`. */
export function byStanza(findings: readonly Finding[]): Map<string, Finding[]> {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) append(groups, finding.stanza, finding);
  return groups;
}

export function totalsByStanza({ stanzas, findings }: Report): Totals[] {
  const groups = byStanza(findings);
  return stanzas.map(({ id }) => totalsOf(id, groups.get(id) ?? []));
}

/** The findings under the headings that people read them by. */
export function sectionsOf({ findings }: Report): (readonly [title: string, findings: readonly Finding[]])[] {
  const sections = [
    ['Dead code', findings.filter(isRemoval)],
    ['Dead, but kept', findings.filter(({ action }) => action === 'keep')],
    ['Used only by tests', findings.filter(({ reason }) => reason?.kind === 'tests-only')],
    ['Advice', findings.filter(({ action, reason }) => action === 'advise' && reason?.kind !== 'tests-only')],
  ] as const;
  return sections.filter(([, some]) => some.length > 0);
}
