#!/usr/bin/env node
// dune starts this once for each library, so the rules' commands are dispatched before anything else is loaded.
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

// Leaving through `exit` stops the dune that we started, and removes our scratch folder and our locks.
for (const [signal, number] of Object.entries({ SIGHUP: 1, SIGINT: 2, SIGTERM: 15 }))
  process.on(signal, () => process.exit(128 + number));
// As in `dune-prune show | head`.
process.stdout.on('error', (error) => process.exit(systemCode(error) === 'EPIPE' ? process.exitCode : 2));

// A run lasts a second or two, and V8 would spend half of that inlining our many small functions.
// Other versions of V8 name their flags differently, and complain about those that they do not know.
if (process.versions.v8.startsWith('11.')) {
  v8.setFlagsFromString(
    '--max-inlined-bytecode-size=80 --max-inlined-bytecode-size-cumulative=150 --interrupt-budget=600000',
  );
}

try {
  const [command, ...rest] = process.argv.slice(2);
  if (command === 'rule') await (await import('./rule.ts')).rule(rest);
  else await (await import('./program.ts')).run();
} catch (error) {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}dune-prune: ${explain(error)}\n`);
  process.exit(2);
}
