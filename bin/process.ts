// What every command does with its process: signals, errors, and V8's settings.
import v8 from 'node:v8';
import { PruneError, systemCode } from '../lib/error.ts';

function explain(error: unknown): string {
  // What it quotes, a path or dune's output, may have line breaks and escape sequences.
  if (error instanceof PruneError) return error.message.replace(/\s*\p{Cc}\s*/gu, ' ');
  const text = error instanceof Error ? error.message : String(error);
  if (systemCode(error) === 'ENOSPC') return `The disk is full (${text}). Free some room and run this again.`;
  if (systemCode(error)) return `${text}.`;
  if (process.env.DUNE_PRUNE_DEBUG) return (error as Error).stack ?? text;
  return `Internal error: ${text}. Please report it, with the output of a run with DUNE_PRUNE_DEBUG=1.`;
}

/** Runs a command, and ends with status 2 and one line if it fails. */
export function runCommand(command: (words: readonly string[]) => Promise<void>): void {
  // Leaving through `exit` stops the dune that we started, and removes our scratch folder and our locks.
  for (const [signal, number] of Object.entries({ SIGHUP: 1, SIGINT: 2, SIGTERM: 15 }))
    process.on(signal, () => process.exit(128 + number));
  command(process.argv.slice(2)).catch((error: unknown) => {
    process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}dune-prune: ${explain(error)}\n`);
    process.exit(2);
  });
}

/**
 * A run lasts a second or two, and V8 would spend half of that optimising our many small functions. Call this
 * once the modules are loaded: with other flags, V8 refuses the stored bytecode of Node's own.
 */
export function tuneForShortRun(): void {
  // Other versions of V8 name their flags differently, and complain about those that they do not know.
  if (!process.versions.v8.startsWith('11.3.')) return;
  // Not `--max-inlined-bytecode-size`: V8 aborts if that changes while another thread is inlining.
  const flags = [
    '--max-inlined-bytecode-size-cumulative=150 --interrupt-budget=300000',
    '--no-turbo-inline-array-builtins --no-turbo-loop-peeling --no-turbo-escape --no-turbo-load-elimination',
  ];
  v8.setFlagsFromString(flags.join(' '));
}
