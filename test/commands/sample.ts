// A small project with one finding of each common sort, and what it becomes.
import fs from 'node:fs';
import path from 'node:path';
import * as assert from 'uvu/assert';

export const sample = {
  'lib/a.ml':
    'let helper x = x + 1\nlet used x = helper x\nlet inner = 2\nlet dead () = inner\nlet tested = 3\n',
  'lib/a.mli': 'val helper : int -> int\nval used : int -> int\nval dead : unit -> int\nval tested : int\n',
  'bin/main.ml': 'let () = print_int (Lib.A.used 1)\n',
  'test/dune': '(test (name unit) (libraries lib))\n',
  'test/unit.ml': 'let () = assert (Lib.A.tested = 3)\n',
};

export const pruned = {
  'lib/a.ml': 'let helper x = x + 1\nlet used x = helper x\nlet tested = 3\n',
  'lib/a.mli': 'val used : int -> int\nval tested : int\n',
};

/** The least that has something to remove, for tests that are not about the findings. */
export const tiny = {
  'lib/a.ml': 'let used = 1\nlet dead = 2\n',
  'bin/main.ml': 'let () = print_int Lib.A.used\n',
};

export function assertHolds(project, files) {
  for (const name of Object.keys(files)) assert.is(project.read(name), files[name], name);
}

/** Every file outside `_build`, with its contents. */
export function sourceTree(project, folder = '.') {
  const entries = fs.readdirSync(project.path(folder), { withFileTypes: true }).flatMap((entry) => {
    const name = path.posix.join(folder, entry.name);
    if (entry.isDirectory()) return name === '_build' ? [] : Object.entries(sourceTree(project, name));
    return [[name, entry.isSymbolicLink() ? fs.readlinkSync(project.path(name)) : project.read(name)]];
  });
  return Object.fromEntries(entries);
}

/** The findings as `action name`. */
export function actions(project, flags = '') {
  return project.findings(flags).map(({ action, name }) => `${action} ${name}`);
}

/** Bad input gets one line and the exit code 2. */
export function assertRefuses({ status, stdout, stderr }, message) {
  assert.match(stderr, /^dune-prune: (?!Internal error).*\n$/, `not one clear line:\n${stderr}`);
  assert.match(stderr, message, `expected ${message} in:\n${stderr}`);
  assert.equal({ status, stdout }, { status: 2, stdout: '' });
}
