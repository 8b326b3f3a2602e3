// The scripts that complete the command line in each shell.
import type { Flag, Usage, Value } from './usage.ts';

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const lines = (indent: number, texts: readonly string[], end = ''): string =>
  texts.map((text) => ' '.repeat(indent) + text).join(`${end}\n`);

function bash({ name, flags, commands }: Usage): string {
  const offer = ({ offers }: Partial<Value> = {}): string =>
    offers === undefined
      ? ':'
      : typeof offers === 'string'
        ? `kind=-${offers === 'files' ? 'f' : 'd'}`
        : `words=${quoted(offers.join(' '))}`;
  const namesOf = (all: readonly Flag[]): string[] => all.flatMap(({ names }) => names);
  const cases = commands.flatMap((command) => [
    ...command.flags.flatMap(({ names, value }) =>
      value ? `${names.map((flag) => `${command.name}/${flag}/*`).join(' | ')}) ${offer(value)} ;;` : [],
    ),
    `${command.name}/*/-) words=${quoted(namesOf(command.flags).join(' '))} ;;`,
    `${command.name}/*) ${offer(command.argument)} ;;`,
  ]);
  return `_dune_prune() {
  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]} command= words= kind= found
  ((COMP_CWORD > 1)) && command=\${COMP_WORDS[1]}
  # bash makes a word of the sign in --flag=value.
  if [[ $word == = ]]; then word=; elif [[ $before == = ]]; then before=\${COMP_WORDS[COMP_CWORD-2]}; fi
  case $command/$before/\${word:0:1} in
${lines(4, cases)}
    /*) words=${quoted([...commands.map((command) => command.name), ...namesOf(flags)].join(' '))} ;;
  esac
  [[ -z $kind ]] || compopt -o filenames 2>/dev/null
  COMPREPLY=()
  while IFS= read -r found; do COMPREPLY+=("$found"); done < <(compgen $kind -W "$words" -- "$word")
}
complete -F _dune_prune ${name}
`;
}

function zsh({ name, flags, commands }: Usage): string {
  const escaped = (text: string): string => text.replace(/[[\]:\\]/g, '\\$&');
  const action = ({ term, offers }: Value): string =>
    `:${escaped(term.slice(1, -1))}:${offers === undefined ? ' ' : offers === 'files' ? '_files' : offers === 'folders' ? '_files -/' : `(${offers.join(' ')})`}`;
  const specs = (all: readonly Flag[]): string[] =>
    all.flatMap(({ names, value, description }) =>
      names.map((flag) =>
        quoted(`*${flag}${value ? '=' : ''}[${escaped(description)}]${value ? action(value) : ''}`),
      ),
    );
  const cases = commands.map(({ name, flags, argument }) => {
    const last = argument ? [quoted((argument.repeats ? '*' : '') + action(argument))] : [];
    return `  ${name})\n    _arguments \\\n${lines(6, [...specs(flags), ...last], ' \\')} ;;`;
  });
  return `#compdef ${name}

local context state state_descr line
local -A opt_args
local -a names=(
${lines(
  2,
  commands.map((command) => quoted(`${command.name}:${command.description}`)),
)}
)
_arguments \\
${lines(2, [...specs(flags), "':command:{_describe command names}'", "'*::argument:->rest'"], ' \\')} && return
[[ $state == rest ]] || return
case $words[1] in
${cases.join('\n')}
esac
`;
}

function fish({ name, flags, commands }: Usage): string {
  const text = (words: string): string => `'${words.replace(/['\\]/g, '\\$&')}'`;
  const offer = ({ offers }: Value): string =>
    offers === undefined
      ? ''
      : offers === 'files'
        ? ' -F'
        : ` -a ${text(offers === 'folders' ? '(__fish_complete_directories)' : offers.join(' '))}`;
  const rule = (condition: string, rest: string): string =>
    `complete -c ${name} -n ${text(condition)}${rest}\n`;
  const ruleFor = (condition: string, { names, value, description }: Flag): string => {
    const spelt = names
      .map((flag) => flag.replace(/^--?/, (dashes) => (dashes === '-' ? '-s ' : '-l ')))
      .join(' ');
    return rule(
      condition,
      ` ${spelt}${value ? `${value.offers === 'files' ? ' -r' : ' -x'}${offer(value)}` : ''} -d ${text(description)}`,
    );
  };
  return [
    `complete -c ${name} -f\n`,
    ...flags.map((flag) => ruleFor('__fish_use_subcommand', flag)),
    ...commands.flatMap((command) => {
      const within = `__fish_seen_subcommand_from ${command.name}`;
      return [
        rule('__fish_use_subcommand', ` -a ${command.name} -d ${text(command.description)}`),
        ...(command.argument?.offers ? [rule(within, offer(command.argument))] : []),
        ...command.flags.map((flag) => ruleFor(within, flag)),
      ];
    }),
  ].join('');
}

export const completions = { bash, zsh, fish };
