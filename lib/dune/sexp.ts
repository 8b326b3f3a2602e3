import { type ASTNode, parse, type Token } from '@thi.ng/sexpr';
import { errorAt, type PruneError } from '../error.ts';
import { endOf } from '../source/index.ts';

interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** An atom or a string has `text`, and a list has `items`. */
export interface Sexp extends Place {
  /** Its offsets in the text. */
  readonly start: number;
  readonly end: number;
  readonly text?: string;
  readonly items?: readonly Sexp[];
}

type Leaf = { -readonly [Key in keyof Sexp]: Sexp[Key] };

const MAX_DEPTH = 1000;

// eslint-disable-next-line no-control-regex
const atom = /[^\x00-\x20;()"\x7f]+/y;
const blank = /\s+|;[^\r\n]*/y;
const blockLine = /"\\([|>]) ?(.*)(\r?\n[ \t]*)?/y;

function unescape(text: string): string {
  const named: Record<string, string> = { n: '\n', t: '\t', b: '\b', r: '\r' };
  return text.replace(/(?:\\(?:\d{3}|x[\da-fA-F]{2}))+|\\\r?\n[ \t]*|\\[^]/g, (escape) => {
    if (escape.includes('\n')) return '';
    if (escape.length === 2) return named[escape[1]!] ?? escape[1]!;
    const codes = escape.split('\\').slice(1);
    return Buffer.from(
      codes.map((code) => (code[0] === 'x' ? parseInt(code.slice(1), 16) : Number(code))),
    ).toString();
  });
}

function match(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** The contents and the end of the string at `at`. Lines that start with `"\|` or `"\>` make one string. */
function readString(text: string, at: number): readonly [string, number] | undefined {
  let [contents, end] = ['', at];
  for (let line; (line = match(blockLine, text, end)); end += line[0].length) {
    contents += (line[1] === '|' ? unescape(line[2]!) : line[2]!) + (line[3] ? '\n' : '');
  }
  if (end > at) return [contents, end];
  for (end = at + 1; end < text.length; end++) {
    if (text[end] === '\\') end++;
    else if (text[end] === '"') return [unescape(text.slice(at + 1, end)), end + 1];
  }
  return undefined;
}

/**
 * The parser's own tokenizer misreads dune's atoms and strings, and its nodes have no positions. So it is
 * given one token for each of `leaves`, which are the lists and atoms in the order in which they start.
 */
function tokens(text: string, file: string, leaves: Leaf[]): Token[] {
  const found: Token[] = [];
  const open: Leaf[] = [];
  let line = 1;
  let lineStart = 0;
  for (let at = 0; at < text.length;) {
    let end = endOf(blank, text, at);
    if (!end) {
      const character = text[at]!;
      const leaf: Leaf = {
        file,
        line,
        column: at - lineStart,
        start: at,
        end: at + 1,
        text: undefined,
        items: undefined,
      };
      if (character === '(') {
        if (open.push(leaf) > MAX_DEPTH) throw fault(leaf, `lists are nested over ${MAX_DEPTH} deep.`);
      } else if (character === ')') {
        if (open.length === 0) throw fault(leaf, 'this parenthesis closes nothing.');
        open.pop()!.end = leaf.end;
      } else if (character === '"') {
        const string = readString(text, at);
        if (!string) throw fault(leaf, 'this string is never closed.');
        [leaf.text, leaf.end] = string;
      } else {
        leaf.end = endOf(atom, text, at);
        if (!leaf.end) throw fault(leaf, 'this is not text.');
        leaf.text = text.slice(at, leaf.end);
      }
      if (character !== ')') leaves.push(leaf);
      found.push({ value: leaf.text === undefined ? character : 'leaf', line, col: leaf.column });
      end = leaf.end;
    }
    for (; at < end; at++) {
      if (text[at] !== '\n') continue;
      line++;
      lineStart = at + 1;
    }
  }
  if (open.length > 0) throw fault(open.at(-1)!, 'this parenthesis is never closed.');
  return found;
}

/** Reads s-expressions as dune does. `file` is the name for error messages. */
export function parseSexps(text: string, file: string): Sexp[] {
  const leaves: Leaf[] = [];
  const tree = parse(tokens(text, file, leaves));
  let next = 0;
  const place = (node: ASTNode): Sexp => {
    const leaf = leaves[next++]!;
    if (node.type === 'expr') leaf.items = node.children.map(place);
    return leaf;
  };
  return tree.children.map(place);
}

export function fault({ file, line, column }: Place, cause: string): PruneError {
  return errorAt(file, line, column, cause);
}

/** The first atom of a list, which names a stanza or a field. */
export function head(sexp: Sexp): string | undefined {
  return sexp.items?.[0]?.text;
}

export function tail(sexp: Sexp | undefined): readonly Sexp[] {
  return sexp?.items?.slice(1) ?? [];
}

export function field(stanza: Sexp, name: string): Sexp | undefined {
  return stanza.items?.find((item) => head(item) === name);
}

/** Every atom within some s-expressions, at any depth. */
export function atoms(sexps: readonly Sexp[]): string[] {
  const found: string[] = [];
  const visit = (sexp: Sexp): void => void (sexp.items ? sexp.items.forEach(visit) : found.push(sexp.text!));
  sexps.forEach(visit);
  return found;
}

export function fieldAtoms(stanza: Sexp, name: string): string[] {
  return atoms(tail(field(stanza, name)));
}

/** Every list within an s-expression, itself included. */
export function lists(sexp: Sexp): Sexp[] {
  const found: Sexp[] = [];
  const visit = (each: Sexp): void => {
    if (!each.items) return;
    found.push(each);
    each.items.forEach(visit);
  };
  visit(sexp);
  return found;
}

/** Writes text as one atom that any reader gives back unchanged. In a rule, `%{` must not start a variable. */
export function quote(text: string, inRule = false): string {
  if (/^[\w.+/*=<>@,:-]+$/.test(text)) return text;
  const escaped = text
    .replace(/["\\]/g, '\\$&')
    // eslint-disable-next-line no-control-regex
    .replace(/[\x00-\x1f\x7f]/g, (c) =>
      c === '\n' ? '\\n' : `\\${String(c.charCodeAt(0)).padStart(3, '0')}`,
    );
  return `"${inRule ? escaped.replaceAll('%{', '\\%{') : escaped}"`;
}
