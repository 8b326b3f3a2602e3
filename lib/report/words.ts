// The phrases that the reports share.
import type { Finding } from '../findings/index.ts';
import { reasonText } from './reasons.ts';

/** `toLocaleString` would take 10 ms to load its tables. */
export function withCommas(n: number): string {
  return String(n).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function count(
  n: number,
  singular: string,
  plural = `${singular.replace(/s$/, 'se').replace(/(?<![aeo])y$/, 'ie')}s`,
): string {
  return `${withCommas(n)} ${n === 1 ? singular : plural}`;
}

/** The first few of some names, and how many more there are. */
export function some(names: readonly string[], most = 3): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}

const nouns = new Map([
  ['module_type', 'module type'],
  ['extension', 'extension constructor'],
  ['mutable', 'mutable flag'],
  ['local', 'local variable'],
  ['optional', 'optional argument'],
  ['argument', 'constructor argument'],
]);

export function noun(kind: string): string {
  return nouns.get(kind) ?? (kind.includes('_') ? 'style' : kind);
}

/** One sentence about a finding. */
export function sentence({ kind, name, action, reason: why }: Finding): string {
  const reason = why && reasonText(why);
  if (action === 'remove') return `Unused ${noun(kind)} ${name}${reason ? `: ${reason}` : ''}.`;
  if (action === 'deprecate') return `Unused public ${noun(kind)} ${name}, to be deprecated.`;
  if (action === 'unexport') return `Unused export of ${noun(kind)} ${name}: only its own module uses it.`;
  return action === 'keep'
    ? `Kept ${noun(kind)} ${name}: ${reason}.`
    : `Advice on ${noun(kind)} ${name}: ${reason}.`;
}
