// Records as bytes. Their lists of numbers are read in place, and their rarely needed parts only on demand.

/** A field that is unpacked when it is first called. */
export type Lazy<T> = () => T;

const WORD = 8;

/** Some buffers as one. Each starts at a multiple of eight bytes, as a typed array must. */
export function joinParts(parts: readonly Uint8Array[]): Buffer {
  const lengths = Float64Array.from([parts.length, ...parts.map(({ length }) => length)]);
  return Buffer.concat([
    bytesOf(lengths),
    ...parts.flatMap((part) => [part, Buffer.alloc(-part.length & (WORD - 1))]),
  ]);
}

export function splitParts(joined: Uint8Array): Buffer[] {
  const { buffer, byteOffset } = joined.byteOffset % WORD === 0 ? joined : new Uint8Array(joined);
  const [count] = new Float64Array(buffer, byteOffset, 1);
  let at = byteOffset + WORD * (count! + 1);
  return Array.from(new Float64Array(buffer, byteOffset + WORD, count), (length) => {
    const part = Buffer.from(buffer, at, length);
    at += WORD * Math.ceil(length / WORD);
    return part;
  });
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

type Form = 'integers' | 'floats' | 'lazy';

const NO_NUMBERS = new Int32Array(0);

/** Its fields are typed arrays, `Lazy` values, or else plain JSON. */
export function pack(record: object): Buffer {
  const forms: [key: string, form: Form][] = [];
  const parts: Buffer[] = [];
  const plain = Object.entries(record).map(([key, value]: [string, unknown]): [string, unknown] => {
    if (typeof value === 'function') {
      forms.push([key, 'lazy']);
      parts.push(Buffer.from(JSON.stringify((value as Lazy<unknown>)())));
    } else if (ArrayBuffer.isView(value)) {
      forms.push([key, value instanceof Int32Array ? 'integers' : 'floats']);
      parts.push(bytesOf(value));
    } else return [key, value];
    // It keeps its place, so that all unpacked records of a kind have one shape for V8.
    return [key, null];
  });
  return joinParts([Buffer.from(JSON.stringify([Object.fromEntries(plain), forms])), ...parts]);
}

function unpackField(form: Form, part: Buffer): unknown {
  const { buffer, byteOffset, length } = part;
  if (form === 'floats') return new Float64Array(buffer, byteOffset, length / 8);
  if (form === 'integers') return length === 0 ? NO_NUMBERS : new Int32Array(buffer, byteOffset, length / 4);
  let value: unknown;
  return (): unknown => (value ??= JSON.parse(part.toString()));
}

/** The bytes must be whole. What is stored has a seal that says so. */
export function unpack<T extends object>(packed: Uint8Array): T {
  const [plain, ...parts] = splitParts(packed);
  const [record, forms] = JSON.parse(plain!.toString()) as [Record<string, unknown>, [string, Form][]];
  forms.forEach(([key, form], i) => (record[key] = unpackField(form, parts[i]!)));
  return record as T;
}
