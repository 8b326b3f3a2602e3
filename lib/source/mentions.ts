// The names in OCaml text that the compiler has not resolved for us.
import { type Token, tokenizeCode } from './lexer.ts';

export interface Mentions {
  /** Every name, however it is written. */
  readonly names: ReadonlySet<string>;
  /** The names that stand without a module before them. */
  readonly bare: ReadonlySet<string>;
  /** By a module's name, the names that are written after it and a dot, or within `M.( ... )`. */
  readonly qualified: ReadonlyMap<string, ReadonlySet<string>>;
  /** The names that stand where a constructor or a field could. */
  readonly members: ReadonlySet<string>;
  /** Modules that are opened or renamed, so that their items may appear without them. */
  readonly opened: ReadonlySet<string>;
  /** Modules that are included, packed or passed to a functor, where any item may be needed without being named. */
  readonly whole: ReadonlySet<string>;
  /** It derives something or has an extension, so a ppx may add names to it. */
  readonly hasPpx: boolean;
}

/** An index operator is used as `a.%(i)`, and defined as `.%()` or `.%()<-`. */
function spellings(name: string): string[] {
  if (name[0] !== '.' || name.length === 1) return [name];
  return ['()', '[]', '{}', '(;..)', '[;..]', '{;..}'].flatMap((brackets) => [
    name + brackets,
    `${name}${brackets}<-`,
  ]);
}

const CLOSING = new Map(Object.entries({ '(': ')', '[': ']', '{': '}' }));

class Collector implements Mentions {
  readonly names = new Set<string>();
  readonly bare = new Set<string>();
  readonly qualified = new Map<string, Set<string>>();
  readonly members = new Set<string>();
  readonly opened = new Set<string>();
  readonly whole = new Set<string>();
  hasPpx = false;
  /** `module A = B`. */
  readonly aliases: (readonly [alias: string, target: string])[] = [];
  /** The brackets that are open, each with the module that it opens. */
  readonly #brackets: { readonly bracket: string; readonly module?: string }[] = [];

  constructor(private readonly tokens: readonly Token[]) {}

  #text(i: number): string {
    return i >= 0 && i < this.tokens.length ? this.tokens[i]!.text : '';
  }

  /** The module that is written before the token at `i`. */
  #qualifier(i: number): string | undefined {
    return this.#text(i - 1) === '.' && this.tokens[i - 2]?.kind === 'upper' ? this.#text(i - 2) : undefined;
  }

  #qualify(module: string, name: string): void {
    const names = this.qualified.get(module);
    if (names) names.add(name);
    else this.qualified.set(module, new Set([name]));
  }

  #bracket(i: number): void {
    const bracket = this.#text(i);
    if (CLOSING.has(bracket[0]!)) this.#brackets.push({ bracket, module: this.#qualifier(i) });
    // In text that is not all OCaml a bracket may be astray, and must not end a local open early.
    else if (bracket.at(-1) === CLOSING.get(this.#brackets.at(-1)?.bracket[0] ?? '')) this.#brackets.pop();
  }

  /** `let%bind` uses the `Let_syntax` that is in scope, and `let%bind.M` that of M. */
  #letSyntax(start: number): void {
    for (const names of [this.names, this.bare, this.whole]) names.add('Let_syntax');
    for (let i = start; this.#text(i) === '.'; i += 2) {
      this.bare.add(this.#text(i + 1));
      this.#qualify(this.#text(i + 1), 'Let_syntax');
    }
  }

  /** Whether the token at `i` follows an `open`, which may have a `!`, an extension and attributes. */
  #followsOpen(i: number): boolean {
    let at = i - 1;
    for (let depth = 0; at >= 0 && (depth > 0 || this.#text(at) === ']'); at--) {
      if (this.#text(at).endsWith(']')) depth++;
      else if (this.#text(at)[0] === '[' && --depth === 0 && this.#text(at) !== '[@') return false;
    }
    if (this.#text(at - 1) === '%') at -= 2;
    return this.#text(this.#text(at) === '!' ? at - 1 : at) === 'open';
  }

  #moduleOrConstructor(i: number): void {
    const name = this.#text(i);
    let start = i;
    while (this.#qualifier(start)) start -= 2;
    const before = this.#text(start - 1);
    const isAlias =
      (before === '=' || before === ':=') && this.#text(start - 3) === 'module' && this.#text(i + 1) !== '(';
    if (isAlias) this.aliases.push([this.#text(start - 2), name]);
    if (isAlias || this.#followsOpen(start)) this.opened.add(name);
    else if (before !== 'module' || this.#text(start - 2) === '(') {
      this.whole.add(name);
      this.members.add(name);
    }
  }

  read(i: number): void {
    const { kind, text } = this.tokens[i]!;
    this.hasPpx ||= text === 'deriving' || text === '[%' || text === '[%%';
    if (text === '%' && /^(let|match|if|while|function)$/.test(this.#text(i - 1))) this.#letSyntax(i + 2);
    if (kind === 'punctuation') return this.#bracket(i);
    if (kind === 'literal' || text === '.') return;
    const qualifier = this.#qualifier(i);
    for (const name of spellings(text)) {
      this.names.add(name);
      if (qualifier) this.#qualify(qualifier, name);
      else this.bare.add(name);
      if (!qualifier) for (const { module } of this.#brackets) if (module) this.#qualify(module, name);
    }
    if (kind === 'lower' && (this.#text(i - 1) === '.' || this.#brackets.at(-1)?.bracket === '{'))
      this.members.add(text);
    if (kind !== 'upper' || this.#text(i + 1) === '.') return;
    // `a.M.%(i)` qualifies an index operator.
    if (this.#text(i + 1)[0] === '.') this.opened.add(text);
    else this.#moduleOrConstructor(i);
  }
}

export function readMentions(tokens: readonly Token[]): Mentions {
  const collector = new Collector(tokens);
  for (let i = 0; i < tokens.length; i++) collector.read(i);
  const { aliases, whole, qualified } = collector;
  for (const [alias, target] of aliases.toReversed()) {
    if (whole.has(alias)) whole.add(target);
    qualified.set(target, new Set([...(qualified.get(target) ?? []), ...(qualified.get(alias) ?? [])]));
  }
  return collector;
}

/** The tokens of text that is only partly OCaml, such as a shell script, where a quote opens no string. */
export function looseTokens(text: string): Token[] {
  // A quote after a name may be part of it, or may close a string of the shell.
  const bothWays = text.replace(/(?<![\w.])([\w.]+)'+(?!\w)/g, '$& $1');
  return tokenizeCode(bothWays.replace(/["|]|(?<!\w)'|\(\*|\\[nt]/g, ' '));
}

/** A cram test without its prose, which is whatever is not indented. Other tools' `.t` files stay whole. */
export function cramCode(text: string): string {
  return /^ {2}\$ /m.test(text) ? text.replace(/^\S.*/gm, '') : text;
}

/** The code blocks of a Markdown file, an `.mld` page or a doc comment. Only MDX runs those of the shell. */
export function codeBlocks(text: string, withShell: boolean): string {
  const fences = [...text.matchAll(/^[ \t]*(```+|~~~+)[ \t]*(\w*).*\n([^]*?)^[ \t]*\1/gm)];
  const fenced = fences.filter((found) => found[2] === 'ocaml' || (withShell && /sh$/.test(found[2]!)));
  const documented = text.matchAll(/\{(?:(\w*)@(?:ocaml|sh)[^[]*)?\[([^]*?)\]\1\}/g);
  return [...fenced.map((found) => found[3]), ...[...documented].map((found) => found[2])].join('\n');
}
