// Which units refer to which.
import type { NodeId, Unit } from '../program/index.ts';

/** By the unit that refers and then the one that is referred to, the nodes that do it, in the order of adding. */
export type UnitReferences<To = Unit> = ReadonlyMap<Unit, ReadonlyMap<To, readonly NodeId[]>>;

export class ReferenceList<To = Unit> {
  readonly table = new Map<Unit, Map<To, NodeId[]>>();

  add(from: Unit, to: To | undefined, node: NodeId): void {
    if (!to || Object.is(to, from)) return;
    let targets = this.table.get(from);
    if (!targets) this.table.set(from, (targets = new Map<To, NodeId[]>()));
    const nodes = targets.get(to);
    if (!nodes) targets.set(to, [node]);
    else if (nodes[nodes.length - 1] !== node) nodes.push(node);
  }
}

export function joinReferences<To>(...tables: readonly UnitReferences<To>[]): UnitReferences<To> {
  const joined = new ReferenceList<To>();
  for (const [from, targets] of tables.flatMap((table) => [...table]))
    for (const [to, nodes] of targets) for (const node of nodes) joined.add(from, to, node);
  return joined.table;
}
