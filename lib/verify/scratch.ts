// A copy of the sources, in which a plan is built without touching the real ones.
import fs from 'node:fs';
import path from 'node:path';
import verifyTemplate from '../../rules/verify.sexp';
import {
  differingInRelease,
  head,
  isOutside,
  mainContext,
  parseSexps,
  quote,
  type Sexp,
  type Stanza,
  toPosix,
  visibleIn,
  type Workspace,
} from '../dune/index.ts';
import { buildPath, Program, typedTreeOf } from '../program/index.ts';
import { readText } from '../source/index.ts';
import { duneBuild, fill, typedTrees, writeWhole } from '../wiring/index.ts';
import { type Complaint, readComplaints } from './messages.ts';

/** New contents by path, as latin1. `null` deletes the file. */
export type Texts = ReadonlyMap<string, string | null>;

const ALIAS_FOLDER = 'dune-prune-verify';

/** dune does not enter such a folder, but a dune file or a rule may still read from it. So the copy has a link to it. */
function isLent({ root, folders }: Workspace, folder: string, scratch: string): boolean {
  const parent = folders.find((each) => each.path === path.posix.dirname(folder))!;
  const name = path.posix.basename(folder);
  return (
    !visibleIn(parent.stanzas)(name) &&
    name !== '.git' &&
    !name.startsWith('_build') &&
    !scratch.startsWith(path.join(root, folder) + path.sep)
  );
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
  /** dune prints a warning only when it compiles the file, so the last word on each file is remembered. */
  #warnings: Complaint[] = [];
  readonly #released: readonly Stanza[];

  constructor(
    private readonly folder: string,
    private readonly program: Program,
  ) {
    this.#released = differingInRelease(program.workspace);
    this.remove();
    try {
      this.#copy();
      this.#addAlias();
    } catch (error) {
      this.remove();
      throw error;
    }
  }

  get contextFolder(): string {
    return path.join(this.folder, '_build', this.program.workspace.context.name);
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
  async attempt({ profile, targets, onlyCompiles }: Trial, texts: Texts): Promise<string | undefined> {
    this.#write(texts);
    const buildFolder = onlyCompiles ? '_build-release' : '_build-aliases';
    const { succeeded, output } = await duneBuild(this.folder, targets, {
      profile,
      buildFolder,
      isScratch: true,
    });
    this.builds++;
    return succeeded ? undefined : output;
  }

  /** Links some programs where the typed trees are built, and returns what dune prints if one fails. */
  async link(texts: Texts, programs: readonly string[]): Promise<string | undefined> {
    const { name, profile } = this.program.workspace.context;
    this.#write(texts);
    const targets = programs.map((program) => `_build/${name}/${program}`);
    // dune would leave the last one in place, if something that it needs fails.
    for (const target of targets) fs.rmSync(path.join(this.folder, target), { force: true });
    const { succeeded, output } = await duneBuild(this.folder, targets, { profile, lenient: true });
    this.builds++;
    return succeeded ? undefined : output;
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

  #copy(): void {
    const { root, folders } = this.program.workspace;
    const entered = new Set(folders.map((folder) => folder.path));
    const linked = new Set<string>();
    for (const { path: folder } of folders) {
      if (linked.has(path.posix.dirname(folder))) linked.add(folder);
      if (linked.has(folder) || !fs.existsSync(path.join(root, folder))) continue;
      fs.mkdirSync(path.join(this.folder, folder), { recursive: true });
      for (const entry of fs.readdirSync(path.join(root, folder), { withFileTypes: true })) {
        const file = path.posix.join(folder, entry.name);
        const [from, to] = [path.join(root, file), path.join(this.folder, file)];
        if (entry.isFile()) fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
        else if (entry.isSymbolicLink() && fs.existsSync(from)) {
          // A link within the workspace must lead to the copy, where the edits are.
          const real = fs.realpathSync(from);
          const inner = toPosix(path.relative(root, real));
          const isCopied =
            !isOutside(inner) && (entered.has(inner) || entered.has(path.posix.dirname(inner)));
          fs.symlinkSync(isCopied ? path.join(this.folder, inner) : real, to);
          linked.add(file);
        } else if (
          entry.isDirectory() &&
          !entered.has(file) &&
          isLent(this.program.workspace, file, this.folder)
        )
          fs.symlinkSync(from, to);
      }
    }
  }

  /** Makes the copy hold these texts, and the original of every other source. */
  #write(texts: Texts): void {
    for (const file of new Set([...this.#written.keys(), ...texts.keys()])) {
      const text = texts.has(file) ? (texts.get(file) as string | null) : this.program.sources.get(file).text;
      if (text !== this.#written.get(file)) this.#put(file, text);
    }
    this.#written = new Map(texts);
  }

  /** When each source was last compiled, by the names that a message may give it. */
  #compiledAt(): Map<string, string> {
    const times = new Map<string, string>();
    for (const file of this.program.files) {
      const { facts, path: shown, origin } = file;
      const stats = fs.statSync(path.join(this.contextFolder, typedTreeOf(file)), {
        throwIfNoEntry: false,
        bigint: true,
      });
      for (const key of new Set([shown, buildPath(facts), origin?.file.path ?? shown]))
        times.set(key, `${times.get(key) ?? ''} ${stats?.ctimeNs}`);
    }
    return times;
  }

  /** Builds the typed trees of every analysed stanza with these texts, and returns all that the compiler has against them. */
  async build(texts: Texts): Promise<Complaint[]> {
    const { context } = this.program.workspace;
    this.#write(texts);
    const before = this.#compiledAt();
    const target = `@@_build/${context.name}/${ALIAS_FOLDER}/verify`;
    const { succeeded, output } = await duneBuild(this.folder, [target], {
      profile: context.profile,
      lenient: true,
    });
    this.builds++;
    const after = this.#compiledAt();
    const complaints = readComplaints(output, this.program.workspace.settings.deprecate);
    const errors = succeeded ? [] : complaints.filter(({ warning }) => warning === undefined);
    const standing = this.#warnings.filter(
      ({ file = '' }) => after.has(file) && before.get(file) === after.get(file),
    );
    const warnings = [...standing, ...complaints.filter(({ warning }) => warning !== undefined)];
    this.#warnings = [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()];
    if (!succeeded && errors.length === 0)
      errors.push({ line: 1, columns: [0, 0], message: output.trim().replace(/\s+/g, ' '), others: [] });
    // dune's jobs end in any order.
    return [...errors, ...this.#warnings].sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
