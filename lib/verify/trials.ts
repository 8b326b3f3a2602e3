// The nets under the graph: builds that pass without the edits must pass with them.
import { createHash } from 'node:crypto';
import type { Change } from '../codemod/index.ts';
import { PruneError } from '../error.ts';
import { type Finding, isRemoval, type Plan } from '../findings/index.ts';
import type { NodeId } from '../program/index.ts';
import type { OverrideReason } from '../solve/index.ts';
import { Blame } from './blame.ts';
import { describe, readComplaints } from './messages.ts';
import { Scratch, type Texts, type Trial } from './scratch.ts';

/** One thing that went wrong in a build, known by a key that edits do not change. */
interface Failure {
  readonly key: string;
  readonly file: string | undefined;
  readonly message: string;
}

const isSource = (file = ''): boolean => /\.mli?$/.test(file);

/** How dune 2.9 heads the output of an action that failed. Later ones give its place, as the compiler does. */
const ACTION = /^ *\S+ .*\((?:exit \d+|got signal \w+)\)\n\(cd .*/;

function failuresIn(output: string | undefined): Failure[] {
  if (output === undefined) return [];
  const paragraphs = output.split(new RegExp(`^(?=File "|${ACTION.source.slice(1)})`, 'm'));
  const failures = paragraphs.flatMap((paragraph): Failure[] => {
    const [place, written] = /^File "(.*?)", lines? \d+.*/.exec(paragraph) ?? ACTION.exec(paragraph) ?? [];
    const file = written?.replaceAll('\\', '/');
    const cause = /^Error.*/m.exec(paragraph)?.[0];
    if (
      cause === undefined &&
      (place === undefined || (/^(Warning|Alert)/m.test(paragraph) && isSource(file)))
    )
      return [];
    const message = paragraph
      .replace(/^\s*(\d+ \|.*|\^+|index \w+\.\.\w+.*|\(cd .*)$/gm, '')
      .trim()
      .replace(/\s+/g, ' ');
    // Edits move the lines of a source, and no others.
    const key = isSource(file) ? `${file} ${cause}` : (place?.split('\n')[0]!.trim() ?? cause!);
    return [{ key, file, message: message.slice(0, 300) }];
  });
  return failures.length > 0
    ? failures
    : [{ key: '', file: undefined, message: output.trim().slice(0, 300) }];
}

export type Retraction = readonly [nodes: readonly NodeId[], reason: OverrideReason];

/** The plan under trial, and the means to try others. */
interface Subject {
  readonly plan: Plan;
  readonly changes: ReadonlyMap<string, Change>;
  /** The sources if some findings were kept too. */
  readonly textsKeeping: (findings: readonly Finding[]) => Texts;
  /** How many more builds may be spent on narrowing. */
  readonly spare: () => number;
}

export class Trials {
  /** What fails with no edit. It costs a build, so it waits until something has failed. */
  readonly #before = new Map<string, ReadonlySet<string>>();
  /** The digests of the sources that each has passed on. */
  readonly #passed = new Set<string>();

  constructor(
    private readonly scratch: Scratch,
    private readonly onBuild: () => void,
  ) {}

  async #run(trial: Trial, texts: Texts): Promise<string | undefined> {
    this.onBuild();
    return this.scratch.attempt(trial, texts);
  }

  async #newFailures(trial: Trial, texts: Texts): Promise<{ failures: Failure[]; output: string }> {
    const key = createHash('md5')
      .update(JSON.stringify([trial.name, [...texts]]))
      .digest('hex');
    if (texts.size === 0 || this.#passed.has(key)) return { failures: [], output: '' };
    const output = await this.#run(trial, texts);
    if (output !== undefined && !this.#before.has(trial.name)) {
      const before = await this.#run(trial, new Map());
      const unknown = /^Error: Alias .* specified on the command line is empty/m.exec(before ?? '');
      if (unknown) throw new PruneError(`(verify ${trial.name}) cannot be checked. ${unknown[0]}.`);
      this.#before.set(trial.name, new Set(failuresIn(before).map((failure) => failure.key)));
    }
    const failures = failuresIn(output).filter((failure) => !this.#before.get(trial.name)!.has(failure.key));
    if (failures.length === 0) this.#passed.add(key);
    return { failures, output: output ?? '' };
  }

  /** Starts from removals that are enough to keep, and lets ever smaller groups of them go, so it can stop at any point. */
  async #narrow(
    trial: Trial,
    failures: readonly Failure[],
    { plan, textsKeeping, spare }: Subject,
  ): Promise<Finding[]> {
    const passes = async (kept: readonly Finding[]): Promise<boolean> =>
      (await this.#newFailures(trial, textsKeeping(kept))).failures.length === 0;
    const removals = plan.findings.filter(isRemoval);
    const units = new Set(failures.map(({ file = '' }) => file.replace(/\.mli?$/, '')));
    const named = removals.filter(({ file }) => units.has(file.replace(/\.mli?$/, '')));
    let kept = named.length > 0 && spare() > 0 && (await passes(named)) ? named : removals;
    const halves = (group: readonly Finding[]): Finding[][] =>
      group.length > 1 ? [group.slice(0, group.length >> 1), group.slice(group.length >> 1)] : [];
    const groups = halves(kept);
    for (const group of groups) {
      if (spare() <= 0) break;
      const rest = kept.filter((finding) => !group.includes(finding));
      // With none kept, it is known to fail.
      if (rest.length > 0 && (await passes(rest))) kept = rest;
      else groups.push(...halves(group));
    }
    return kept;
  }

  /** What has to be taken back for the first trial that newly fails. */
  async retractions(subject: Subject): Promise<Retraction[]> {
    for (const trial of this.scratch.trials) {
      const { failures, output } = await this.#newFailures(trial, subject.textsKeeping([]));
      if (failures.length === 0) continue;
      const reasonFor = (message: string): OverrideReason => ({ kind: 'failed', trial: trial.name, message });
      const errors = (trial.onlyCompiles ? readComplaints(output) : []).filter(
        ({ file, message }) =>
          message.startsWith('Error') && failures.some((failure) => failure.file === file),
      );
      const blame = new Blame(subject.plan, subject.changes);
      if (errors.length > 0)
        return errors.map((error) => [blame.suspects(error), reasonFor(describe(error))]);
      return (await this.#narrow(trial, failures, subject)).map(({ nodes, file }) => [
        nodes,
        reasonFor((failures.find((failure) => failure.file === file) ?? failures[0]!).message),
      ]);
    }
    return [];
  }
}
