// Why a finding is what it is. `report/reasons.ts` has the words for each. They are stored as JSON.
import type { Remark } from '../facts/index.ts';
import type { EntryReason } from '../libraries/index.ts';
import type { KeepReason } from '../solve/index.ts';
import type { Tally } from './optionals.ts';

export type Reason =
  | KeepReason
  | EntryReason
  | { readonly kind: 'tests-only' | 'empty-file' | 'name-only' | 'uncalled' }
  | { readonly kind: 'unneeded-package' | 'idle-rewriter' | 'deprecated' | 'would-alert' | 'no-val' }
  | { readonly kind: 'remark'; readonly remark: Exclude<Remark['kind'], 'method' | 'send'> }
  | ({ readonly kind: 'given'; readonly how: 'always' | 'never' | 'often' | 'seldom' } & Tally)
  | { readonly kind: 'few-uses'; readonly count: number; readonly places: readonly string[] }
  | { readonly kind: 'opt-in'; readonly what: string; readonly since?: Reason }
  | { readonly kind: 'cited'; readonly name: string };
