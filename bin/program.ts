// The command line.
import { Argument, CommanderError, Option } from 'commander';
import manifest from '../package.json';
import { PruneError } from '../lib/error.ts';
import { formatNames } from '../lib/report/index.ts';
import type { CheckFlags } from './check.ts';
import type { CleanFlags } from './clean.ts';
import { completions } from './completion.ts';
import type { InitFlags } from './init.ts';
import type { KeepFlags } from './keep.ts';
import { manual } from './manual.ts';
import type { Flags } from './project.ts';
import type { ShowFlags } from './show.ts';
import { Command, usageOf } from './usage.ts';

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

function withPlace(command: Command): Command {
  return command
    .option('--root <folder>', 'the root of the workspace, if not the one that dune would find')
    .option('--dir <folder>', 'the folder of the rules and the settings (default: prune)');
}

/** Each setting of config.sexp is also a flag, which adds to the file's. */
function withSettings(command: Command): Command {
  return withPlace(command)
    .option('--build-dir <folder>', "dune's build folder (default: _build)")
    .option('--profile <name>', "dune's build profile (default: dev)")
    .optionsGroup('Settings:')
    .option('--closed-world', 'nobody outside uses the public libraries; --closed-world=a,b says it of some')
    .addOption(new Option('--closed-libraries <names>').argParser(collect).hideHelp())
    .option('--keep <pattern>', 'keep these declarations, such as Lib.Debug.*', collect)
    .option('--read-only <glob>', 'these files count as users and are never edited', collect)
    .option('--skip <glob>', 'these files are not built, and are read as text', collect)
    .option('--kinds <a,b>', 'remove only these kinds, and report the others', collect)
    .option('--users <folder>', 'a checkout outside the workspace, whose sources count as users', collect)
    .option('--deprecate', 'mark the unused exports of public libraries, in place of removing them')
    .option('--verify <a,b>', 'these aliases, such as @runtest, must not newly fail', collect)
    .option(
      '--advice <a,b>',
      'more advice: used_at_most=N, given_at_least=SHARE, given_at_most=SHARE, style',
      collect,
    )
    .optionsGroup('Options:');
}

function withAnalysis(command: Command): Command {
  return withSettings(command)
    .option('--exclude-dirs <a,b>', 'never edit these folders, and list what only they use apart', collect)
    .option('--no-cache', "read the workspace's typed trees afresh")
    .option(
      '-v, --verbose',
      "print each step; twice, also dune's output",
      (_, level: number) => level + 1,
      0,
    );
}

function withFormat(command: Command): Command {
  const format = new Option('--format <format>', 'the output').choices(formatNames);
  return withAnalysis(command.addOption(format.default('text')));
}

const NO_BUILD = ['--no-build', 'read the build folder as it is'] as const;

const SINCE = ['--since <revision>', 'only what was not dead at this git revision'] as const;

