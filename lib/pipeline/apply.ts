// Writes changes into the sources, so that each file is always whole and a run that is cut short can be finished.
import fs from 'node:fs';
import path from 'node:path';
import { assertInside } from '../dune/install.ts';
import { writeWhole } from '../dune/state.ts';
import { PruneError, systemCode } from '../error.ts';
import type { Sources } from '../graph/origins.ts';
import type { Texts } from '../verify/scratch.ts';
import { digest } from './fingerprint.ts';

/** One step of the journal. The new contents wait in the journal's folder, in a file named by the step's number. */
interface Step {
  readonly file: string;
  /** The digest of what was analysed. */
  readonly before: string;
  readonly deletes: boolean;
}

function currentDigest(file: string): string | undefined {
  return fs.existsSync(file) ? digest(fs.readFileSync(file)) : undefined;
}

function assertWritable(root: string, { file, before }: Step): void {
  const absolute = path.join(root, file);
  assertInside(root, file);
  if (currentDigest(absolute) !== before)
    throw new PruneError(
      `${file} has changed since it was analysed, so nothing was written. Run this again.`,
    );
  try {
    // Root may write anything, but a file without write permission is still not meant to be.
    if ((fs.statSync(absolute).mode & 0o222) === 0) throw new Error();
    for (const place of [absolute, path.dirname(absolute)]) fs.accessSync(place, fs.constants.W_OK);
  } catch {
    throw new PruneError(
      `${file} is read-only, so nothing was written. Make it writable, or add it to (read_only ...).`,
    );
  }
}

function stage(staged: string, text: Buffer, original: string): void {
  const { mode, uid, gid } = fs.statSync(original);
  fs.writeFileSync(staged, text, { flush: true });
  if (process.getuid?.() === 0) fs.chownSync(staged, uid, gid);
  fs.chmodSync(staged, mode);
}

function moveInto(staged: string, target: string): void {
  try {
    fs.renameSync(staged, target);
  } catch (error) {
    if (systemCode(error) !== 'EXDEV') throw error;
    // The build folder is on another disk, and only a rename within one is atomic.
    const beside = path.join(path.dirname(target), `.${path.basename(target)}.dune-prune`);
    try {
      stage(beside, fs.readFileSync(staged), target);
      fs.renameSync(beside, target);
    } finally {
      fs.rmSync(beside, { force: true });
    }
    fs.rmSync(staged);
  }
}

/**
 * Carries out the journal, if there is one. Returns nothing when there is none, and otherwise the files that
 * were left alone because someone has changed them.
 */
export function finishJournal(root: string, state: string): string[] | undefined {
  const folder = path.join(state, 'journal');
  const index = path.join(folder, 'steps.json');
  const steps = fs.existsSync(index) ? (JSON.parse(fs.readFileSync(index, 'utf8')) as Step[]) : undefined;
  const skipped: string[] = [];
  steps?.forEach(({ file, before, deletes }, i) => {
    const [staged, absolute] = [path.join(folder, String(i)), path.join(root, file)];
    assertInside(root, file);
    if (!fs.existsSync(deletes ? absolute : staged)) return;
    if (currentDigest(absolute) !== before) {
      if (currentDigest(absolute) !== currentDigest(staged)) skipped.push(file);
    } else if (deletes) fs.rmSync(absolute);
    else moveInto(staged, fs.realpathSync(absolute));
  });
  fs.rmSync(index, { force: true });
  fs.rmSync(folder, { recursive: true, force: true });
  return steps && skipped;
}

/** All that can fail for want of room or of permission happens before the first source changes. */
export function applyTexts(root: string, state: string, texts: Texts, sources: Sources): string[] {
  const folder = path.join(state, 'journal');
  const steps = [...texts].map(([file, text]) => ({
    file,
    before: digest(Buffer.from(sources.get(file).text, 'latin1')),
    deletes: text === null,
  }));
  for (const step of steps) assertWritable(root, step);
  try {
    fs.mkdirSync(folder, { recursive: true });
    steps.forEach(
      ({ file, deletes }, i) =>
        deletes ||
        stage(path.join(folder, String(i)), Buffer.from(texts.get(file)!, 'latin1'), path.join(root, file)),
    );
    writeWhole(path.join(folder, 'steps.json'), JSON.stringify(steps));
  } catch (error) {
    fs.rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  return finishJournal(root, state) ?? [];
}
