// `npm start`: prunes a scratch copy of the demo project, as a user would.
import { Project } from '../project.ts';
import { pantry } from './pantry.ts';

const project = new Project(pantry, 'pantry');

function step(comment, command, expectedStatus = 0) {
  console.log(`\n# ${comment}\n$ ${command}`);
  const { status, stdout, output } = project.run(command);
  // Old versions of dune colour the diff even in a pipe.
  // eslint-disable-next-line no-control-regex
  process.stdout.write(process.stdout.isTTY ? output : output.replace(/\x1b\[[\d;]*m/g, ''));
  if (status === expectedStatus) return stdout;
  console.error(`\nThat should have ended with ${expectedStatus}, and ended with ${status}.`);
  process.exit(1);
}

const before = step('The program, with its dead code.', 'dune exec bin/main.exe');
step('Add the rules, once.', 'dune-prune init');
step(
  'See what can go. This fails while there is dead code, which makes it the CI check.',
  'dune build @prune',
  1,
);
step('Accept the diff.', 'dune promote');
step('Nothing is left to remove.', 'dune build @prune');
const after = step('The program still runs.', 'dune exec bin/main.exe');
console.log(after === before ? '\nIt prints what it printed before.' : '\nIts output has changed.');
process.exitCode = after === before ? 0 : 1;
