import { type Token, tokenizeCode } from '../source/index.ts';
import type { Definition, Slot, Type } from './layout.ts';

export interface Interface {
  readonly opens: readonly string[];
  /** The top-level types, with the names inside them still as they were written. */
  readonly types: ReadonlyMap<string, Definition>;
}

const keywords = new Set(
  'and as class constraint end exception external include module of open type val'.split(' '),
);

/** A reader for the part of OCaml's type language that the compiler's own data types use. */
class Parser {
  at = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.text ?? '';
  }

  next(): string {
    return this.tokens[this.at++]?.text ?? '';
  }

  accept(text: string): boolean {
    if (this.peek() !== text) return false;
    this.at++;
    return true;
  }

  private separated<T>(separator: string, read: () => T): T[] {
    const items = [read()];
    while (this.accept(separator)) items.push(read());
    return items;
  }

  private atName(): boolean {
    return /^[A-Za-z_]/.test(this.peek()) && !keywords.has(this.peek());
  }

  name(): string {
    return this.separated('.', () => this.next()).join('.');
  }

  private skipBrackets(): void {
    for (let depth = 0; this.peek();) {
      const text = this.next();
      if (text.startsWith('[')) depth++;
      else if (text === ']' && --depth === 0) return;
    }
  }

  private skipAttributes(): void {
    while (this.peek().startsWith('[@')) this.skipBrackets();
  }

  private applied(): Type {
    let parts: Type[];
    if (this.accept('(')) {
      parts = this.separated(',', () => this.type());
      this.accept(')');
    } else if (this.peek() === '[') {
      this.skipBrackets();
      parts = ['?'];
    } else parts = [this.accept("'") ? `'${this.next()}` : this.name()];
    while (this.atName()) parts = [[this.name(), ...parts]];
    this.skipAttributes();
    return parts[0]!;
  }

  private product(): Type[] {
    return this.separated('*', () => this.applied());
  }

  private type(): Type {
    const parts = this.product();
    if (!this.accept('->') && !this.accept('.') && !this.accept(':')) {
      return parts.length > 1 ? ['*', ...parts] : parts[0]!;
    }
    this.type();
    return '?';
  }

  private fields(): Slot[] {
    const fields: Slot[] = [];
    while (this.peek() && !this.accept('}')) {
      this.accept('mutable');
      const name = this.next();
      this.accept(':');
      fields.push([name, this.type()]);
      this.accept(';');
      this.skipAttributes();
    }
    return fields;
  }

  private variant(): [string, ...Slot[]] {
    const name = this.next();
    const generalised = this.accept(':');
    let slots: Slot[] = [];
    if (generalised || this.accept('of')) {
      slots = this.accept('{') ? this.fields() : this.product().map((type): Slot => ['', type]);
    }
    if (generalised && this.accept('->')) this.type();
    else if (generalised) slots = [];
    this.skipAttributes();
    return [name, ...slots];
  }

  private body(): Definition {
    this.accept('private');
    if (this.accept('{')) return { fields: this.fields() };
    if (this.accept('|') || (/^[A-Z]/.test(this.peek()) && this.peek(1) !== '.')) {
      return { constructors: this.separated('|', () => this.variant()) };
    }
    const alias = this.type();
    return this.accept('=') ? this.body() : { alias };
  }

  declaration(): [string, Definition] {
    const parameters: string[] = [];
    while (this.peek() && (!this.atName() || this.peek() === '_')) {
      const text = this.next();
      if (text === "'") parameters.push(`'${this.next()}`);
      else if (text === '_') parameters.push(text);
    }
    const name = this.next();
    const body = this.accept('=') ? this.body() : {};
    this.skipAttributes();
    return [name, parameters.length > 0 ? { parameters, ...body } : body];
  }
}

/** Reads the opens and the top-level type declarations of an `.mli` file. */
export function readInterface(text: string): Interface {
  const parser = new Parser(tokenizeCode(text));
  const opens: string[] = [];
  const types = new Map<string, Definition>();
  let depth = 0;
  for (let previous = '', word = parser.next(); word; previous = word, word = parser.next()) {
    if (word === 'sig' || word === 'object' || word === 'struct') depth++;
    else if (word === 'end') depth--;
    else if (depth === 0 && word === 'open') opens.push(parser.name());
    else if (depth === 0 && word === 'type' && !['with', 'and', 'module', 'class'].includes(previous)) {
      do types.set(...parser.declaration());
      while (parser.accept('and'));
    }
  }
  return { opens, types };
}
