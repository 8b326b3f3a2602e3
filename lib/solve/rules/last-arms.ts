// A match that stays needs an arm.
import { memberNode, referencesIn } from '../../graph/index.ts';
import type { KeepRule } from '../keep-rule.ts';

interface Reason {
  readonly kind: 'last-arm';
  readonly file: string;
}

export const lastArms: KeepRule<Reason> = ({ model, arms }) => ({
  *demands() {
    for (const [file, choice] of arms.emptied()) {
      for (const reference of choice.arms.flatMap(({ pattern }) => referencesIn(pattern)))
        yield { node: memberNode(model, file, reference), reason: { kind: 'last-arm', file: file.path } };
    }
  },
});
