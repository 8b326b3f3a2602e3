export type TokenKind = 'lower' | 'upper' | 'operator' | 'punctuation' | 'literal' | 'comment';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

// Sources are latin1 strings, so the bytes of a UTF-8 letter are all above \x7f.
const word = /[A-Za-z_\x80-\xff][\w'\x80-\xff]*/y;
const bindingOperator = /(?:let|and)[$&*+\-/<=>@^|][!$%&*+\-/:=>?@^|]*/y;
const number = /\d\w*(?:\.\w*)?(?:(?<=[eEpP])[+-]\d+)?/y;
const character = /'(?:[^\\'\r\n]|\r?\n|\\(?:\d{3}|x[\da-fA-F]{2}|o[0-7]{3}|[^\r\n]))'/y;
const quotedOpening = /\{(?:%%?[\w.']+\s*)?([a-z_]*)\|/y;
const punctuation = /\[(?:@{1,3}|%{1,2}|\|)?|\|\]|;;|::|:=|:>|[(){}\],;:'`]/y;
const operator = /[!$%&*+\-./<=>?@^|~#][!$%&*+\-./:<=>?@^|~]*/y;

const reserved = new Set(
  `_ as assert begin do done downto else end false for fun function if in lazy let match of rec then to true try when
   while with`.split(/\s+/),
);

/** Whether a token could be a variable. The words that an expression or a pattern is made of cannot. */
export function isName({ kind, text }: Token): boolean {
  return kind === 'lower' && !reserved.has(text);
}

/** The end of a sticky pattern's match at `at`, or 0 when there is none. */
export function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

function endOfString(text: string, at: number): number {
  for (let i = at + 1; i < text.length; i++) {
    if (text[i] === '\\') i++;
    else if (text[i] === '"') return i + 1;
  }
  return text.length;
}

/** The end of the string, quoted string or character at `at`, or 0 when none starts there. */
function endOfLiteral(text: string, at: number): number {
  if (text[at] === '"') return endOfString(text, at);
  if (text[at] === "'") return endOf(character, text, at);
  if (text[at] !== '{') return 0;
  quotedOpening.lastIndex = at;
  const opening = quotedOpening.exec(text);
  if (!opening) return 0;
  const closing = `|${opening[1]}}`;
  const found = text.indexOf(closing, quotedOpening.lastIndex);
  return found < 0 ? text.length : found + closing.length;
}

/** Comments nest, and a `*)` inside a string inside a comment does not close it. */
function endOfComment(text: string, at: number): number {
  let depth = 0;
  for (let i = at; i < text.length;) {
    if (text.startsWith('(*', i)) {
      depth++;
      i += 2;
    } else if (text.startsWith('*)', i)) {
      i += 2;
      if (--depth === 0) return i;
    } else i = endOf(word, text, i) || endOfLiteral(text, i) || i + 1;
  }
  return text.length;
}

function token(kind: TokenKind, text: string, start: number, end: number): Token {
  return { kind, text: text.slice(start, end), start, end };
}

function tokenAt(text: string, at: number): Token {
  let end = endOf(word, text, at);
  const first = text[at]!;
  if (end) {
    const longer = end - at === 3 ? endOf(bindingOperator, text, at) : 0;
    return token(
      longer ? 'operator' : first >= 'A' && first <= 'Z' ? 'upper' : 'lower',
      text,
      at,
      longer || end,
    );
  }
  if (text.startsWith('(*', at)) return token('comment', text, at, endOfComment(text, at));
  end = first >= '0' && first <= '9' ? endOf(number, text, at) : endOfLiteral(text, at);
  if (end) return token('literal', text, at, end);
  if ((end = endOf(punctuation, text, at))) return token('punctuation', text, at, end);
  end = endOf(operator, text, at);
  return token(end ? 'operator' : 'punctuation', text, at, end || at + 1);
}

/** Splits OCaml text into tokens and comments. It accepts anything: an open comment or string runs to the end. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length;) {
    if (text.charCodeAt(start) <= 32) {
      start++;
      continue;
    }
    const next = tokenAt(text, start);
    tokens.push(next);
    start = next.end;
  }
  return tokens;
}

/** The tokens of a text without its comments. */
export function tokenizeCode(text: string): Token[] {
  return tokenize(text).filter((token) => token.kind !== 'comment');
}

/** Whether a text has more than comments. */
export function hasCode(text: string): boolean {
  for (let at = 0; at < text.length;) {
    if (text.startsWith('(*', at)) at = endOfComment(text, at);
    else if (text.charCodeAt(at++) > 32) return true;
  }
  return false;
}
