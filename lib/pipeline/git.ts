// Reads a past revision of a workspace, and writes nothing into its repository.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { toPosix, type Workspace } from '../dune/index.ts';
import { PruneError } from '../error.ts';

interface Call {
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string;
}

/** With `safecrlf`, git would refuse to hash a file whose line ends are not those of a checkout. */
const SETTINGS = ['core.splitIndex=false', 'core.fsmonitor=false', 'core.safecrlf=false'];

function attempt(folder: string, words: readonly string[], { env, input }: Call = {}): string | Error {
  const run = spawnSync('git', [...SETTINGS.flatMap((setting) => ['-c', setting]), ...words], {
    cwd: folder,
    env: { ...process.env, GIT_OPTIONAL_LOCKS: '0', ...env },
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (run.error) throw new PruneError(`--since needs git, which could not be run: ${run.error.message}.`);
  return run.status === 0 ? run.stdout.replace(/\n$/, '') : new Error(run.stderr.trim().split('\n')[0]);
}

function git(folder: string, words: readonly string[], call?: Call): string {
  const output = attempt(folder, words, call);
  if (output instanceof Error) throw new PruneError(`--since: git ${words[0]} failed: ${output.message}`);
  return output;
}

export function commitOf(root: string, revision: string): string {
  const isShallow = git(root, ['rev-parse', '--is-shallow-repository']) === 'true';
  const commit = revision.startsWith('-')
    ? undefined
    : attempt(root, ['rev-parse', '--verify', '--quiet', `${revision}^{commit}`]);
  if (typeof commit === 'string') return commit;
  throw new PruneError(
    isShallow
      ? `--since ${revision}: this clone is shallow, and lacks that revision. Get it with \`git fetch --unshallow\`, or \`git fetch origin BRANCH:refs/remotes/origin/BRANCH\` for another branch. In GitHub Actions, give the checkout \`fetch-depth: 0\`.`
      : `--since ${revision}: git knows no such revision.`,
  );
}

/** The files under a folder that are committed, or could be. */
function visibleFiles(root: string, ...patterns: string[]): string[] {
  const listed = git(root, [
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
    '--',
    ...patterns,
  ]);
  return listed.split('\0').filter(Boolean);
}

/** What git does not hold, such as the output of `configure` and the files of submodules, is as it is today. */
function addUnversioned({ root, folders }: Workspace, into: string): void {
  const visible = new Set(visibleFiles(root));
  const isReal = (folder: string): boolean =>
    folder === '.' ||
    (isReal(path.dirname(folder)) &&
      fs.lstatSync(path.join(into, folder), { throwIfNoEntry: false })?.isDirectory() !== false);
  for (const { path: folder, files } of folders) {
    if (visible.has(folder) || !isReal(folder)) continue;
    for (const file of files.map((name) => path.posix.join(folder, name))) {
      const [from, to] = [path.join(root, file), path.join(into, file)];
      if (visible.has(file) || fs.lstatSync(to, { throwIfNoEntry: false }) || !fs.existsSync(from)) continue;
      fs.mkdirSync(path.dirname(to), { recursive: true });
      fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
    }
  }
}

/** Writes the repository as it was into `folder`, and returns where the workspace is in it. */
export function exportCommit(workspace: Workspace, commit: string, folder: string): string {
  const top = git(workspace.root, ['rev-parse', '--show-toplevel']);
  const tree = path.join(folder, 'tree');
  const env = { GIT_INDEX_FILE: path.join(folder, 'index') };
  fs.mkdirSync(tree, { recursive: true });
  git(top, ['-c', 'core.sparseCheckout=false', 'read-tree', commit], { env });
  git(top, ['checkout-index', '--all', `--prefix=${toPosix(tree)}/`], { env });
  const root = path.join(tree, git(workspace.root, ['rev-parse', '--show-prefix']));
  if (fs.existsSync(root)) addUnversioned(workspace, root);
  return root;
}

/** The present path of each source that has moved since a commit, whether or not the move is staged. */
export function renamesSince(root: string, commit: string, folder: string): Map<string, string> {
  const patterns = ['*.ml', '*.mli', '*dune'];
  const present = visibleFiles(root, ...patterns).filter((file) =>
    fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.isFile(),
  );
  const objects = path.resolve(root, git(root, ['rev-parse', '--git-path', 'objects']));
  const env = {
    GIT_INDEX_FILE: path.join(folder, 'present'),
    GIT_OBJECT_DIRECTORY: path.join(folder, 'objects'),
    // Quoted, since a colon would split it.
    GIT_ALTERNATE_OBJECT_DIRECTORIES: `"${objects.replace(/["\\]/g, '\\$&')}"`,
  };
  fs.mkdirSync(env.GIT_OBJECT_DIRECTORY, { recursive: true });
  git(root, ['update-index', '--add', '-z', '--stdin'], {
    env,
    input: present.map((file) => `${file}\0`).join(''),
  });
  const flags = ['--cached', '--relative', '-M', '-l0', '--diff-filter=R', '--name-status', '-z'];
  const listed = git(root, ['diff-index', ...flags, commit, '--', ...patterns], { env });
  return new Map([...listed.matchAll(/R\d+\0([^\0]+)\0([^\0]+)\0/g)].map(([, from, to]) => [from!, to!]));
}
