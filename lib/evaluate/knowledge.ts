import { oncePer } from '../collections.ts';
import type { Model } from '../graph/index.ts';
import { Evaluator } from './evaluator.ts';
import { Judge } from './judge.ts';
import { Libraries } from './libraries.ts';
import { Looks } from './looks.ts';

/** What has been learnt of a program's code. It holds for every solution. */
interface Knowledge {
  readonly evaluator: Evaluator;
  /** Of the code as it stands. */
  readonly judge: Judge;
  readonly looks: Looks;
  readonly libraries: Libraries;
}

export const knowledgeOf = oncePer((model: Model): Knowledge => {
  const evaluator = new Evaluator(model);
  return {
    evaluator,
    judge: new Judge(evaluator),
    looks: new Looks(evaluator),
    libraries: new Libraries(evaluator),
  };
});
