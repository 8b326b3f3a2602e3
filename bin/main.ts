// The program. Each command loads only the modules that it needs.
import { systemCode } from '../lib/error.ts';
import { runCommand } from './process.ts';

// As in `dune-prune show | head`.
process.stdout.on('error', (error) => process.exit(systemCode(error) === 'EPIPE' ? process.exitCode : 2));

runCommand(async ([command, ...rest]) =>
  command === 'rule' ? (await import('./rule.ts')).rule(rest) : (await import('./program.ts')).run(),
);
