// What a library holds.
import fs from 'node:fs';
import path from 'node:path';
import { type Archive, readArchive } from '../cmt/index.ts';
import { type Component, dependenciesOf, hasForeignCode } from '../dune/index.ts';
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
  const names = [unit, unit.charAt(0).toLowerCase() + unit.slice(1)];
  return (
    installed !== undefined && names.some((name) => fs.existsSync(path.join(installed.folder, `${name}.cmi`)))
  );
}
