// Which parameters go, and whether it is the plan that left them unused.
import { append, oncePer } from '../collections.ts';
import type { Model, Slot } from '../graph/index.ts';
import { type NodeId, nodeOf, pieceIn, variablesOf } from '../program/index.ts';
import { Dwindling } from './dwindling.ts';
import type { Liveness } from './liveness.ts';
import { localUsers } from './usage.ts';

const deadSlots = oncePer((model: Model) =>
  oncePer(
    (live: Liveness) => new Dwindling([...model.parameters.slots.values()], ({ node }) => !live.has(node)),
  ),
);

/** The parameters that go from functions that stay. */
export function goingSlots(model: Model, live: Liveness): Slot[] {
  return deadSlots(model)(live)
    .remaining()
    .filter(({ node }) => live.has(model.program.parentOf(node)));
}

/** Of those, the ones that some other removal left unused. The rest are only handed on, or never given. */
export function orphanedSlots(model: Model, live: Liveness): Set<Slot> {
  const { program, parameters } = model;
  const going = goingSlots(model, live);
  const orphaned = new Set<Slot>();
  const followers = new Map<Slot, Slot[]>();
  for (const slot of going) {
    const { file, parameter } = slot;
    if (parameter.fallback !== undefined && live.has(nodeOf(file, parameter.fallback))) continue;
    const dependents = (parameter.dependents ?? []).map((piece) => nodeOf(file, piece));
    const variablesIn = (node: NodeId): NodeId[] =>
      variablesOf(file, pieceIn(file, node)).map((piece) => nodeOf(file, piece));
    const variables = new Set(variablesIn(nodeOf(file, parameter.fallback ?? parameter.piece!)));
    let isNeverGiven = false;
    for (const variable of variables) {
      for (let user of localUsers(model, variable)) {
        while (!live.has(program.parentOf(user))) user = program.parentOf(user);
        const receiver = parameters.receivers.get(user);
        const inner = /^(binding|default)$/.test(program.pieceOf(user)!.kind) ? variablesIn(user) : [];
        if (dependents.includes(user) && !live.has(slot.given)) isNeverGiven = true;
        else if (receiver) append(followers, receiver, slot);
        else if (inner.some((each) => localUsers(model, each).length > 0))
          for (const each of inner) variables.add(each);
        else orphaned.add(slot);
      }
    }
    if (isNeverGiven) orphaned.delete(slot);
  }
  for (const slot of orphaned)
    for (const other of [...slot.twins, ...(followers.get(slot) ?? [])]) orphaned.add(other);
  return orphaned;
}
