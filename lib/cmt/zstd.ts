import { ZSTDDecoder } from 'zstddec';
import { Damaged } from './heap.ts';

const decoder = new ZSTDDecoder();

/** Compiles the decompressor. Await it once before any decoding. */
export async function loadZstd(): Promise<void> {
  // zstddec loads its inline WebAssembly through `fetch` when there is one, and starting that costs 40 ms.
  const fetch = Object.getOwnPropertyDescriptor(globalThis, 'fetch');
  Reflect.deleteProperty(globalThis, 'fetch');
  const loading = decoder.init();
  if (fetch) Object.defineProperty(globalThis, 'fetch', fetch);
  await loading;
}

export function decompress(data: Buffer, length: number): Buffer {
  const bytes = decoder.decode(data, length);
  // zstddec signals bad input only by the length of its result.
  if (bytes.length !== length) throw new Damaged('its compressed data is corrupt');
  return Buffer.from(bytes.buffer, bytes.byteOffset, length);
}
