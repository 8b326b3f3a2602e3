// What the steps that built the graph asked to keep, such as the names in text.
import type { RequestReason } from '../../graph/index.ts';
import type { KeepRule } from '../keep-rule.ts';

export const requested: KeepRule<RequestReason> = ({ model, live }) => {
  let waiting = model.requests;
  return {
    *demands() {
      const due = waiting.filter(({ gate }) => live.has(gate));
      waiting = waiting.filter(({ gate }) => !live.has(gate));
      yield* due;
    },
  };
};
