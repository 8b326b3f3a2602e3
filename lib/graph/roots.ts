// What cannot go: programs, the API of installed libraries, and what the author asked to keep.
import type { Stanza } from '../dune/index.ts';
import { startsInlineTest } from '../ocaml/index.ts';
import {
  entryUnits,
  type File,
  isMain,
  isMember,
  isNamedItem,
  isOpenToOutsiders,
  membersOf,
  type Program,
  qualifiedName,
} from '../program/index.ts';
import { DIRECT, type Entry, unitEntry } from '../resolve/index.ts';
import { didYouMean, nearest } from '../source/index.ts';
import { Exposer } from './expose.ts';
import { Level, type Model } from './model.ts';

function addApi(model: Model, stanza: Stanza): void {
  const why = `is part of the API of the installed library ${stanza.publicName}`;
  const exposer = new Exposer(model, (node) => model.roots.push({ node, level: Level.api, why }));
  const units = model.program.unitsIn(stanza);
  // Any library may implement a virtual module, so its whole signature is public.
  for (const unit of units) if (stanza.isVirtual && !unit.implementation) exposer.entry(unitEntry(unit));
  for (const unit of entryUnits(model.program, stanza)) {
    const shape = model.resolver.unitShape(unit);
    if (!unit.implementation?.isWrapper || shape.kind !== 'items') exposer.entry(unitEntry(unit));
    else
      for (const [key, entry] of shape.entries)
        if (!stanza.privateModules(key.slice(1))) exposer.entry(entry);
  }
}

/** Keeps a node with the declarations that export it, without which the compiler would call it unused. */
function addWanted(model: Model, start: number, why: string): void {
  const nodes = new Set([start]);
  for (const node of nodes) {
    model.roots.push({ node, level: Level.program, why });
    for (const requirer of model.requirers.get(node) ?? []) {
      if (model.program.fileOf(requirer.node)?.unit === model.program.fileOf(node)?.unit)
        nodes.add(requirer.node);
    }
  }
}

function isInlineTest(file: File, index: number): boolean {
  const { source, rewritten } = file.origin ?? {};
  if (!source || !rewritten) return false;
  const start = source.lineStart(source.offset(file.facts.pieces[index]!.start));
  return startsInlineTest(source.text.slice(start, start + 40));
}

function addFile(model: Model, file: File): void {
  const { base, facts, unit } = file;
  const level = file.isTest ? Level.tests : Level.program;
  model.roots.push({
    node: base,
    level,
    why: file.editable ? 'runs when its module is loaded' : 'is in code that is not edited',
  });
  if (isMain(unit)) model.roots.push({ node: unit.node, level, why: 'is the main module of a program' });
  const runsNothing = (): boolean =>
    !unit.implementation?.facts.pieces.some(
      (piece) => piece.fixed && piece.parent === 0 && piece.kind !== 'open',
    );
  if (isMain(unit) && file.isTest && runsNothing()) {
    const why = 'is in a test that runs nothing, and so only has to compile';
    for (let i = 1; i < facts.pieces.length; i++) model.roots.push({ node: base + i, level, why });
  }
  facts.pieces.forEach((piece, i) => {
    if (
      !piece.wanted ||
      piece.local ||
      piece.derivedFrom !== undefined ||
      !isNamedItem(piece) ||
      file.isWrapper
    )
      return;
    const why = 'is kept on purpose, by an attribute or an underscore';
    if (piece.module === undefined) addWanted(model, base + i, why);
    else
      new Exposer(model, (node) => addWanted(model, node, why)).entry({ node: base + i, via: DIRECT, file });
  });
}

/** The inline tests among the top-level pieces of a file. They are roots of the tests' level. */
export function inlineTests(file: File): number[] {
  if (!file.unit.stanza.inlineTests) return [];
  return file.facts.pieces.flatMap((piece, i) =>
    piece.fixed && !piece.local && isInlineTest(file, i) ? [file.base + i] : [],
  );
}

function nameTest(pattern: string): (name: string) => boolean {
  const expression = new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`);
  return (name) => expression.test(name);
}

/** The entries that a dotted pattern names, through aliases and includes. */
export function entriesAt(model: Model, pattern: string): Entry[] {
  const [first = '', ...rest] = pattern.match(/\(.*\)$|[^.]+/g) ?? [];
  const isFirst = nameTest(first);
  let entries = model.program.units.filter((unit) => isFirst(unit.display)).map(unitEntry);
  for (const test of rest.map((segment) => nameTest(segment.replace(/^\(\s*|\s*\)$/g, '')))) {
    entries = entries.flatMap((entry): Entry[] => {
      let shape = model.resolver.shapeOf(entry);
      while (shape.kind === 'functor') shape = shape.result;
      const members = entry.file ? [...membersOf(entry.file, entry.node - entry.file.base)] : [];
      const items = shape.kind === 'items' ? [...shape.entries].filter(([key]) => test(key.slice(1))) : [];
      return [
        ...items.map(([, item]) => ({ ...item, via: [...item.via, ...entry.via, entry.node] })),
        ...members
          .filter(([name]) => test(name))
          .map(([, node]) => ({ node, via: [entry.node], file: entry.file })),
      ];
    });
  }
  return entries;
}

/** Every named piece of the project's own files, with its qualified name. */
export function* namedPieces({ files }: Program): Generator<readonly [name: string, entry: Entry]> {
  for (const file of files) {
    if (!file.origin) continue;
    for (const [i, piece] of file.facts.pieces.entries()) {
      if (isNamedItem(piece) || isMember(piece))
        yield [qualifiedName(file, i), { node: file.base + i, via: DIRECT, file }];
    }
  }
}

function addKept(model: Model, patterns: readonly string[]): void {
  const named = patterns.length > 0 ? [...namedPieces(model.program)] : [];
  for (const pattern of patterns) {
    const test = nameTest(pattern);
    const units = model.program.units.filter((unit) => test(unit.display)).map(unitEntry);
    const entries = [
      ...entriesAt(model, pattern),
      ...units,
      ...named.filter(([name]) => test(name)).map(([, entry]) => entry),
    ];
    const exposer = new Exposer(model, (node) =>
      addWanted(model, node, `is kept by the setting (keep ${pattern})`),
    );
    for (const entry of entries) exposer.entry(entry);
    if (entries.length > 0) continue;
    model.warnings.push(
      `(keep ${pattern}) matches nothing.${didYouMean(
        nearest(
          pattern,
          named.map(([name]) => name),
        ),
      )}`,
    );
  }
}

export function addRoots(model: Model): void {
  const { program } = model;
  const { settings, stanzas } = program.workspace;
  for (const file of program.files) addFile(model, file);
  for (const stanza of program.unitsOf.keys()) if (isOpenToOutsiders(program, stanza)) addApi(model, stanza);
  addKept(model, settings.keep);
  const libraries = stanzas
    .filter(({ kind }) => kind === 'library')
    .flatMap((stanza) => [stanza.names[0]!, stanza.publicName ?? '']);
  for (const name of settings.closedWorld === true ? [] : settings.closedWorld) {
    if (!libraries.includes(name))
      model.warnings.push(`(closed_world ${name}) names no library.${didYouMean(nearest(name, libraries))}`);
  }
}
