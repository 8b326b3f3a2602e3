// What the constructors of common libraries do, where their code cannot show it: they recurse, or come with no `.cmt`.
// Each entry is by the source of ocaml-re 1.11, OCaml 5.0's Str, Fmt 0.10 and Cmdliner 1.3. An optional parameter counts.
import { behaviours, within, words } from './behaviour.ts';

export const libraryCalls = behaviours({
  _: [
    ...within('Re', 'compile str char seq alt rep rep1 opt set word whole_string longest shortest first'),
    ...within('Re', 'greedy non_greedy no_group nest case no_case'),
    ...within('Re.Str Str', 'quote regexp_string regexp_string_case_fold'),
    ...within('Re.Perl Re.Posix Re.Emacs', 'compile'),
    ...within('Cmdliner.Term', 'const ret'),
    'Cmdliner.Arg.value',
  ],
  '_ _': [
    ...within('Re', 'rg group'),
    ...within('Cmdliner.Term', 'app $ map product'),
    ...words('Cmdliner.Cmd.v Cmdliner.Arg.conv'),
  ],
  // A pattern may not parse, and only sets of characters can be combined.
  '_ : fails': [
    ...within('Re', 'compl inter'),
    ...within('Re.Str Str', 'regexp regexp_case_fold'),
    ...within('Cmdliner.Arg', 'flag flag_all'),
  ],
  '_ _ : fails': [
    'Re.diff',
    ...within('Re.Perl Re.Posix Re.Emacs', 're compile_pat'),
    ...within('Re.Pcre', 're regexp'),
    ...within('Cmdliner.Arg', 'vflag vflag_all'),
  ],
  '_ _ _ : fails': ['Re.repn'],
  // The number that `info` draws only orders the arguments, as they were made.
  '_ _ _ _ _ _ _': ['Cmdliner.Arg.info'],
  '_ _ _ _ _ _ _ _ _ _': ['Cmdliner.Cmd.info'],
  'f1 _ > called': ['Cmdliner.Arg.&'],

  // A printer does nothing until it has its formatter and its value.
  '_ _ : anything': ['Fmt.to_to_string'],
  '_ _ _ : anything': within('Fmt', 'any of_to_string hbox parens brackets braces sps'),
  '_ _ _ _ : anything': within(
    'Fmt',
    'using const append ++ concat box vbox hvbox hovbox option result styled quote list array seq record',
  ),
  '_ _ _ _ _ : anything': within('Fmt', 'iter pair'),
});
