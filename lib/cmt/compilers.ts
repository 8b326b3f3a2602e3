import path from 'node:path';
import table030 from './layouts/030.json';
import table031 from './layouts/031.json';
import table032 from './layouts/032.json';
import table033 from './layouts/033.json';
import table034 from './layouts/034.json';
import table035 from './layouts/035.json';
import table036 from './layouts/036.json';
import table037 from './layouts/037.json';
import { compilerSetting } from '../dune/index.ts';
import { deriveLayout } from './derive.ts';
import { Unsupported } from './heap.ts';
import type { Layout } from './layout.ts';
import { bindVocabulary, type Vocabulary } from './vocabulary.ts';

export interface Compiler {
  /** The last three digits of its magic numbers. */
  readonly number: string;
  readonly layout: Layout;
  readonly vocabulary: Vocabulary;
  /** There was no table, so the layout was read from the installed compiler's interfaces. */
  readonly derived: boolean;
}

const tables: readonly (readonly [number: string, version: string, table: unknown])[] = [
  ['030', '4.13', table030],
  ['031', '4.14', table031],
  ['032', '5.0', table032],
  ['033', '5.1', table033],
  ['034', '5.2', table034],
  ['035', '5.3', table035],
  ['036', '5.4', table036],
  ['037', '5.5', table037],
];

export function layoutsBefore(number: string): Layout[] {
  return tables.filter(([known]) => known < number).map(([, , table]) => table as Layout);
}

const compilers = new Map<string, Compiler>();

function installedLayout(number: string): Layout {
  if (!compilerSetting('cmt_magic_number')?.endsWith(number)) {
    throw new Unsupported('the ocamlc on PATH is not the compiler that wrote it');
  }
  const folder = path.join(compilerSetting('standard_library') ?? '.', 'compiler-libs');
  const layout = deriveLayout(folder);
  if (!layout['Cmt_format.cmt_infos']) throw new Unsupported(`${folder} has no cmt_format.mli`);
  return layout;
}

function load(number: string): Compiler {
  const withheld = process.env.DUNE_PRUNE_DERIVE_LAYOUT === '1';
  const table = withheld
    ? undefined
    : (tables.find(([known]) => known === number)?.[2] as Layout | undefined);
  try {
    const layout = table ?? installedLayout(number);
    return { number, layout, vocabulary: bindVocabulary(layout, layoutsBefore(number)), derived: !table };
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    throw new Unsupported(
      `it comes from an unknown compiler (Caml1999T${number}), whose layout cannot be derived: ${error.message}. ` +
        `The supported versions of OCaml are ${tables.map(([, version]) => version).join(', ')}`,
    );
  }
}

/** The compiler whose magic numbers end in these digits. Throws `Unsupported` when its files cannot be read. */
export function compilerFor(number: string): Compiler {
  if (!compilers.has(number)) compilers.set(number, load(number));
  return compilers.get(number)!;
}
