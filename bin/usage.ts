// The definitions of the command line as plain data, for completion and the manual page.
import { type Argument, Command as Base, type Option } from 'commander';

/** A command with examples. */
export class Command extends Base {
  shown: readonly string[] = [];

  override createCommand(name?: string): Command {
    return new Command(name);
  }

  examples(...lines: string[]): this {
    this.shown = lines;
    return this.addHelpText(
      'after',
      `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  ${line}`).join('\n')}`,
    );
  }
}

export interface Value {
  /** As the help writes it, such as `<folder>`. */
  readonly term: string;
  /** What may stand there, if a shell can know. */
  readonly offers: readonly string[] | 'folders' | 'files' | undefined;
}

export interface Flag {
  readonly names: readonly string[];
  readonly value: Value | undefined;
  readonly description: string;
}

export interface Usage {
  readonly name: string;
  readonly description: string;
  readonly flags: readonly Flag[];
  readonly argument: (Value & { readonly description: string; readonly repeats: boolean }) | undefined;
  readonly examples: readonly string[];
  readonly commands: readonly Usage[];
}

function valueOf(term: string, { argChoices }: Option | Argument): Value {
  return {
    term,
    offers: argChoices ?? (/folder/.test(term) ? 'folders' : /path|glob/.test(term) ? 'files' : undefined),
  };
}

export function usageOf(command: Command): Usage {
  const help = command.createHelp();
  const [argument] = command.registeredArguments;
  const termOf = (each: Argument): string => {
    const name = each.name() + (each.variadic ? '...' : '');
    return each.required ? `<${name}>` : `[${name}]`;
  };
  return {
    name: command.name(),
    description: command.description(),
    flags: help
      .visibleOptions(command)
      .map((option) => ({
        names: [option.short, option.long].filter((name) => name !== undefined),
        value: option.required ? valueOf(/<.*>/.exec(option.flags)![0], option) : undefined,
        description: option.description,
      })),
    argument: argument && {
      ...valueOf(termOf(argument), argument),
      description: argument.description,
      repeats: argument.variadic,
    },
    examples: command.shown,
    commands: (command.commands as Command[]).map(usageOf),
  };
}
