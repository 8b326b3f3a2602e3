// `module _ : S = M` is there to have the compiler check all of `S`.
import { nodeOf } from '../program/index.ts';
import { Exposer } from './expose.ts';
import type { Basis, Request } from './model.ts';

export function holdChecked(basis: Basis): Request[] {
  const requests: Request[] = [];
  for (const file of basis.program.files) {
    const { pieces, modules } = file.facts;
    pieces.forEach(({ kind, fixed, module, derivedFrom }, i) => {
      const checked = kind === 'module' && fixed && derivedFrom === undefined ? modules[module] : undefined;
      if (checked?.kind !== 'constraint') return;
      const [gate, reason] = [nodeOf(file, i), { kind: 'checked', file: file.path } as const];
      new Exposer(basis, new Set(), (node) => requests.push({ node, gate, reason })).shape(
        basis.resolver.shape(file, checked.type),
      );
    });
  }
  return requests;
}
