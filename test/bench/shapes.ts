// Projects of a given size, in the shapes that are hardest for an analyser.
import fs from 'node:fs';
import path from 'node:path';

/** Ten lines, half of them dead. `previous` is the live function that the live one calls. */
const block = (i, previous) => `type r${i} = { a${i} : int; b${i} : string }
type v${i} = A${i} of r${i} | B${i} | C${i} of int
let live${i} n =
  match if n > 0 then A${i} { a${i} = n; b${i} = "" } else B${i} with
  | A${i} r -> ${previous} r.a${i}
  | B${i} -> 0
  | C${i} n -> n
let dead${i} items =
  let total = List.fold_left ( + ) 0 items in
  live${i} total
`;

function blocks(count, first) {
  return Array.from({ length: count }, (_, i) => block(i, i === 0 ? first : `live${i - 1}`)).join('');
}

function program(libraries, calls) {
  return {
    'bin/dune': `(executable (name main) (libraries ${libraries.join(' ')}))\n`,
    'bin/main.ml': calls.map((call) => `let () = print_int (${call} 1)\n`).join(''),
  };
}

export const shapes = {
  /** Many libraries of 500 lines, each with five modules. */
  libraries(lines) {
    const names = Array.from({ length: Math.ceil(lines / 500) }, (_, i) => `l${i}`);
    const files = names.flatMap((name) => [
      [`${name}/dune`, `(library (name ${name}))\n`],
      ...[0, 1, 2, 3, 4].map((m) => [`${name}/m${m}.ml`, blocks(10, m === 0 ? 'succ' : `M${m - 1}.live9`)]),
    ]);
    return {
      ...Object.fromEntries(files),
      ...program(
        names,
        names.map((name) => `${name.toUpperCase()}.M4.live9`),
      ),
    };
  },

  /** One module. Its functions are long, since the compiler's own time grows with the square of the items. */
  module(lines) {
    const count = Math.ceil(lines / 100);
    const body = Array.from({ length: 49 }, (_, i) => `  let n = n + ${i} in\n`).join('');
    const pair = (i) =>
      `let live${i} n =\n${body}  ${i === 0 ? 'succ' : `live${i - 1}`} n\nlet dead${i} n =\n${body}  live${i} n\n`;
    const text = Array.from({ length: count }, (_, i) => pair(i)).join('');
    return {
      'lib/dune': '(library (name huge))\n',
      'lib/huge.ml': text,
      ...program(['huge'], [`Huge.live${count - 1}`]),
    };
  },

  /** One chain of dead calls, a line each, through modules of 2,000 lines. */
  chain(lines) {
    const link = (m, i) =>
      `let f${i} n = ${i > 0 ? `f${i - 1}` : m > 0 ? `M${m - 1}.f1999` : 'succ'} (n + 1)\n`;
    const modules = Array.from({ length: Math.ceil(lines / 2000) }, (_, m) => [
      `lib/m${m}.ml`,
      `let live n = n\n${Array.from({ length: 2000 }, (_, i) => link(m, i)).join('')}`,
    ]);
    const calls = modules.map((_, m) => `Chain.M${m}.live`);
    return {
      'lib/dune': '(library (name chain))\n',
      ...Object.fromEntries(modules),
      ...program(['chain'], calls),
    };
  },
};

export function generate(shape, lines, root) {
  for (const [name, text] of Object.entries({
    'dune-project': '(lang dune 2.7)\n',
    ...shapes[shape](lines),
  })) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
}
