// What a library holds.
import fs from 'node:fs';
import { type Archive, readArchive } from '../cmt/index.ts';
import {
  type Component,
  dependenciesOf,
  hasForeignCode,
  head,
  interfaceIn,
  isWithin,
  tail,
} from '../dune/index.ts';
import { systemCode } from '../error.ts';
import type { Program } from '../program/index.ts';

function readInstalled(file: string): Archive | undefined {
  try {
    return readArchive(fs.readFileSync(file));
  } catch (error) {
    if (systemCode(error)) return undefined;
    throw error;
  }
}

function read(program: Program, { stanza, installed }: Component): Archive | undefined {
  if (stanza)
    return (
      program.unitsOf.get(stanza) && {
        units: program.unitsIn(stanza).map(({ name }) => name),
        isForced: dependenciesOf(program.workspace).mayLinkAll(stanza),
        isForeign: hasForeignCode(stanza),
      }
    );
  const archives = installed?.archives.map(readInstalled);
  if (!archives?.every((archive) => archive !== undefined)) return undefined;
  return {
    units: archives.flatMap(({ units }) => units),
    isForced: archives.some(({ isForced }) => isForced),
    isForeign: archives.some(({ isForeign }) => isForeign) || installed!.role === 'foreign',
  };
}

const known = new WeakMap<Component, Archive | undefined>();

/** There is nothing for a library that is missing, or that was not analysed. */
export function contentsOf(program: Program, library: Component): Archive | undefined {
  if (!known.has(library)) known.set(library, read(program, library));
  return known.get(library);
}

/** Whether the compiler finds a unit's interface in an installed library's folder. An archive lacks those with no code. */
export function hasInterface({ installed }: Component, unit: string): boolean {
  return installed !== undefined && interfaceIn(installed.folder, unit) !== undefined;
}

/** Whether it has headers. dune lets the C code of whatever depends on it include them. */
export function hasHeaders({ workspace }: Program, library: Component): boolean {
  const { stanza, installed } = library;
  const isHeader = (name: string): boolean => /\.h(h|pp|xx)?$/.test(name);
  if (stanza)
    return (
      tail(stanza.sexp).some((each) => /_headers$/.test(head(each) ?? '')) ||
      workspace.folders.some(
        ({ path: folder, files }) => isWithin(folder, stanza.folder) && files.some(isHeader),
      )
    );
  if (!installed || hasInterface(library, 'Stdlib') || !fs.existsSync(installed.folder)) return false;
  return fs.readdirSync(installed.folder, { recursive: true, encoding: 'utf8' }).some(isHeader);
}
