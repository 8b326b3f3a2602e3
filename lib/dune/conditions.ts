// The conditions of `enabled_if`.
import type { BuildContext } from './root.ts';
import { head, type Sexp, tail } from './sexp.ts';
import { compilerSetting, isOnPath } from './toolchain.ts';

export interface Machine {
  readonly context: BuildContext;
  readonly hasLibrary: (name: string) => boolean;
}

/** Only some compilers print these flags. For the others dune makes them false. */
const OFF_UNLESS_SAID = /^(ox|parameterised_modules|spacetime|profiling|windows_unicode)$/;

function variable(text: string, { context, hasLibrary }: Machine): string | undefined {
  const [, name = '', argument = ''] = /^([^:]*):?(.*)$/s.exec(text)!;
  switch (name) {
    case 'profile':
      return context.profile;
    case 'context_name':
      return context.name;
    case 'ocaml_version':
      return compilerSetting('version');
    case 'arch_sixtyfour':
      return String(compilerSetting('word_size') === '64');
    case 'ocaml-config':
      return compilerSetting(argument) ?? (OFF_UNLESS_SAID.test(argument) ? 'false' : undefined);
    case 'lib-available':
      return String(hasLibrary(argument));
    case 'bin-available':
      return String(isOnPath(argument));
    case 'env':
      return process.env[argument.split('=')[0]!] ?? argument.replace(/^[^=]*=?/, '');
    default:
      return compilerSetting(name);
  }
}

function expand(sexp: Sexp | undefined, machine: Machine): string | undefined {
  let known = true;
  const text = sexp?.text?.replace(/%\{([^}]*)\}/g, (_, name: string) => {
    const value = variable(name, machine);
    known &&= value !== undefined;
    return value ?? '';
  });
  return known ? text : undefined;
}

/** Whether a condition holds; `undefined` when only a build could tell. Comparisons are of strings, as in dune. */
export function holds(condition: Sexp, machine: Machine): boolean | undefined {
  const operator = head(condition);
  if (operator === undefined) return { true: true, false: false }[expand(condition, machine) ?? ''];
  if (['and', 'or', 'not'].includes(operator)) {
    const parts = tail(condition).map((part) => holds(part, machine));
    if (parts.includes(operator !== 'and')) return operator === 'or';
    return parts.includes(undefined) ? undefined : operator !== 'or';
  }
  const [a, b] = tail(condition).map((part) => expand(part, machine));
  if (a === undefined || b === undefined) return undefined;
  return { '=': a === b, '<>': a !== b, '<': a < b, '>': a > b, '<=': a <= b, '>=': a >= b }[operator];
}
