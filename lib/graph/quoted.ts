// A program that writes OCaml names its runtime library in strings, and what it writes is compiled elsewhere.

import { append } from '../collections.ts';
import { entryUnits, nodeOf, type Unit } from '../program/index.ts';
import { entriesBelow, unitEntry } from '../resolve/index.ts';
import { Exposer } from './expose.ts';
import type { Basis, Request } from './model.ts';

export function holdQuoted(basis: Basis): Request[] {
  const { program, resolver } = basis;
  const libraries = new Map<string, Unit[]>();
  for (const stanza of program.unitsOf.keys())
    for (const unit of stanza.kind === 'library' ? entryUnits(program, stanza) : [])
      append(libraries, unit.name, unit);
  const requests: Request[] = [];
  for (const file of program.files) {
    for (const [owner, path] of file.facts.quoted) {
      const [first = '', ...rest] = path.split('.');
      // In its own unit, a name is there for an error message.
      const units = libraries.get(first)?.filter((unit) => unit !== file.unit);
      if (!units?.length) continue;
      const [gate, reason] = [nodeOf(file, owner), { kind: 'quoted', file: file.path } as const];
      const exposer = new Exposer(basis, new Set(), (node) => requests.push({ node, gate, reason }));
      for (const entry of entriesBelow(resolver, units.map(unitEntry), rest)) {
        const isItself = resolver.aliased(entry) === undefined && entry.file?.unit === file.unit;
        // A module that is only named may be one in a sentence.
        if (!isItself && (path.endsWith('*') || resolver.shapeOf(entry).kind !== 'items'))
          exposer.entry(entry);
      }
    }
  }
  return requests;
}
