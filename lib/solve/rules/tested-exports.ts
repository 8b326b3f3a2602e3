// A release build drops inline tests. What only they use is then unused, unless it is exported.

import { fieldAtoms } from '../../dune/index.ts';
import { inlineTests } from '../../graph/index.ts';
import { type NodeId, nodeOf } from '../../program/index.ts';
import type { KeepRule } from '../keep-rule.ts';
import { localUsers } from '../usage.ts';

interface Reason {
  readonly kind: 'tested-export';
}

export const testedExports: KeepRule<Reason> = ({ model, live }) => {
  const { program, matches } = model;
  // dune's own flags for a release leave the warning off.
  const candidates = program.files
    .filter(
      ({ unit, facts }) =>
        !facts.isInterface &&
        unit.stanza.inlineTests &&
        fieldAtoms(unit.stanza.sexp, 'flags').some((flag) => /^-w/.test(flag)),
    )
    .flatMap((file) => {
      const tests = new Set(inlineTests(file));
      const isInTest = (node: NodeId): boolean =>
        node !== file.base && (tests.has(node) || isInTest(program.parentOf(node)));
      return file.facts.pieces.flatMap(({ kind }, i) => {
        const users =
          kind === 'value' && tests.size > 0
            ? localUsers(model, nodeOf(file, i)).filter((user) => live.has(user))
            : [];
        return users.length > 0 && users.every(isInTest) ? nodeOf(file, i) : [];
      });
    });
  return {
    *demands() {
      for (const node of candidates) {
        const exports = (matches.requirers.get(node) ?? []).filter(({ gate }) => live.has(gate));
        if (exports.length > 0 && !exports.some((each) => live.has(each.node)))
          yield { node: exports[0]!.node, reason: { kind: 'tested-export' } };
      }
    },
  };
};
