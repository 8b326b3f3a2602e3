// Reads which units an archive holds, and which ones a program was linked from.
import { Damaged, type Heap, STRING_TAG, Unsupported, type Value } from './heap.ts';
import { decode } from './marshal.ts';

export interface Archive {
  readonly units: readonly string[];
  /** It was made with `-linkall`. */
  readonly isForced: boolean;
  /** It asks the linker for C libraries, or gives it options. */
  readonly isForeign: boolean;
}

function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Damaged || error instanceof Unsupported || error instanceof RangeError)
      return undefined;
    throw error;
  }
}

/** `Cmo_format.library`, whose shape has not changed from 4.08 to 5.5. There is nothing for one that it does not fit. */
export function readArchive(bytes: Buffer): Archive | undefined {
  if (!/^Caml1999A\d{3}$/.test(bytes.toString('latin1', 0, 12))) return undefined;
  return unlessDamaged(() => {
    const heap = decode(bytes, bytes.readUInt32BE(12));
    const [units, , ...forLinker] = heap.fields(heap.root);
    const all = heap.list(units ?? heap.root);
    // `cu_force_link` is third from the end, before the place of the debugging information.
    const flags = all.map((unit) => heap.field(unit, Math.max(0, heap.size(unit) - 3)));
    if (flags.some((flag) => heap.isBlock(flag) || heap.integer(flag) > 1)) throw new Damaged();
    return {
      units: all.map((unit) => heap.string(heap.first(unit))),
      isForced: flags.some((flag) => heap.integer(flag) === 1),
      isForeign: forLinker.some((list) => heap.isBlock(list)),
    };
  });
}

/** The table of globals, which are numbered as they are linked. */
function bytecodeUnits(bytes: Buffer): string[] {
  const count = bytes.readUInt32BE(bytes.length - 16);
  const table = bytes.length - 16 - 8 * count;
  let at = table;
  for (let i = count - 1; i >= 0; i--) {
    at -= bytes.readUInt32BE(table + 8 * i + 4);
    if (bytes.toString('latin1', table + 8 * i, table + 8 * i + 4) !== 'SYMB') continue;
    const heap = decode(bytes, at);
    const globals = (node: Value): (readonly [number, string])[] =>
      heap.isBlock(node)
        ? [
            ...globals(heap.first(node)),
            [heap.integer(heap.third(node)), heap.string(heap.first(heap.second(node)))],
            ...globals(heap.field(node, 3)),
          ]
        : [];
    return globals(heap.second(heap.root))
      .sort((a, b) => a[0] - b[0])
      .map(([, name]) => name);
  }
  return [];
}

/** `caml_globals_map` lists each interface and each unit. Only a unit defines something. */
function unitsInMap(heap: Heap): string[] {
  return heap.list(heap.root).flatMap((row) => {
    const isUnit = heap.isBlock(heap.field(row, 3)) && heap.variant(heap.first(row)) === STRING_TAG;
    return isUnit ? heap.string(heap.first(row)) : [];
  });
}

const MARSHAL_MAGIC = Buffer.from([0x84, 0x95, 0xa6, 0xbe]);

/** The units of a native or bytecode program in the order in which they run, or nothing if they cannot be found. */
export function readLinkedUnits(bytes: Buffer): string[] | undefined {
  const found = (read: () => string[]): string[] | undefined => {
    const units = unlessDamaged(read);
    return units?.includes('Std_exit') ? units : undefined;
  };
  if (/^Caml1999X\d{3}$/.test(bytes.toString('latin1', bytes.length - 12)))
    return found(() => bytecodeUnits(bytes));
  for (let at = 0; (at = bytes.indexOf(MARSHAL_MAGIC, at + 1)) > 0;) {
    const units = found(() => unitsInMap(decode(bytes, at)));
    if (units) return units;
  }
  return undefined;
}
