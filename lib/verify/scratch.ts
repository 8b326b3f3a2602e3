// A copy of the sources, in which a plan is built without touching the real ones. It is kept for the next run.
import fs from 'node:fs';
import path from 'node:path';
import verifyTemplate from '../../rules/verify.sexp';
import { digest, stampOf } from '../digest.ts';
import {
  differingInRelease,
  head,
  mainContext,
  parseSexps,
  quote,
  type Sexp,
  type Stanza,
  visibleIn,
} from '../dune/index.ts';
import { ownVersion } from '../installation.ts';
import { Program } from '../program/index.ts';
import { readText } from '../source/index.ts';
import { duneBuild, fill, recall, remember, typedTrees, writeWhole } from '../wiring/index.ts';
import { type Complaint, readComplaints } from './messages.ts';
import { mirror } from './mirror.ts';
import { accountsFor, afterBuild, EMPTY_LEDGER, type Ledger } from './warnings.ts';

/** New contents by path, as latin1. `null` deletes the file. */
export type Texts = ReadonlyMap<string, string | null>;

const ALIAS_FOLDER = 'dune-prune-verify';

const BUILD = '_build';
const RELEASE_BUILD = '_build-release';
const KEPT_BUILDS = [BUILD, RELEASE_BUILD];
/** It is not kept, since a user's own actions may depend on more than they say. */
const ALIASES_BUILD = '_build-aliases';
const LEDGER = '.dune-prune-ledger';

/** Whether an error may be about the build folder, and not about a source. */
function mayBeDamage({ file = '', message }: Complaint): boolean {
  return !/\.mli?$/.test(file) || /\.cm[iox]\b/.test(message);
}

/** A further build that the edits must not make fail. */
export interface Trial {
  /** As a reason names it. */
  readonly name: string;
  readonly profile: string;
  readonly targets: readonly string[];
  /** It only compiles, so its errors can be traced as those of the first build are. */
  readonly onlyCompiles: boolean;
}

export class Scratch {
  builds = 0;
  /** The files that differ from the sources, with what they hold. */
  #written: Texts = new Map();
  #ledger: Ledger;
  /** The build folders that an earlier run left, until this one has built in them with success. */
  readonly #inherited: Set<string>;
  readonly #released: readonly Stanza[];

  constructor(
    private readonly folder: string,
    private readonly program: Program,
  ) {
    this.#released = differingInRelease(program.workspace);
    // Only a run that ended well leaves a ledger.
    const ledger = recall<Ledger>(path.join(folder, LEDGER), this.#ledgerKey);
    const isSound = ledger !== undefined && accountsFor(ledger, program, this.contextFolder);
    this.#ledger = isSound ? ledger : EMPTY_LEDGER;
    if (!isSound) this.remove();
    this.#inherited = new Set(KEPT_BUILDS.filter((name) => fs.existsSync(path.join(folder, name))));
    try {
      fs.rmSync(path.join(folder, LEDGER), { force: true });
      mirror(program.workspace, folder, KEPT_BUILDS);
      this.#addAlias();
    } catch (error) {
      this.remove();
      throw error;
    }
  }

  /** What decides the warnings and is unknown to dune, and dune's own records, which crash it if they are damaged. */
  get #ledgerKey(): string {
    const records = KEPT_BUILDS.flatMap((build) =>
      ['.db', '.digest-db'].map((name) => path.join(this.folder, build, name)),
    ).map((file) => (fs.existsSync(file) ? fs.readFileSync(file) : ''));
    const { deprecate } = this.program.workspace.settings;
    return digest(JSON.stringify([ownVersion(), process.env.OCAMLPARAM, deprecate]), ...records);
  }

  get contextFolder(): string {
    return path.join(this.folder, BUILD, this.program.workspace.context.name);
  }

  get trials(): Trial[] {
    const { settings, context } = this.program.workspace;
    const release = {
      name: 'the release build',
      profile: 'release',
      targets: [`@@${ALIAS_FOLDER}/verify-release`],
      onlyCompiles: true,
    };
    const targets = settings.verify.map((alias) => `@${alias}`);
    return [
      ...(this.#released.length > 0 ? [release] : []),
      ...(targets.length > 0
        ? [{ name: targets.join(' '), profile: context.profile, targets, onlyCompiles: false }]
        : []),
    ];
  }

  /** Returns what dune prints if it fails. Warnings count as the project says, so it has a build folder of its own. */
  async attempt(trial: Trial, texts: Texts): Promise<string | undefined> {
    const { profile, targets, onlyCompiles } = trial;
    const buildFolder = onlyCompiles ? RELEASE_BUILD : ALIASES_BUILD;
    this.#write(texts);
    const { succeeded, output } = await duneBuild(this.folder, targets, {
      profile,
      buildFolder,
      isScratch: true,
    });
    // Damage would fail the unedited sources too, and so pass for a failure that was there before.
    if (this.#inherited.delete(buildFolder) && !succeeded) {
      this.#discard(buildFolder);
      return this.attempt(trial, texts);
    }
    this.builds++;
    return succeeded ? undefined : output;
  }

  #discard(buildFolder: string): void {
    fs.rmSync(path.join(this.folder, buildFolder), { recursive: true, force: true, maxRetries: 5 });
  }

