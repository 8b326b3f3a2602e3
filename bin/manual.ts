// The manual page.
import type { Flag, Usage, Value } from './usage.ts';

/** Text that roff takes for no more than that. */
function plain(text: string): string {
  return text
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replaceAll("'", '\\(aq')
    .replaceAll('~', '\\(ti')
    .replace(/^\./, '\\&.');
}

const bold = (text: string): string => `\\fB${plain(text)}\\fR`;
const italic = (text: string): string => `\\fI${plain(text)}\\fR`;
const entry = (term: string, description: string): string[] => ['.TP', term, plain(description)];
const verbatim = (texts: readonly string[]): string[] => ['.RS 4', '.nf', ...texts.map(plain), '.fi', '.RE'];

const choicesOf = (value: Value | undefined): string =>
  typeof value?.offers === 'object' ? `: ${value.offers.join(', ')}` : '';

function flagEntry({ names, value, description }: Flag): string[] {
  return entry(
    names.map(bold).join(', ') + (value ? ` ${italic(value.term)}` : ''),
    description + choicesOf(value),
  );
}

/** A flag that more commands than this have is described once, apart. */
const MOST_REPEATS = 3;

export function manual({ name, description, flags, examples, commands }: Usage, version: string): string {
  const keyOf = (flag: Flag): string => JSON.stringify(flag);
  const takersOf = (flag: Flag): string[] =>
    commands.flatMap((command) => (command.flags.map(keyOf).includes(keyOf(flag)) ? command.name : []));
  const isShared = (flag: Flag): boolean => takersOf(flag).length > MOST_REPEATS;
  const groups = new Map<string, Map<string, Flag>>();
  for (const flag of commands.flatMap((command) => command.flags).filter(isShared)) {
    const takers = takersOf(flag).length === commands.length ? 'every command' : takersOf(flag).join(', ');
    groups.set(takers, (groups.get(takers) ?? new Map<string, Flag>()).set(keyOf(flag), flag));
  }
  const ofCommand = (command: Usage): string[] => {
    const { argument } = command;
    return [
      `.SS "${plain([command.name, '[options]', argument?.term ?? []].flat().join(' '))}"`,
      plain(command.description),
      ...(argument ? entry(italic(argument.term), argument.description + choicesOf(argument)) : []),
      ...command.flags.filter((flag) => !isShared(flag)).flatMap(flagEntry),
      '.PP',
      'For example:',
      ...verbatim(command.examples),
    ];
  };
  return `${[
    `.TH ${name.toUpperCase()} 1 "" "${name} ${version}"`,
    ...['.SH NAME', `${plain(name)} \\- ${plain(description.replace(/\.$/, ''))}`],
    ...['.SH SYNOPSIS', `${bold(name)} ${italic('command')} [${italic('options')}]`],
    ...['.SH DESCRIPTION', 'To start:', ...verbatim(examples), ...flags.flatMap(flagEntry)],
    ...['.SH COMMANDS', ...commands.flatMap(ofCommand)],
    '.SH SHARED OPTIONS',
    ...[...groups].flatMap(([takers, shared]) => [
      `.SS "For ${takers}"`,
      ...[...shared.values()].flatMap(flagEntry),
    ]),
    ...[
      '.SH EXIT STATUS',
      `0 on success, and 2 on an error. ${bold('check')} and ${bold('doctor')} exit with 1 when they find something.`,
    ],
    ...['.SH SEE ALSO', `${bold('dune')}(1), and the pages in the ${italic('docs')} folder of the package.`],
  ].join('\n')}\n`;
}
