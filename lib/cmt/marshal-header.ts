import { Damaged, Unsupported } from './heap.ts';

interface Header {
  /** Where the data starts and ends in the file. */
  readonly start: number;
  readonly end: number;
  readonly compressed: boolean;
  /** The length of the data once it is decompressed. */
  readonly length: number;
  readonly objects: number;
}

const SMALL = 0x8495a6be;
const BIG = 0x8495a6bf;
const COMPRESSED = 0x8495a6bd;

/** The largest value that is read. A module of 500,000 lines has a typed tree of about 300 MB. */
const MAX_LENGTH = 512 * 2 ** 20;
/** Typed trees shrink about fourfold. The bound keeps a false length from being allocated. */
const MAX_RATIO = 1000;

function compressedHeader(bytes: Buffer, at: number): Header {
  const start = at + (bytes.readUInt8(at + 4) & 0x3f);
  let next = at + 5;
  const quantity = (): number => {
    for (let value = 0; next < start;) {
      const byte = bytes.readUInt8(next++);
      value = value * 128 + (byte & 127);
      if (byte < 128) return value;
    }
    throw new Damaged('its header is corrupt');
  };
  return { start, end: start + quantity(), compressed: true, length: quantity(), objects: quantity() };
}

function uncheckedHeader(bytes: Buffer, at: number): Header {
  const magic = bytes.readUInt32BE(at);
  if (magic === COMPRESSED) return compressedHeader(bytes, at);
  if (magic !== SMALL && magic !== BIG) throw new Damaged('it holds no marshalled value');
  const [start, length, objects] =
    magic === SMALL
      ? [at + 20, bytes.readUInt32BE(at + 4), bytes.readUInt32BE(at + 8)]
      : [at + 32, Number(bytes.readBigUInt64BE(at + 8)), Number(bytes.readBigUInt64BE(at + 16))];
  return { start, end: start + length, compressed: false, length, objects };
}

/** Reads the header of the marshalled value at `at`, and checks that its sizes are believable. */
export function readHeader(bytes: Buffer, at: number): Header {
  let header: Header;
  try {
    header = uncheckedHeader(bytes, at);
  } catch (error) {
    throw error instanceof RangeError ? new Damaged('it is cut short') : error;
  }
  const { start, end, length, objects } = header;
  if (end > bytes.length) throw new Damaged('it is cut short');
  if (length === 0 || objects > length || length > (end - start) * MAX_RATIO) {
    throw new Damaged('its header is corrupt');
  }
  if (length > MAX_LENGTH) throw new Unsupported(`it is over the limit of ${MAX_LENGTH / 2 ** 20} MB`);
  return header;
}
