// Which units refer to which.
import type { NodeId, Unit } from '../program/index.ts';

/** By the unit that refers and then the one that is referred to, the nodes that do it, in the order of adding. */
export type UnitReferences = ReadonlyMap<Unit, ReadonlyMap<Unit, readonly NodeId[]>>;

export class ReferenceList {
  readonly table = new Map<Unit, Map<Unit, NodeId[]>>();

  add(from: Unit, to: Unit | undefined, node: NodeId): void {
    if (!to || to === from) return;
    let targets = this.table.get(from);
    if (!targets) this.table.set(from, (targets = new Map<Unit, NodeId[]>()));
    const nodes = targets.get(to);
    if (!nodes) targets.set(to, [node]);
    else if (nodes[nodes.length - 1] !== node) nodes.push(node);
  }
}

export function joinReferences(...tables: readonly UnitReferences[]): UnitReferences {
  const joined = new ReferenceList();
  for (const [from, targets] of tables.flatMap((table) => [...table]))
    for (const [to, nodes] of targets) for (const node of nodes) joined.add(from, to, node);
  return joined.table;
}