  /** Runs dune where the typed trees are built, and returns its errors. The warnings go into the ledger. */
  async #compile(targets: readonly string[]): Promise<Complaint[]> {
    const { context, settings } = this.program.workspace;
    const { succeeded, output } = await duneBuild(this.folder, targets, {
      profile: context.profile,
      lenient: true,
    });
    const complaints = readComplaints(output, settings.deprecate);
    const errors = succeeded ? [] : complaints.filter(({ warning }) => warning === undefined);
    if (!succeeded && errors.length === 0)
      errors.push({ line: 1, columns: [0, 0], message: output.trim().replace(/\s+/g, ' '), others: [] });
    const printed = complaints.filter(({ warning }) => warning !== undefined);
    this.#ledger = afterBuild(this.#ledger, this.program, this.contextFolder, printed);
    return errors;
  }

  /** Links some programs, and returns the file of each that it made, with the first error. */
  async link(
    texts: Texts,
    programs: readonly string[],
  ): Promise<{ made: Map<string, string>; error?: Complaint }> {
    this.#write(texts);
    const files = programs.map((program) => [program, path.join(this.contextFolder, program)] as const);
    const before = files.map(([, file]) => stampOf(file));
    const { name } = this.program.workspace.context;
    const [error] = await this.#compile(programs.map((program) => `${BUILD}/${name}/${program}`));
    this.builds++;
    // dune leaves the last one in place, if something that it needs fails.
    const isMade = (file: string, i: number): boolean =>
      fs.existsSync(file) && (!error || stampOf(file) !== before[i]);
    return { made: new Map(files.filter(([, file], i) => isMade(file, i))), error };
  }

  /** The alias gets a project of its own, which the root's `(dirs ...)` is made to let in. */
  #addAlias(): void {
    const { workspace, unitsOf } = this.program;
    const treesOf = (stanzas: readonly Stanza[]): string =>
      stanzas.map(({ objects }) => typedTrees(ALIAS_FOLDER, objects)).join('\n  ');
    const write = (file: string, text: string): void => writeWhole(path.join(this.folder, file), text);
    write(`${ALIAS_FOLDER}/dune-project`, '(lang dune 2.0)\n');
    write(
      `${ALIAS_FOLDER}/dune`,
      fill(verifyTemplate, { trees: treesOf([...unitsOf.keys()]), released: treesOf(this.#released) }),
    );
    const { name } = workspace.context;
    // The file that `--workspace` named is not known here, so its context becomes a plain one.
    if (name !== mainContext(workspace.root).name)
      write('dune-workspace', `(lang dune 2.0)\n(context (default (name ${quote(name)})))\n`);
    const file = this.#dirs?.file;
    if (file) this.#put(file, this.program.sources.get(file).text);
  }

  /** The root's `(dirs ...)`, if it would keep the alias out. */
  get #dirs(): Sexp | undefined {
    const { stanzas } = this.program.workspace.folders[0]!;
    return visibleIn(stanzas)(ALIAS_FOLDER) ? undefined : stanzas.find((stanza) => head(stanza) === 'dirs');
  }

  #put(file: string, text: string | null): void {
    const copy = path.join(this.folder, file);
    // The copy has the mode of its source, which may be read-only.
    fs.rmSync(copy, { force: true });
    if (text === null) return;
    fs.writeFileSync(copy, text, 'latin1');
    if (file !== this.#dirs?.file) return;
    const written = readText(copy, file);
    const { start, end } = parseSexps(written, file).find((stanza) => head(stanza) === 'dirs') ?? this.#dirs;
    const names = this.program.workspace.folders
      .map((folder) => folder.path)
      .filter((each) => each !== '.' && !each.includes('/'));
    const admitted = [...names, ALIAS_FOLDER].map((each) => quote(each, true)).join(' ');
    fs.writeFileSync(copy, `${written.slice(0, start)}(dirs ${admitted})${written.slice(end)}`);
  }

  /** Makes the copy hold these texts, and the original of every other source. */
  #write(texts: Texts): void {
    for (const file of new Set([...this.#written.keys(), ...texts.keys()])) {
      const text = texts.has(file) ? (texts.get(file) as string | null) : this.program.sources.get(file).text;
      if (text !== this.#written.get(file)) this.#put(file, text);
    }
    this.#written = new Map(texts);
  }

  /** Builds the typed trees of every analysed stanza with these texts, and returns all that the compiler has against them. */
  async build(texts: Texts): Promise<Complaint[]> {
    this.#write(texts);
    const errors = await this.#compile([
      `@@${BUILD}/${this.program.workspace.context.name}/${ALIAS_FOLDER}/verify`,
    ]);
    if (errors.some(mayBeDamage) && this.#inherited.delete(BUILD)) {
      this.#discard(BUILD);
      this.#ledger = EMPTY_LEDGER;
      return this.build(texts);
    }
    if (errors.length === 0) this.#inherited.delete(BUILD);
    this.builds++;
    // dune's jobs end in any order.
    return [...errors, ...this.#ledger.warnings].sort((a, b) =>
      JSON.stringify(a) < JSON.stringify(b) ? -1 : 1,
    );
  }

  /** Leaves it for the next run. */
  keep(): void {
    this.#discard(ALIASES_BUILD);
    remember(path.join(this.folder, LEDGER), this.#ledgerKey, this.#ledger);
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
