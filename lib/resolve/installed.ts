// The shapes of modules from outside the workspace.
import { interfaceIn, realPath } from '../dune/index.ts';
import { type OutsideItem, type OutsideType, readOutsideInterface } from '../extract/index.ts';
import { ROOT } from '../program/index.ts';
import { readSummary, type Shelf, type Summary } from '../summaries/index.ts';
import { DIRECT, type Entry, type Expanded, type Outside, UNKNOWN } from './shapes.ts';

export class Installed {
  readonly #units = new Map<string, OutsideItem | undefined>();
  readonly #expanded = new WeakMap<Outside, Expanded>();

  readonly #summaries = new Map<string, Summary | undefined>();

  #others: readonly string[] | undefined;

  /** `folders` are where the compiler looked for `.cmi` files. What those need may be in the `further` ones. */
  constructor(
    private readonly folders: readonly string[],
    private readonly further: () => readonly string[],
    private readonly shelf: Shelf,
  ) {}

  static find(name: string, folders: readonly string[]): string | undefined {
    for (const folder of folders) {
      const file = interfaceIn(folder, name);
      if (file) return file;
    }
    return undefined;
  }

  #interfaces(name: string): string[] {
    const within = (folders: readonly string[]): string[] =>
      folders.flatMap((folder) => interfaceIn(folder, name) ?? []);
    const found = within(this.folders);
    return found.length > 0 ? found : within((this.#others ??= this.further()));
  }

  /** A name that two libraries have has none, since stanzas may differ on which they mean. */
  summary(name: string): Summary | undefined {
    if (!this.#summaries.has(name)) {
      const found = this.#interfaces(name);
      const [file, other] = new Set(found.map((each) => realPath(each)));
      const summary = file && !other ? readSummary(found[0]!.replace(/i$/, 't'), this.shelf) : undefined;
      this.#summaries.set(name, summary);
    }
    return this.#summaries.get(name);
  }

  #load(name: string): OutsideItem | undefined {
    if (!this.#units.has(name)) {
      const file = Installed.find(name, this.folders) ?? this.#interfaces(name)[0];
      this.#units.set(name, file === undefined ? undefined : { type: readOutsideInterface(file) });
    }
    return this.#units.get(name);
  }

  /** Follows aliases and the names of module types. */
  #resolve(type: OutsideType | undefined, depth = 0): OutsideType | undefined {
    if (type?.kind !== 'path') return type;
    if (depth > 100) return undefined;
    let item = typeof type.root === 'string' ? this.#load(type.root) : type.root;
    for (const key of type.keys) item = this.#step(item, key, depth + 1);
    return this.#resolve(item?.type, depth + 1);
  }

  #step(item: OutsideItem | undefined, key: string, depth = 0): OutsideItem | undefined {
    const type = this.#resolve(item?.type, depth);
    if (type?.kind === 'functor') return key === '()' ? { type: type.result } : undefined;
    return type?.kind === 'items' ? type.items.get(key) : undefined;
  }

  #holder(start: string, root: string | OutsideItem, keys: readonly string[], depth: number): string {
    let unit = typeof root === 'string' ? root : start;
    const modules = keys.filter((key) => key[0] === 'm');
    let item = typeof root !== 'string' ? root : modules.length > 0 ? this.#load(root) : undefined;
    for (let i = 0; item && depth < 100; item = this.#step(item, modules[i++] ?? '')) {
      if (item.isAlias && item.type?.kind === 'path')
        unit = this.#holder(unit, item.type.root, item.type.keys, depth + 1);
      if (i === modules.length) break;
    }
    return unit;
  }

  /** The unit that holds what some keys lead to at run time, once aliases are followed. */
  holderOf([unit = '', ...keys]: readonly string[]): string {
    return this.#holder('', unit.slice(1), keys, 0);
  }

  /** Whether a unit's interface is known to declare nothing but types. */
  hasOnlyTypes(name: string): boolean {
    const isTypes = (type: OutsideType | undefined): boolean =>
      type?.kind === 'items' &&
      [...type.items].every(
        ([key, item]) => key[0] === 't' || key[0] === 's' || (key[0] === 'm' && isTypes(item.type)),
      );
    return isTypes(this.#load(name)?.type);
  }

  unit(name: string): Outside {
    return { kind: 'outside', name, keys: [`m${name}`], node: ROOT, item: () => this.#load(name) };
  }

  /** An item of an outside module. Nothing is read until its declaration is asked for. */
  entry(parent: Outside, key: string): Entry {
    const name = key === '()' ? `${parent.name}()` : `${parent.name}.${key.slice(1)}`;
    const outside: Outside = {
      kind: 'outside',
      name,
      keys: [...parent.keys, key],
      node: parent.node,
      item: () => this.#step(parent.item(), key),
    };
    return { node: parent.node, via: DIRECT, outside };
  }

  #expand(outside: Outside): Expanded {
    const type = this.#resolve(outside.item()?.type);
    if (type?.kind === 'items') {
      const entries = new Map([...type.items.keys()].map((key) => [key, this.entry(outside, key)]));
      return { kind: 'items', entries, incomplete: false };
    }
    if (type?.kind !== 'functor') return UNKNOWN;
    const parameter = type.parameter && { ...outside, item: () => ({ type: type.parameter }) };
    return { kind: 'functor', parameter, result: this.entry(outside, '()').outside! };
  }

  expand(outside: Outside): Expanded {
    if (!this.#expanded.has(outside)) this.#expanded.set(outside, this.#expand(outside));
    return this.#expanded.get(outside)!;
  }
}
