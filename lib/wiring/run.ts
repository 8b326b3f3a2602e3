// Running dune.
import { spawn } from 'node:child_process';
import path from 'node:path';
import { outputOf } from '../dune/index.ts';
import { PruneError, systemCode } from '../error.ts';

interface Build {
  readonly succeeded: boolean;
  readonly output: string;
}

/** The installed dune's version, as 100 X + Y. One that was built from a checkout may have none, and counts as the latest. */
export function duneVersion(): number {
  const found = /^(\d+)\.(\d+)/.exec(outputOf('dune', '--version') ?? '');
  return found ? 100 * Number(found[1]) + Number(found[2]) : Infinity;
}

/** The environment without what an outer dune added for its actions, which would mislead an inner one. */
function ownEnvironment(): NodeJS.ProcessEnv {
  const { INSIDE_DUNE: outer, ...environment } = process.env;
  const isOuters =
    /^DUNE_(SOURCEROOT|OCAML_\w+|ACTION_\w+|BUILD_DIR|ROOT|WORKSPACE|RPC|DYNAMIC_\w+)$|^BUILD_PATH_PREFIX_MAP$/;
  const installed = outer && path.isAbsolute(outer) ? path.join(path.dirname(outer), 'install') : undefined;
  const entries = Object.entries(environment).filter(([name]) => !isOuters.test(name));
  return Object.fromEntries(
    entries.map(([name, value = '']) => {
      const parts = value
        .split(path.delimiter)
        .filter((part) => !installed || !path.normalize(part).startsWith(installed));
      return [name, parts.join(path.delimiter)];
    }),
  );
}

interface BuildOptions {
  readonly profile?: string;
  /** An absolute path, or a name in the root. */
  readonly buildFolder?: string;
  /** Warnings do not stop the build, so that one build shows those of every file. */
  readonly lenient?: boolean;
  /** The workspace is a copy that is about to be removed. A lenient build is taken to be. */
  readonly isScratch?: boolean;
}

/** Runs `dune build` in a workspace. It never changes the sources, even where a rule says to promote. */
export function duneBuild(
  root: string,
  targets: readonly string[],
  { profile, buildFolder, lenient, isScratch = lenient }: BuildOptions,
): Promise<Build> {
  const flags = ['--root', '.', '--disable-promotion', '--display', 'quiet'];
  if (profile) flags.push(`--profile=${profile}`);
  if (buildFolder) flags.push(`--build-dir=${buildFolder}`);
  // A test may hold the compiler's messages as they usually look.
  const env: NodeJS.ProcessEnv = {
    ...ownEnvironment(),
    OCAML_COLOR: 'never',
    ...((lenient ?? !isScratch) ? { OCAML_ERROR_STYLE: 'short' } : {}),
    CLICOLOR_FORCE: '0',
  };
  // The cache would hide warnings, and would serve files that were built leniently to the user's own builds.
  if (lenient)
    Object.assign(env, { OCAMLPARAM: `${env.OCAMLPARAM ?? '_'},warn-error=-a`, DUNE_CACHE: 'disabled' });
  return new Promise((resolve, reject) => {
    const child = spawn('dune', ['build', ...flags, '--', ...targets], {
      cwd: root,
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    // A dune that winds down in its own time would make again the scratch folder that is about to be removed.
    const stop = (): void => void child.kill(isScratch ? 'SIGKILL' : 'SIGTERM');
    const chunks: Buffer[] = [];
    process.prependListener('exit', stop);
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk: Buffer) => chunks.push(chunk));
    child.on('error', (error) =>
      reject(
        systemCode(error) === 'ENOENT'
          ? new PruneError('dune is not on PATH. Install it, or run `eval $(opam env)`.')
          : error,
      ),
    );
    child.on('close', (status, signal) => {
      process.off('exit', stop);
      if (signal) reject(new PruneError(`dune was stopped by ${signal}. No source has changed.`));
      else
        resolve({
          succeeded: status === 0,
          output: Buffer.concat(chunks).toString().replaceAll('\r\n', '\n'),
        });
    });
  });
}
