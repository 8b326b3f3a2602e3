/** The bundler puts a digest of all our code here. */
declare const BUNDLE_DIGEST: string;

/** Changes with our own code. */
export function ownVersion(): string {
  return BUNDLE_DIGEST;
}
