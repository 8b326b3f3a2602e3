import fs from 'node:fs';
import path from 'node:path';
import { checkout } from '../project.ts';

/** Runs a command under `sabotage.cjs`. `struck` describes the step that was hit, if the run got that far. */
export function sabotaged(project, command, { strike, on, at = 1 }, env = {}) {
  const file = project.path('../struck');
  fs.writeFileSync(file, '');
  const result = project.run(command, {
    ...env,
    NODE_OPTIONS: `--require ${JSON.stringify(path.join(checkout, 'test/faults/sabotage.cjs'))}`,
    STRIKE: strike,
    STRIKE_ON: on,
    STRIKE_AT: String(at),
    STRUCK: file,
  });
  return { ...result, struck: fs.readFileSync(file, 'utf8') };
}
