import zlib from 'node:zlib';
import { ZSTDDecoder } from 'zstddec';
import { Damaged } from './heap.ts';

/** Node.js has its own from 22.15. It is quicker, and gives its memory back. */
const { zstdDecompressSync: native } = zlib as {
  zstdDecompressSync?: (data: Buffer, options: { chunkSize: number; maxOutputLength: number }) => Buffer;
};

const decoder = new ZSTDDecoder();

/** Compiles the decompressor. Await it once before any decoding. */
export async function loadZstd(): Promise<void> {
  if (native) return;
  // zstddec loads its inline WebAssembly through `fetch` when there is one, and starting that costs 40 ms.
  const fetch = Object.getOwnPropertyDescriptor(globalThis, 'fetch');
  Reflect.deleteProperty(globalThis, 'fetch');
  const loading = decoder.init();
  if (fetch) Object.defineProperty(globalThis, 'fetch', fetch);
  await loading;
}

/** Bad input gives nothing, or a result of another length. */
function attempt(data: Buffer, length: number): Uint8Array | undefined {
  if (!native) return decoder.decode(data, length);
  try {
    return native(data, { chunkSize: length + 64, maxOutputLength: length });
  } catch {
    return undefined;
  }
}

export function decompress(data: Buffer, length: number): Buffer {
  const bytes = attempt(data, length);
  if (bytes?.length !== length) throw new Damaged('its compressed data is corrupt');
  return Buffer.from(bytes.buffer, bytes.byteOffset, length);
}
