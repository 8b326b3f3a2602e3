import * as assert from 'uvu/assert';
import { Project } from '../project.ts';

/** A built project with a very long list, a very deep expression, and the dead value `Lib.A.dead`. */
export function deepProject() {
  const project = new Project({
    'lib/a.ml': '',
    'bin/main.ml': 'let () = print_int (List.length Lib.A.long + Lib.A.deep true)\n',
  });
  const compiles = (length) => {
    const [long, deep] = ['1; '.repeat(length), 'if x then 1 else '.repeat(length / 20)];
    project.write({ 'lib/a.ml': `let long = [ ${long}]\nlet deep x = ${deep}0\nlet dead = 2\n` });
    // The compiler gets the largest stack that the system allows, and dune-prune the usual one.
    return (
      project.run('ulimit -s "$(ulimit -H -s)"; dune build @check', { OCAMLRUNPARAM: 'l=1G' }).status === 0
    );
  };
  assert.ok([100_000, 10_000].some(compiles));
  return project;
}
