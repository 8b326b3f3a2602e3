import { distance } from 'fastest-levenshtein';

/** The candidates that a word may be a slip for, nearest first. */
export function nearest(word: string, candidates: Iterable<string>, most = 1): string[] {
  const limit = Math.min(3, Math.ceil(word.length / 3));
  return [...new Set(candidates)]
    .map((candidate) => ({ candidate, apart: distance(word.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ apart }) => apart <= limit)
    .sort((a, b) => a.apart - b.apart)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** A sentence to put after an error, or nothing. */
export function didYouMean(suggestions: readonly string[]): string {
  return suggestions.length > 0 ? ` Did you mean ${suggestions.join(' or ')}?` : '';
}