function makeProgram(): Command {
  const program = new Command('dune-prune')
    .description('Removes dead code from OCaml projects, as part of their dune build.')
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: () => undefined })
    .examples(
      'dune-prune show     # try it: changes nothing',
      'dune-prune init && dune build @prune; dune promote',
    );

  withPlace(program.command('init'))
    .description('Add the aliases @prune and @prune-report to the project.')
    .option('--dynamic', 'use rules that never go stale, although the project asks for a dune before 3.14')
    .option('--no-build', 'do not build to learn which stanzas compile')
    .examples('dune-prune init --dir dead-code')
    .action(async (flags: InitFlags) => (await import('./init.ts')).init(flags));

  withFormat(program.command('show'))
    .description('List the findings. It changes nothing.')
    .argument('[path...]', 'only these files and folders')
    .option(...SINCE)
    .option(...NO_BUILD)
    .examples('dune-prune show lib/ --closed-world', 'dune-prune show --format html > report.html')
    .action(async (paths: string[], flags: ShowFlags) => (await import('./show.ts')).show(paths, flags));

  withAnalysis(program.command('clean'))
    .description('Show the verified diff, ask, and apply it.')
    .argument('[path...]', 'edit only these; all other code counts as live')
    .option('-f, --force', 'apply without asking')
    .addOption(new Option('-i, --interactive', 'ask about each finding').conflicts('force'))
    .option(...SINCE)
    .option('--new', 'leave what the baseline holds')
    .option('--dry-run', 'only show the diff')
    .option('-s, --step-wise', 'edit interfaces only')
    .option('--delete-files', 'delete dead files, and mend (modules ...) lists')
    .examples('dune-prune clean --dry-run', 'dune-prune clean -f --exclude-dirs test,bench lib/')
    .action(async (paths: string[], flags: CleanFlags) => (await import('./clean.ts')).clean(paths, flags));

  withAnalysis(program.command('why'))
    .description('Say why a declaration is alive, dead or kept.')
    .argument('<name>', 'a name such as Lib.Parser.parse, or FILE:LINE')
    .option(...NO_BUILD)
    .examples('dune-prune why Parser.parse', 'dune-prune why lib/parser.ml:42')
    .action(async (name: string, flags: Flags) => (await import('./why.ts')).why(name, flags));

  withAnalysis(program.command('keep'))
    .description('Add a declaration to the settings, so that it stays with all that it needs.')
    .argument('<name>', 'a name such as Parser.parse, FILE:LINE, or a pattern such as Lib.Debug.*')
    .option('--reason <text>', 'a comment to go with it')
    .option(...NO_BUILD)
    .examples("dune-prune keep Parser.dump --reason 'called from the toplevel'")
    .action(async (name: string, flags: KeepFlags) => (await import('./keep.ts')).keep(name, flags));

  withFormat(program.command('check'))
    .description('Exit with 0 when there is no dead code to remove, 1 when there is, and 2 on an error.')
    .addOption(
      new Option('--update-baseline', "accept today's findings, so that only new ones count").conflicts(
        'since',
      ),
    )
    .option(...SINCE)
    .option('--strict', 'exit with 2 if a stanza that is not skipped or disabled could not be analysed')
    .option(...NO_BUILD)
    .examples(
      'dune-prune check --update-baseline',
      'dune-prune check --strict --since origin/main --format github',
    )
    .action(async (flags: CheckFlags) => (await import('./check.ts')).check(flags));

  withSettings(program.command('doctor'))
    .description('Check the tools, the rules and the settings, and list what is analysed.')
    .examples('dune-prune doctor')
    .action(async (flags: Flags) => (await import('./doctor.ts')).doctor(flags));

  program
    .command('completion')
    .description("Print the script that completes dune-prune's commands and flags in a shell.")
    .addArgument(new Argument('<shell>', 'the shell').choices(Object.keys(completions)))
    .examples('dune-prune completion fish > ~/.config/fish/completions/dune-prune.fish')
    .action(
      (shell: keyof typeof completions) => void process.stdout.write(completions[shell](usageOf(program))),
    );

  program
    .command('manual')
    .description('Print the manual page, for man to show.')
    .examples('dune-prune manual > ~/.local/share/man/man1/dune-prune.1')
    .action(() => void process.stdout.write(manual(usageOf(program), manifest.version)));
  return program;
}

export async function run(): Promise<void> {
  // An optional value would swallow the path in `--closed-world lib/`, so the names need an equals sign.
  const words = process.argv.map((word) => word.replace(/^--closed-world=/, '--closed-libraries='));
  // An empty variable in a script must not close every library.
  if (words.some((word) => /^--closed-libraries=[\s,]*$/.test(word)))
    throw new PruneError(
      '--closed-world= needs the names of libraries. For all of them, leave out the sign.',
    );
  try {
    await makeProgram().parseAsync(words);
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.code === 'commander.help') process.exitCode = error.exitCode && 2;
    else if (error.exitCode !== 0)
      throw new PruneError(error.message.replace(/^error: /, '').replace(/\s*\n/g, ' '));
  }
}
