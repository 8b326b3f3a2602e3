// The compiler's warnings about unused code. A set of them is a number, with a bit for each.
import type { PieceKind } from '../facts/index.ts';

/** The unused-code warnings: number, name, the letter that covers it, and the pieces that it is about. */
const warnings: readonly (readonly [number, string, string, ...PieceKind[]])[] = [
  [26, 'unused-var', 'y', 'variable'],
  [27, 'unused-var-strict', 'z', 'variable', 'parameter'],
  [32, 'unused-value-declaration', 'k', 'value', 'external'],
  [33, 'unused-open', 'k', 'open', 'local-open'],
  [34, 'unused-type-declaration', 'k', 'type', 'class', 'class-type'],
  [37, 'unused-constructor', 'k', 'constructor'],
  [38, 'unused-extension', 'k', 'exception', 'extension'],
  [39, 'unused-rec-flag', 'k', 'rec'],
  [60, 'unused-module', '', 'module', 'functor-parameter'],
  [66, 'unused-open-bang', ''],
  [69, 'unused-field', '', 'field', 'mutable'],
];

/** `[@@live]` acts as if every warning were off, and also covers what no warning is about. */
export const LIVE = 1 << warnings.length;

const bitsByKind = new Map<PieceKind, number>([['module-type', 1 << warnings.findIndex(([n]) => n === 32)]]);
warnings.forEach(([, , , ...kinds], i) => {
  for (const kind of kinds) bitsByKind.set(kind, (bitsByKind.get(kind) ?? 0) | (1 << i));
});

/** The warnings that are off after a specification such as `-32+a`. */
export function applySpecification(silenced: number, specification: string): number {
  let result = silenced;
  const named = warnings.reduce(
    (text, [number, name]) => text.replace(new RegExp(`${name}(?!-strict|-bang)`, 'g'), String(number)),
    specification,
  );
  for (const [, sign, from, to, word] of named.matchAll(
    /([-+@]?)(?:(\d+)(?:\.\.(\d+))?|([a-zA-Z]+(?:-[a-z]{2,})*))/g,
  )) {
    const off = sign === '-' || (sign === '' && word !== undefined && word === word.toLowerCase());
    warnings.forEach(([number, , letter], i) => {
      const covered = word
        ? ['a', letter].includes(word.toLowerCase())
        : +from! <= number && number <= +(to ?? from!);
      if (covered) result = off ? result | (1 << i) : result & ~(1 << i);
    });
  }
  return result;
}

const enabled = new Map<string, number[]>();

/** The unused-code warnings that the compiler's `-w` arguments turn on. Only 26 is on without them. */
export function enabledWarnings(given: readonly string[]): number[] {
  const specifications = ['-a+26', ...given];
  const key = specifications.join(' ');
  if (!enabled.has(key)) {
    const silenced = specifications.reduce(applySpecification, 0);
    enabled.set(
      key,
      warnings.filter((_, i) => !(silenced & (1 << i))).map(([number]) => number),
    );
  }
  return enabled.get(key)!;
}

const warningsByKind = new Map(
  warnings.flatMap(([number, , , ...kinds]) => kinds.map((kind) => [kind, number])),
);

/** The warning that the compiler gives when a piece of this kind is unused. */
export function warningFor(kind: PieceKind): number | undefined {
  return warningsByKind.get(kind);
}

export function isSilenced(silenced: number, warning: number): boolean {
  return (silenced & (1 << warnings.findIndex(([n]) => n === warning))) !== 0;
}

/** Whether the attributes in force ask to keep a piece of this kind. */
export function asksToKeep(silenced: number, kind: PieceKind): boolean {
  return (silenced & ((kind === 'binding' ? 0 : LIVE) | (bitsByKind.get(kind) ?? 0))) !== 0;
}

/** The pieces that each warning about unused code can be about. */
const subjects = new Map<number, readonly PieceKind[]>([
  [11, ['arm']],
  [12, ['alternative']],
  [26, ['variable']],
  [27, ['variable']],
  [32, ['value', 'external']],
  [33, ['open', 'local-open']],
  [34, ['type']],
  [37, ['constructor']],
  [38, ['exception', 'extension']],
  [60, ['module', 'functor-parameter']],
  [66, ['open', 'local-open']],
  [67, ['functor-parameter']],
  [69, ['field']],
]);

export function subjectsOf(warning = 0): readonly PieceKind[] | undefined {
  return subjects.get(warning);
}

export function isAboutUnused({ warning = 0 }: { readonly warning?: number }): boolean {
  return subjects.has(warning) || (warning >= 32 && warning <= 39);
}

/** No removal can cause the warnings about file names and missing files. */
export function isUnrelatedToRemovals({ warning = 0 }: { readonly warning?: number }): boolean {
  return [24, 58, 70].includes(warning);
}

/** The number that the alert `deprecated` had while it was a warning. */
export const DEPRECATION = 3;
