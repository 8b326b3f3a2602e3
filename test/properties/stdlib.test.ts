// The table of the standard library's functions, against the compiler that is installed.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { standardCalls } from '../../lib/ocaml/stdlib-calls.ts';
import { Project } from '../project.ts';

const PRELUDE = `Format.set_margin 10000;;
module Key = struct type t = int let compare = compare let equal = ( = ) let hash = Hashtbl.hash end;;`;

/** The arguments of a type as the toplevel prints it. */
function parametersIn(type) {
  const parts = [''];
  let depth = 0;
  for (const [token] of type.matchAll(/->|./g)) {
    depth += Number(token === '(') - Number(token === ')');
    if (token === '->' && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.slice(0, -1).map((part) => part.trim());
}

test('each listed function has the parameters that the table gives it', () => {
  const listed = [...standardCalls].filter(([, { result }]) => result !== 'instance');
  const phrases = listed.map(([name], i) => {
    const [, functor, item] = /^(?:(.*)\(\)\.)?(.*)$/.exec(name);
    return functor
      ? `module M${i} = ${functor} (Key) let v${i} = M${i}.${item};;`
      : `let v${i} = ${/^\w/.test(item) ? item : `( ${item} )`};;`;
  });
  const project = new Project({ phrases: [PRELUDE, ...phrases].join('\n') });
  const { stdout } = project.ok('ocaml -noinit -noprompt < phrases');
  const types = [...stdout.matchAll(/^val v(\d+) :([^]*?)=\s+<fun>/gm)];
  // Some are newer than the oldest compiler, and the table lists a few names for modules that lack them.
  assert.ok(types.length > 0.9 * listed.length, `${types.length} of ${listed.length}`);
  for (const [, index, type] of types) {
    const [name, { parameters }] = listed[index];
    const actual = parametersIn(type.replace(/\s+/g, ' '));
    assert.is(parameters.length, actual.length, `${name} :${type}`);
    parameters.forEach((use, i) => {
      if (typeof use === 'number')
        assert.is(
          parametersIn(actual[i].replace(/^\??\w+:|^\(|\)$/g, '').replace(/^\(/, '')).length,
          use,
          name,
        );
    });
  }
});

test.run();
