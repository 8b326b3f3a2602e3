import fs from 'node:fs';
import path from 'node:path';
import { checkout } from '../project.ts';

/** Runs a command. `work` is the rules of ours that it started, the facts that it computed and the scratch builds, sorted. */
export function traced(project, command, env = {}) {
  const file = project.path('../trace');
  fs.writeFileSync(file, '');
  const preload = JSON.stringify(path.join(checkout, 'test/commands/trace.cjs'));
  const result = project.run(command, { ...env, NODE_OPTIONS: `--require ${preload}`, TRACE: file });
  return { ...result, work: fs.readFileSync(file, 'utf8').split('\n').filter(Boolean).sort() };
}
