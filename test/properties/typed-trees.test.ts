import fs from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import fastGlob from 'fast-glob';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { forEachTree } from '../../lib/cmt/ahead.ts';
import { readHeader } from '../../lib/cmt/marshal-header.ts';
import { decompress, loadZstd } from '../../lib/cmt/zstd.ts';
import { PruneError } from '../../lib/error.ts';
import { readCompiled } from '../../lib/extract/extract.ts';
import { packFile } from '../../lib/facts/stored.ts';
import { checkout, Project } from '../project.ts';
import { damaged, seeded } from './damage.ts';

await loadZstd();

const project = new Project({
  'a.mli': `type t = A of int | B of { mutable x : string }
exception E of t
module type S = sig type u val f : ?o:int -> u -> u end
module F (X : S) : S with type u = X.u
class c : object method m : int end
val g : t -> int
`,
  'a.ml': `type t = A of int | B of { mutable x : string }
exception E of t
module type S = sig type u val f : ?o:int -> u -> u end
module F (X : S) = struct include X end
class c = object method m = 1 end
open List
let rec g = function A n when n > 0 -> g (A (n - 1)) | B r -> r.x <- "x"; length [ 1; 2 ] | t -> raise (E t)
`,
});
project.ok('ocamlc -bin-annot -c a.mli a.ml');

/** The last value of a file alone and uncompressed, so that damage lands in the tree and not in a checksum. */
function bareTree(bytes) {
  const at = bytes.lastIndexOf('Caml1999T', undefined, 'latin1') + 12;
  const { start, end, compressed, length, objects } = readHeader(bytes, at);
  if (!compressed) return bytes.subarray(at - 12);
  // A frame of one raw block keeps the back-references of compressed data, which are absolute.
  const frame = Buffer.alloc(12);
  frame.write('28b52ffda0', 'hex');
  frame.writeUInt32LE(length, 5);
  frame.writeUIntLE((length << 3) | 1, 9, 3);
  const quantity = (n) => [(n >> 14) | 128, ((n >> 7) & 127) | 128, n & 127];
  const header = [0x84, 0x95, 0xa6, 0xbd, 14, ...[frame.length + length, length, objects].flatMap(quantity)];
  const data = decompress(bytes.subarray(start, end), length);
  return Buffer.concat([bytes.subarray(at - 12, at), Buffer.from(header), frame, data]);
}

for (const name of ['a.cmt', 'a.cmti']) {
  test(`a damaged ${name} gives facts, or an error that names the file`, () => {
    const [whole, file] = [fs.readFileSync(project.path(name)), project.path(`damaged-${name}`)];
    const read = (bytes) => {
      fs.writeFileSync(file, bytes);
      return readCompiled(file);
    };
    assert.equal(packFile(read(bareTree(whole))), packFile(read(whole)));
    const isHandled = (bytes) => {
      try {
        packFile(read(bytes));
      } catch (error) {
        if (!(error instanceof PruneError && error.message.includes(file))) throw error;
      }
    };
    const input = fc.oneof(damaged(whole), damaged(bareTree(whole)));
    fc.assert(fc.property(input, isHandled), { ...seeded(500), endOnFailure: true });
  });
}

test('the second thread delivers trees, and they give the same facts', () => {
  const files = Array.from({ length: 60 }, (_, i) => project.path(`copy${i}.${i % 2 ? 'cmt' : 'cmti'}`));
  for (const file of files) fs.copyFileSync(project.path(`a${path.extname(file)}`), file);
  const [visited, delivered] = [[], []];
  const visit = (file, open) => {
    visited.push(file);
    if (open) delivered.push([file, readCompiled(file, open)]);
    // Left to itself, this thread would be done before the other has started.
    else if (delivered.length === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
  };
  forEachTree(files, visit, new Worker(path.join(checkout, 'dist/decoder.js')));
  assert.equal(visited.sort(), files.toSorted());
  assert.ok(delivered.length > 0, 'nothing was delivered');
  for (const [file, compiled] of delivered) assert.equal(packFile(compiled), packFile(readCompiled(file)));
});

const library = project.ok('ocamlc -where').stdout.trim();
const installed = fastGlob.sync('**/*.{cmt,cmti}', { cwd: library, absolute: true });

(installed.length > 0 ? test : test.skip)(
  'every typed tree that is installed with the compiler is walked',
  () => {
    const names = new Map();
    for (const file of installed) {
      const facts = readCompiled(file)?.facts;
      if (!facts) continue;
      assert.is(facts.unit.toLowerCase(), path.parse(file).name.toLowerCase());
      if (/^stdlib__List\.cmti?$/.test(path.basename(file)))
        names.set(
          file,
          facts.pieces.map(({ name }) => name),
        );
    }
    assert.ok(names.size > 0);
    for (const [file, declared] of names) assert.ok(declared.includes('fold_left'), file);
  },
);

test.run();
