// What the bundler knows of the form in which we were installed.
declare const BUNDLE_DIGEST: string;
declare const IS_EXECUTABLE: boolean;

/** A digest of all our code. */
export function ownVersion(): string {
  return BUNDLE_DIGEST;
}

/** Whether this is the self-contained executable, which runs on Bun and is all one file. */
export function isExecutable(): boolean {
  return IS_EXECUTABLE;
}
