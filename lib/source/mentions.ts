// The names in OCaml text that the compiler has not resolved for us.
import { type Token, tokenizeCode } from './lexer.ts';

export interface Mentions {
  readonly names: ReadonlySet<string>;
  /** By a module's name, the names that are written after it and a dot. */
  readonly qualified: ReadonlyMap<string, ReadonlySet<string>>;
  /** Modules that are opened or renamed, so that their items may appear without them. */
  readonly opened: ReadonlySet<string>;
  /** Modules that are included, packed or passed to a functor, where any item may be needed without being named. */
  readonly whole: ReadonlySet<string>;
}

export function readMentions(tokens: readonly Token[]): Mentions {
  const [names, opened, whole] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const qualified = new Map<string, Set<string>>();
  const aliases: (readonly [alias: string, target: string])[] = [];
  const text = (i: number): string => tokens[i]?.text ?? '';
  tokens.forEach((token, i) => {
    if (token.kind === 'literal' || token.kind === 'punctuation') return;
    names.add(token.text);
    // An index operator is used as `a.%(i)`, and defined as `.%()` or `.%()<-`.
    if (token.text[0] === '.' && token.text.length > 1) {
      for (const brackets of ['()', '[]', '{}', '(;..)', '[;..]', '{;..}'])
        names.add(token.text + brackets).add(`${token.text}${brackets}<-`);
    }
    if (token.kind !== 'upper') return;
    if (text(i + 1)[0] === '.') {
      if (tokens[i + 2]?.kind === 'punctuation' || text(i + 1) !== '.') opened.add(token.text);
      else qualified.set(token.text, (qualified.get(token.text) ?? new Set<string>()).add(text(i + 2)));
      return;
    }
    let start = i;
    while (text(start - 1) === '.' && tokens[start - 2]?.kind === 'upper') start -= 2;
    const before = text(start - 1);
    const isAlias =
      (before === '=' || before === ':=') && text(start - 3) === 'module' && text(i + 1) !== '(';
    if (isAlias) aliases.push([text(start - 2), token.text]);
    if (isAlias || before === 'open' || (before === '!' && text(start - 2) === 'open'))
      opened.add(token.text);
    else if (before !== 'module' || text(start - 2) === '(') whole.add(token.text);
  });
  for (const [alias, target] of aliases.reverse()) if (whole.has(alias)) whole.add(target);
  return { names, qualified, opened, whole };
}

/** The tokens of text that is only partly OCaml, such as a shell script, where a quote opens no string. */
export function looseTokens(text: string): Token[] {
  return tokenizeCode(text.replace(/["|]|(?<!\w)'|\(\*|\\[nt]/g, ' '));
}

/** The code blocks of a Markdown file, an `.mld` page or a doc comment. Only MDX runs those of the shell. */
export function codeBlocks(text: string, withShell: boolean): string {
  const fences = [...text.matchAll(/^[ \t]*(```+|~~~+)[ \t]*(\w*).*\n([^]*?)^[ \t]*\1/gm)];
  const fenced = fences.filter((found) => found[2] === 'ocaml' || (withShell && /sh$/.test(found[2]!)));
  const documented = text.matchAll(/\{(?:(\w*)@(?:ocaml|sh)[^[]*)?\[([^]*?)\]\1\}/g);
  return [...fenced.map((found) => found[3]), ...[...documented].map((found) => found[2])].join('\n');
}
