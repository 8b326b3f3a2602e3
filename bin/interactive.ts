// Asks about each finding, as `git add -p` does about each hunk.
import readline from 'node:readline';
import { baselineKey } from '../lib/dune/index.ts';
import { type Finding, isRemoval, sortFindings } from '../lib/findings/index.ts';
import { namedPieces } from '../lib/program/index.ts';
import { accepting, type Analysis } from '../lib/pipeline/index.ts';
import { coloursFor, findingText, printable, some } from '../lib/report/index.ts';
import { readable } from '../lib/source/index.ts';
import type { Kept } from './keep.ts';
import { explain } from './why.ts';

interface Choices {
  /** The `baselineKey` of each finding that may go. */
  readonly approved: ReadonlySet<string>;
  readonly kept: readonly Kept[];
  /** Where what was skipped or kept stays. */
  readonly analysis: Analysis;
}

const answers = [
  ['y', /^(y|yes|r|remove)$/, 'remove it'],
  ['n', /^(n|no|s|skip)$/, 'skip it this time, with what it needs'],
  ['k', /^(k|keep)$/, 'keep it for good, in the settings'],
  ['w', /^(w|why)$/, 'say why it is dead'],
  ['a', /^(a|all)$/, 'remove it and all the others in this file'],
  ['q', /^(q|quit)$/, 'skip all that is left, and apply what was chosen'],
] as const;

const SHOWN_LINES = 8;

function excerpt({ model }: Analysis, { file, kind, extent: [first, last] }: Finding): string {
  const lines = readable(model.program.sources.get(file).text).split('\n');
  const all = kind === 'file' ? lines : lines.slice(first - 1, last);
  const start = kind === 'file' ? 1 : first;
  const shown = all.slice(0, SHOWN_LINES).map((line, i) => `${String(start + i).padStart(5)} | ${line}\n`);
  return printable(
    shown.join('') + (all.length > SHOWN_LINES ? `      | and ${all.length - SHOWN_LINES} lines more\n` : ''),
  );
}

/** What `(keep ...)` can say of a finding. For a part of a definition that has no name, there is nothing. */
function patternOf({ model }: Analysis, { kind, name, nodes }: Finding): string | undefined {
  if (kind === 'file') return name;
  if (kind === 'library') {
    const unit = model.program.units.find(({ node }) => nodes.includes(node));
    return unit?.stanza.wrapped ? unit.display.replace(/\..*/, '.*') : unit ? undefined : name.split(' ')[0];
  }
  const whole = /^(optional|parameter)$/.test(kind) ? name.replace(/ \S+$/, '') : name;
  return [...namedPieces(model.program)].some(([each]) => each === whole) ? whole : undefined;
}

/** The names of the approved findings that one analysis removes and a later one does not. */
export function spared(before: Analysis, after: Analysis, approved: ReadonlySet<string>): string[] {
  const going = ({ plan }: Analysis): Finding[] =>
    plan.findings.filter((each) => each.action === 'remove' && approved.has(baselineKey(each)));
  const left = new Set(going(after).map(baselineKey));
  return going(before).flatMap((each) => (left.has(baselineKey(each)) ? [] : each.name));
}

class Review {
  readonly approved = new Set<string>();
  readonly kept: Kept[] = [];
  readonly #skipped = new Set<string>();
  readonly #wholeFiles = new Set<string>();

  constructor(
    public analysis: Analysis,
    /** There is nothing once the input has ended. */
    private readonly ask: (question: string) => Promise<string | undefined>,
  ) {}

  get #removals(): Finding[] {
    return sortFindings(this.analysis.plan.findings.filter(isRemoval));
  }

  #skip(finding: Finding): void {
    const before = this.analysis;
    this.#skipped.add(baselineKey(finding));
    this.analysis = accepting(before, [finding]);
    const needed = spared(before, this.analysis, this.approved);
    if (needed.length > 0) console.log(printable(`It needs ${some(needed)}, which will stay too.`));
  }

  #why({ name, nodes }: Finding): string {
    const { model, plan } = this.analysis;
    const entries = model.entries.filter(({ node }) => nodes[0] === node);
    const dead = nodes.filter((node) => !plan.solution.live.has(node));
    return explain(plan, entries.length > 0 ? { entries } : { name, nodes: dead });
  }

  /** Whether to go on to the next one. */
  async #decide(finding: Finding, left: number): Promise<boolean> {
    process.stdout.write(
      `\n${findingText(finding, coloursFor(process.stdout))}${excerpt(this.analysis, finding)}`,
    );
    for (;;) {
      const typed = (await this.ask(`(${left} left) Remove it [y,n,k,w,a,q,?]? `)) ?? 'q';
      const [answer] = answers.find(([, test]) => test.test(typed.trim().toLowerCase())) ?? [];
      const pattern = answer === 'k' ? patternOf(this.analysis, finding) : undefined;
      if (answer === undefined) console.log(answers.map(([key, , text]) => `${key} - ${text}`).join('\n'));
      else if (answer === 'w') console.log(this.#why(finding));
      else if (answer === 'k' && pattern === undefined)
        console.log(
          'The settings cannot name it. Skip it, or accept it with `dune-prune check --update-baseline`.',
        );
      else {
        if (pattern !== undefined) this.kept.push({ pattern });
        if (answer === 'a') this.#wholeFiles.add(finding.file);
        if (answer === 'y' || answer === 'a') this.approved.add(baselineKey(finding));
        else if (answer !== 'q') this.#skip(finding);
        return answer !== 'q';
      }
    }
  }

  async run(): Promise<void> {
    for (;;) {
      for (const each of this.#removals)
        if (this.#wholeFiles.has(each.file)) this.approved.add(baselineKey(each));
      const open = this.#removals.filter(
        (each) => ![this.approved, this.#skipped].some((set) => set.has(baselineKey(each))),
      );
      if (open.length === 0 || !(await this.#decide(open[0]!, open.length))) return;
    }
  }
}

export async function review(analysis: Analysis): Promise<Choices> {
  const terminal = readline.createInterface({
    input: process.stdin,
    output: process.stdout,
    terminal: false,
  });
  const lines = terminal[Symbol.asyncIterator]();
  const choices = new Review(analysis, async (question) => {
    process.stdout.write(question);
    const line = await lines.next();
    if (line.done || !process.stdin.isTTY) process.stdout.write('\n');
    return line.done ? undefined : line.value;
  });
  try {
    await choices.run();
  } finally {
    terminal.close();
  }
  return choices;
}
