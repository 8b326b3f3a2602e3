// Writes changes into the sources, so that each file is always whole and a run that is cut short can be finished.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { realPath } from '../dune/index.ts';
import { PruneError, systemCode } from '../error.ts';
import type { Sources } from '../program/index.ts';
import type { Texts } from '../verify/index.ts';
import { assertInside, replaceFile, writeWhole } from '../wiring/index.ts';
import { type Digests } from './fingerprint.ts';

/** One step of the journal. The new contents wait in the journal's folder, in a file named by the step's number. */
interface Step {
  readonly file: string;
  /** The digests of what was analysed and of what it becomes. A file that is deleted has no second. */
  readonly before: string;
  readonly after?: string;
}

/** A later release may have to finish a journal, so this stays as it is. */
function digest(contents: Buffer): string {
  return createHash('md5').update(contents).update('\0').digest('hex');
}

function currentDigest(file: string): string | undefined {
  return fs.existsSync(file) ? digest(fs.readFileSync(file)) : undefined;
}

function changedSinceAnalysis(file: string): PruneError {
  return new PruneError(`${file} has changed since it was analysed, so nothing was written. Run this again.`);
}

/** An edit to any file, even one that the plan leaves alone, may have put dead code to use. */
export function assertUnchanged(analysed: Digests, current: Digests): void {
  const changed = [...analysed.keys(), ...current.keys()].find(
    (file) => analysed.get(file) !== current.get(file),
  );
  if (changed !== undefined) throw changedSinceAnalysis(changed);
}

function assertWritable(root: string, { file, before }: Step): void {
  const absolute = path.join(root, file);
  assertInside(root, file);
  if (currentDigest(absolute) !== before) throw changedSinceAnalysis(file);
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

function besideOf(file: string): string {
  return path.join(path.dirname(file), `.${path.basename(file)}.dune-prune`);
}

function moveInto(staged: string, file: string): void {
  const target = realPath(file);
  try {
    replaceFile(staged, target);
  } catch (error) {
    if (systemCode(error) !== 'EXDEV') throw error;
    // The build folder is on another disk, and only a rename within one is atomic.
    const beside = besideOf(target);
    try {
      stage(beside, fs.readFileSync(staged), target);
      replaceFile(beside, target);
    } finally {
      fs.rmSync(beside, { force: true });
    }
    fs.rmSync(staged);
  }
}

function readJournal(state: string): Step[] {
  const file = path.join(state, 'journal/steps.json');
  try {
    return fs.existsSync(file) ? (JSON.parse(fs.readFileSync(file, 'utf8')) as Step[]) : [];
  } catch (error) {
    if (error instanceof SyntaxError) return [];
    throw error;
  }
}

function discardJournal(root: string, state: string): void {
  for (const { file } of readJournal(state)) fs.rmSync(besideOf(path.join(root, file)), { force: true });
  // The steps go first, since they must never outlive the contents that they stand for.
  fs.rmSync(path.join(state, 'journal/steps.json'), { force: true });
  fs.rmSync(path.join(state, 'journal'), { recursive: true, force: true });
}

/** Returns the files that were left alone because someone has changed them. */
function carryOut(root: string, state: string): string[] {
  const skipped: string[] = [];
  readJournal(state).forEach(({ file, before, after }, i) => {
    const [staged, absolute] = [path.join(state, 'journal', String(i)), path.join(root, file)];
    assertInside(root, file);
    const current = currentDigest(absolute);
    if (current === after) return;
    try {
      if (current !== before || currentDigest(staged) !== after) skipped.push(file);
      else if (after === undefined) fs.rmSync(absolute);
      else moveInto(staged, absolute);
    } catch (error) {
      throw new PruneError(
        `Cannot write ${file} (${(error as Error).message}). Mend that, and run \`dune-prune clean\` again to finish.`,
      );
    }
  });
  discardJournal(root, state);
  return skipped;
}

/** Some of a journal's files are new and some are old. That is not so once the user has restored the sources. */
export function isHalfApplied(root: string, state: string): boolean {
  const steps = readJournal(state);
  const someAre = (stage: 'before' | 'after'): boolean =>
    steps.some((step) => currentDigest(path.join(root, step.file)) === step[stage]);
  return someAre('after') && someAre('before');
}

/** Finishes a run that was cut short. Returns the files that it left alone, or nothing if there was no need. */
export function finishJournal(root: string, state: string): string[] | undefined {
  return isHalfApplied(root, state) ? carryOut(root, state) : void discardJournal(root, state);
}

/** All that can fail for want of room or of permission happens before the first source changes. */
export function applyTexts(root: string, state: string, texts: Texts, sources: Sources): string[] {
  const folder = path.join(state, 'journal');
  const steps = [...texts].map(([file, text]) => ({
    file,
    before: digest(Buffer.from(sources.get(file).text, 'latin1')),
    after: text === null ? undefined : digest(Buffer.from(text, 'latin1')),
  }));
  for (const step of steps) assertWritable(root, step);
  discardJournal(root, state);
  try {
    fs.mkdirSync(folder, { recursive: true });
    [...texts].forEach(([file, text], i) => {
      if (text !== null)
        stage(path.join(folder, String(i)), Buffer.from(text, 'latin1'), path.join(root, file));
    });
    writeWhole(path.join(folder, 'steps.json'), JSON.stringify(steps));
  } catch (error) {
    fs.rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  return carryOut(root, state);
}
