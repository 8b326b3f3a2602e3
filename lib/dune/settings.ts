import fs from 'node:fs';
import path from 'node:path';
import { didYouMean, nearest } from '../source/index.ts';
import { readSexps } from './root.ts';
import { fault, head, type Sexp, tail } from './sexp.ts';

/** The kinds of finding that are removed unless the settings list others. */
const USUAL_KINDS: readonly string[] = [
  ...['value', 'external', 'type', 'exception', 'extension', 'constructor', 'field', 'mutable'],
  ...['module', 'module_type', 'class', 'include', 'open', 'local', 'file'],
];
/** These are removed only when asked for, so that an upgrade turns no check red. */
export const OPT_IN_KINDS = ['parameter', 'optional', 'argument', 'method', 'handler', 'library'] as const;
const KINDS = [...USUAL_KINDS, ...OPT_IN_KINDS];

const STYLE_CHECKS = ['unit_pattern', 'let_unit', 'let_return', 'optional_in_argument'] as const;

export interface Advice {
  /** Report values that are used at most this many times. */
  readonly usedAtMost?: number;
  /** Report optional arguments that at least, or at most, this share of calls gives. */
  readonly givenAtLeast?: number;
  readonly givenAtMost?: number;
  readonly style: readonly string[];
}

export interface Settings {
  /** Nobody outside uses the public libraries that the workspace itself uses, or those that are named. */
  readonly closedWorld: boolean;
  readonly closed: readonly string[];
  /** The aliases that must not newly fail in the scratch copy, without their `@`. */
  readonly verify: readonly string[];
  readonly keep: readonly string[];
  readonly readOnly: readonly string[];
  readonly skip: readonly string[];
  /** The kinds that are listed. Ask `removesKind`. */
  readonly kinds?: readonly string[];
  /** Patterns for the functions that the user vouches for. */
  readonly pure: readonly string[];
  /** Checkouts outside the workspace, from the root of the project. */
  readonly users: readonly string[];
  /** The unused exports of closed libraries are marked, and not removed. */
  readonly deprecate: boolean;
  readonly advice: Advice;
}

const defaults: Settings = {
  closedWorld: false,
  closed: [],
  verify: [],
  keep: [],
  pure: [],
  readOnly: [],
  skip: [],
  users: [],
  deprecate: false,
  advice: { style: [] },
};

function words(setting: Sexp): string[] {
  return tail(setting).map((item) => {
    if (item.text === undefined)
      throw fault(item, `${head(setting)} takes names, not a list. Quote a name that has parentheses.`);
    return item.text;
  });
}

function choice(item: Sexp, word: string | undefined, what: string, choices: readonly string[]): string {
  if (word !== undefined && choices.includes(word)) return word;
  const hint = didYouMean(nearest(word ?? '', choices)) || ` The choices are ${choices.join(', ')}.`;
  throw fault(item, `unknown ${what} ${word ?? '()'}.${hint}`);
}

function quantity(option: Sexp, isShare: boolean): number {
  const [text = '', ...extra] = words(option);
  const value = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  const isValid = isShare ? /^[\d.]+%?$/.test(text) && value <= 1 : /^\d+$/.test(text);
  if (isValid && extra.length === 0) return value;
  throw fault(
    option,
    `${head(option)} takes ${isShare ? 'one share, such as 0.8 or 80%' : 'one whole number'}.`,
  );
}

function withAdvice(advice: Advice, option: Sexp): Advice {
  const choices = ['used_at_most', 'given_at_least', 'given_at_most', 'style', ...STYLE_CHECKS];
  const name = choice(option, option.text ?? head(option), 'advice', choices);
  const call = option.items ? option : { ...option, items: [option] };
  if (name === 'used_at_most') return { ...advice, usedAtMost: quantity(call, false) };
  if (name === 'given_at_least') return { ...advice, givenAtLeast: quantity(call, true) };
  if (name === 'given_at_most') return { ...advice, givenAtMost: quantity(call, true) };
  return { ...advice, style: [...advice.style, ...(name === 'style' ? STYLE_CHECKS : [name])] };
}

function globs(setting: Sexp): string[] {
  return words(setting).map((glob, i) => {
    const clean = glob.replaceAll('\\', '/').replace(/^(\.\/)+|\/+$/g, '');
    if (clean === '' || /^(\/|[A-Za-z]:|\.\.(\/|$))/.test(clean)) {
      throw fault(tail(setting)[i]!, `${glob} is not a path from the root of the workspace.`);
    }
    return clean;
  });
}

function aliases(setting: Sexp): string[] {
  if (tail(setting).length === 0) throw fault(setting, 'verify takes at least one alias, such as @runtest.');
  return words(setting).map((word, i) => {
    const alias = word.replace(/^@/, '');
    if (/^@?$|^@?(\/|\.\.\/)|(^@?|\/)prune(-report)?$/.test(alias))
      throw fault(
        tail(setting)[i]!,
        `${word} is not an alias that can be verified. Name one such as @runtest.`,
      );
    return alias;
  });
}

/** The settings after one more. Lists add up. */
export function withSetting(settings: Settings, setting: Sexp): Settings {
  if (!setting.items) throw fault(setting, `a setting is a list, such as (${setting.text}).`);
  const names = [
    'closed_world',
    'keep',
    'read_only',
    'skip',
    'kinds',
    'advice',
    'verify',
    'pure',
    'users',
    'deprecate',
  ];
  switch (choice(setting, head(setting), 'setting', names)) {
    case 'closed_world':
      return {
        ...settings,
        closedWorld: settings.closedWorld || words(setting).length === 0,
        closed: [...settings.closed, ...words(setting)],
      };
    case 'verify':
      return { ...settings, verify: [...settings.verify, ...aliases(setting)] };
    case 'keep':
      return { ...settings, keep: [...settings.keep, ...words(setting)] };
    case 'users':
      if (tail(setting).length === 0) throw fault(setting, 'users takes at least one folder.');
      return { ...settings, users: [...settings.users, ...words(setting)] };
    case 'deprecate':
      if (tail(setting).length > 0) throw fault(setting, 'deprecate takes nothing.');
      return { ...settings, deprecate: true };
    case 'pure':
      return { ...settings, pure: [...settings.pure, ...words(setting)] };
    case 'read_only':
      return { ...settings, readOnly: [...settings.readOnly, ...globs(setting)] };
    case 'skip':
      return { ...settings, skip: [...settings.skip, ...globs(setting)] };
    case 'kinds': {
      const singular = (word: string): string =>
        KINDS.find((kind) => [`${kind}s`, `${kind}es`, kind.replace(/y$/, 'ies')].includes(word)) ?? word;
      const kinds = words(setting).map((word, i) =>
        choice(tail(setting)[i]!, singular(word), 'kind', [...KINDS, 'all']),
      );
      if (kinds.length === 0) throw fault(setting, 'kinds takes at least one kind, such as value.');
      return { ...settings, kinds: [...(settings.kinds ?? []), ...kinds] };
    }
    default:
      return { ...settings, advice: tail(setting).reduce(withAdvice, settings.advice) };
  }
}

export function removesKind({ kinds = USUAL_KINDS }: Settings, kind: string): boolean {
  return kinds.includes(kind) || kinds.includes('all');
}

export function settingsFile(folder: string): string {
  return path.posix.join(folder, 'config.sexp');
}

/** The settings in a folder's `config.sexp`, if it has one. */
export function readSettings(root: string, folder: string): Settings {
  const file = settingsFile(folder);
  return fs.existsSync(path.join(root, file))
    ? readSexps(root, file).reduce(withSetting, defaults)
    : defaults;
}
