/** A fault in the user's input or machine. The command prints its message alone and exits with 2. */
export class PruneError extends Error {}

/** An error at a place in a file, in the form that editors jump to. */
export function errorAt(file: string, line: number, column: number, cause: string): PruneError {
  return new PruneError(`File "${file}", line ${line}, character ${column}: ${cause}`);
}

/** The `ENOENT`-style code of a failed system call. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
