// Arbitrary damage to some bytes, and the settings that make a property repeatable.
import fc from 'fast-check';

export const seeded = (numRuns) => ({ seed: 20240607, numRuns });

/** The bytes cut short, or with a few of them replaced. */
export function damaged(bytes: Buffer) {
  const place = fc.noBias(fc.nat(bytes.length - 1));
  const cut = place.map((length) => bytes.subarray(0, length));
  // The header and its sizes are few bytes among many, so they get a share of their own.
  const change = fc.tuple(fc.oneof(place, place, fc.nat(Math.min(40, bytes.length - 1))), fc.nat(255));
  const altered = fc.array(change, { minLength: 1, maxLength: 4 }).map((changes) => {
    const copy = Buffer.from(bytes);
    for (const [at, byte] of changes) copy[at] = byte;
    return copy;
  });
  return fc.oneof(cut, altered, altered, altered);
}
