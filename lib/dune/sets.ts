// dune's globs and its ordered set language, as tests of one name.
import type { Sexp } from './sexp.ts';

export type Test = (name: string) => boolean;

export function globTest(glob: string): Test {
  if (!/[*?[{\\]/.test(glob)) return (name) => name === glob;
  let depth = 0;
  const pattern = glob.replace(/\*+|\[!?[^\]]+\]|\\.|[^\w]/g, (part) => {
    if (part[0] === '*' || part === '?') return part === '?' ? '.' : '.*';
    if (part[0] === '[' && part.length > 1) return part.replace('[!', '[^');
    if (part === '{') return (depth++, '(?:');
    if (part === '}' && depth > 0) return (depth--, ')');
    return part === ',' && depth > 0 ? '|' : part.replace(/^\\(?=.)/, '').replace(/[^\w]/, '\\$&');
  });
  try {
    const expression = new RegExp(`^${pattern}$`, 's');
    return (name) => expression.test(name) && !(name[0] === '.' && /^\*(?!\*)/.test(glob));
  } catch {
    // dune itself reports a malformed glob.
    return () => false;
  }
}

/** A union of globs and `:standard`, less whatever follows a `\`. */
export function setTest(items: readonly Sexp[], standard: Test): Test {
  const split = items.findIndex((item) => item.text === '\\');
  if (split >= 0) {
    const [included, excluded] = [
      setTest(items.slice(0, split), standard),
      setTest(items.slice(split + 1), standard),
    ];
    return (name) => included(name) && !excluded(name);
  }
  const tests = items.map((item): Test => {
    if (item.text !== undefined) return item.text === ':standard' ? standard : globTest(item.text);
    const operator = item.items![0]?.text ?? '';
    if (!['not', 'and', 'or'].includes(operator)) return setTest(item.items!, standard);
    const parts = item.items!.slice(1).map((part) => setTest([part], standard));
    if (operator === 'and') return (name) => parts.every((part) => part(name));
    return (name) => parts.some((part) => part(name)) === (operator === 'or');
  });
  return (name) => tests.some((test) => test(name));
}
