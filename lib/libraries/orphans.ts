// The private libraries that go whole.
import { dependenciesOf, type Stanza } from '../dune/index.ts';
import { isDeadUnit, type Solution } from '../solve/index.ts';
import { judgeEntries } from './judge.ts';

/** Those of which nothing stays, and that no stanza lists any more but others of their kind. */
export function deadLibraries(solution: Solution): Stanza[] {
  const { program, onDemand } = solution.model;
  const empty = [...onDemand].filter((stanza) =>
    program
      .unitsIn(stanza)
      .every((unit) => unit.implementation?.isWrapper === true || isDeadUnit(solution, unit)),
  );
  if (empty.length === 0) return [];
  const dependencies = dependenciesOf(program.workspace);
  const listed = dependencies.linked(
    program.workspace.stanzas.flatMap((stanza) =>
      empty.includes(stanza) ? [] : { to: dependencies.of(stanza) },
    ),
    new Set(judgeEntries(solution).gone.map(({ sexp }) => sexp)),
  );
  return empty.filter((stanza) => !listed.includes(dependencies.of(stanza)));
}
