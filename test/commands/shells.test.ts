// Completion, in the shells themselves, and the manual page.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Project, succeeds } from '../project.ts';

const project = new Project({ 'site/notes.txt': '', 'sibling.ml': '' });

/** Each prints what a shell offers for the line in $LINE, one word on a line. */
const drivers = {
  bash: `eval "$(dune-prune completion bash)"
read -ra COMP_WORDS <<<"\${LINE//=/ = }"; [[ $LINE == *' ' ]] && COMP_WORDS+=('')
COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _dune_prune; printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: `dune-prune completion fish | source; complete -C "$LINE" | cut -f1 | sed 's/.*=//'`,
  // zsh completes only at a terminal, where Ctrl-X * puts all that it offers on the line.
  zsh: `mkdir -p ../functions; dune-prune completion zsh > ../functions/_dune-prune
zmodload zsh/zpty; zpty z zsh -f
zpty -w z 'fpath=(../functions $fpath); autoload compinit; compinit -u -D'
zpty -w z "zle -C all complete-word _generic; zstyle ':completion:all:*' completer _all_matches _complete"
zpty -w z "zstyle ':completion:all:*' insert true; bindkey '^X*' all"
zpty -w z 'dune-prune() { print -l -- $@ > ../words; exit }'
zpty -w z "$LINE"$'\\C-x*'; zpty -r z > /dev/null
typed=(\${=LINE}); tail -n +$(( $#typed - 1 + \${#\${(M)LINE% }} )) ../words | sed 's/^--[a-z]*=\\(.\\)/\\1/'`,
};

for (const [shell, driver] of Object.entries(drivers)) {
  (succeeds(`command -v ${shell}`) ? test : test.skip)(
    `${shell} completes commands, flags and their values`,
    () => {
      project.write({ '../driver': `${driver}\n` });
      for (const [line, expected] of [
        ['c', 'check clean completion'],
        ['clean --d', '--delete-files --deprecate --dir --dry-run'],
        ['init --d', '--dir --dynamic'],
        ['show --format s', 'sarif sexp'],
        ['check --format=s', 'sarif sexp'],
        ['show --root si', 'site'],
        ['show si', 'sibling.ml site'],
        ['completion ', 'bash fish zsh'],
      ]) {
        const { stdout } = project.ok(`${shell} ../driver`, {
          LINE: `dune-prune ${line}`,
          HOME: project.path('..'),
        });
        const offered = stdout
          .trim()
          .split('\n')
          .map((word) => word.replace(/[/=]$/, ''));
        assert.is([...new Set(offered)].sort().join(' '), expected, line);
      }
    },
  );
}

test('the manual has every command and every flag of the help', () => {
  const page = project.ok('dune-prune manual').stdout.replaceAll('\\-', '-');
  const commands = project.ok('dune-prune --help').stdout.match(/(?<=^ {2})(?!dune-|help)[a-z]+/gm);
  assert.ok(commands.length >= 9);
  for (const command of commands) {
    assert.match(page, `.SS "${command} [options]`);
    for (const flag of project
      .ok(`dune-prune ${command} --help`)
      .stdout.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm))
      assert.match(page, `\\fB${flag}\\fR`);
  }
});

(succeeds('command -v mandoc') ? test : test.skip)('mandoc finds no fault in it', () => {
  const { output } = project.run('dune-prune manual | mandoc -T lint -W warning');
  // It has no date, so that the same version always gives the same page.
  assert.is(output.replace(/.*missing date.*\n/, ''), '');
});

test.run();
