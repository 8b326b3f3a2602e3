// The self-contained executables. Bun's makers publish its runtime for each platform as an npm package.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const BUN = '1.5.0';

/** Our name for each platform, and Bun's. */
export const platforms = {
  'linux-x64': 'linux-x64',
  'linux-arm64': 'linux-aarch64',
  'macos-x64': 'darwin-x64',
  'macos-arm64': 'darwin-aarch64',
  'windows-x64': 'windows-x64',
  'windows-arm64': 'windows-aarch64',
};

const host = `${process.platform === 'darwin' ? 'macos' : process.platform}-${process.arch}`;
const endingOn = (platform) => (platform.startsWith('windows') ? '.exe' : '');

export const RUNTIME_NOTICE = `==== Bun ${BUN}, in the executables only

Bun is under the MIT licence. It links JavaScriptCore, under the LGPL 2, and
other libraries. Their terms, and how to relink it, are in LICENSE.md of its
source: https://github.com/oven-sh/bun/tree/bun-v${BUN}
`;

/** The file of Bun for a platform, or nothing if the registry has none. npm would not install another platform's. */
function runtimeFor(platform, cache) {
  const folder = path.join(cache, `${platform}-${BUN}`);
  const file = path.join(folder, `bin/bun${endingOn(platform)}`);
  if (fs.existsSync(file)) return file;
  fs.mkdirSync(cache, { recursive: true });
  const partial = fs.mkdtempSync(`${folder}.`);
  try {
    const name = `@oven/bun-${platforms[platform]}@${BUN}`;
    const { status, stderr } = spawnSync('npm', ['pack', '--loglevel=error', name], {
      cwd: partial,
      encoding: 'utf8',
    });
    if (/\b(E404|ETARGET)\b/.test(stderr)) return undefined;
    if (status !== 0) throw new Error(`npm could not get ${name}:\n${stderr}`);
    execFileSync('tar', ['xzf', ...fs.readdirSync(partial)], { cwd: partial });
    fs.renameSync(path.join(partial, 'package'), folder);
    return file;
  } finally {
    fs.rmSync(partial, { recursive: true });
  }
}

/** Sets `SizeOfStackReserve` in the header of a Windows program, as lib/threads.ts needs it. */
function reserveStack(file) {
  const bytes = fs.readFileSync(file);
  const header = bytes.readUInt32LE(0x3c) + 24;
  if (bytes.readUInt16LE(header) !== 0x20b) throw new Error(`${file} is no 64-bit Windows program.`);
  bytes.writeBigUInt64LE(2n ** 28n, header + 72);
  fs.writeFileSync(file, bytes);
}

/** Returns the name of the file in `out`, or nothing if there is no runtime for the platform. */
export function buildExecutable(script, platform, cache, out) {
  const compiler = host in platforms ? runtimeFor(host, cache) : undefined;
  if (!compiler) throw new Error(`The registry has no Bun ${BUN} for this machine, ${host}.`);
  const runtime = runtimeFor(platform, cache);
  if (!runtime) return undefined;
  const name = `dune-prune-${platform}${endingOn(platform)}`;
  const flags = [
    `--target=bun-${platforms[platform].replace('aarch64', 'arm64')}`,
    `--compile-executable-path=${runtime}`,
    // It runs in users' projects, whose files must not set its variables or load code into it.
    '--no-compile-autoload-dotenv',
    '--no-compile-autoload-bunfig',
    '--format=cjs',
    // Bytecode halves the time to start. It is left out where it could not be tried.
    ...(platform === host ? ['--bytecode'] : []),
  ];
  execFileSync(
    compiler,
    ['build', '--compile', ...flags, `--outfile=${path.join(out, name)}`, path.basename(script)],
    { cwd: path.dirname(script), stdio: ['ignore', 'ignore', 'inherit'] },
  );
  if (platform.startsWith('windows')) reserveStack(path.join(out, name));
  return name;
}
