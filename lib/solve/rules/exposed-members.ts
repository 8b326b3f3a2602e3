// Members of the types that comparison, hashing, Marshal, C or the garbage collector can see.
import type { Model, Observer } from '../../graph/index.ts';
import { Exposure, type Threat, threatsTo } from '../../ocaml/index.ts';
import { type File, membersOf, type NodeId, pieceIn } from '../../program/index.ts';
import { Exposures } from '../exposure.ts';
import type { KeepRule } from '../keep-rule.ts';
import { memberTypes } from '../member-types.ts';

type Reason =
  | { readonly kind: 'exposed'; readonly how: Threat; readonly by: Observer }
  | { readonly kind: 'watched'; readonly by: Observer };

/** Whether a field holds something that C code or a finaliser may depend on being alive. */
function watcherOf(model: Model, { exposed }: Exposures, file: File, field: NodeId): Observer | undefined {
  for (const path of model.program.pieceOf(field)!.types ?? []) {
    const { entry } = model.resolver.target(file, path);
    const seen = entry && exposed.get(entry.node);
    const isAbstract =
      entry?.file &&
      !model.program.pieceOf(entry.node)!.types &&
      membersOf(entry.file, pieceIn(entry.file, entry.node)).size === 0;
    const by = seen?.get(Exposure.collected) ?? (isAbstract ? seen?.get(Exposure.layout) : undefined);
    if (by) return by;
  }
  return undefined;
}

export const exposedMembers: KeepRule<Reason> = ({ model, live }) => {
  const exposures = new Exposures(model, live);
  return {
    *demands() {
      exposures.update();
      for (const { file, node, members } of memberTypes(model.program)) {
        if (!live.has(node)) continue;
        const exposed = exposures.exposed.get(node);
        for (const member of members) {
          if (live.has(member) || !live.has(model.program.parentOf(member))) continue;
          const { kind } = model.program.pieceOf(member)!;
          const how = threatsTo(kind).find((threat) => exposed?.has(Exposure[threat]));
          const watcher = !how && kind === 'field' ? watcherOf(model, exposures, file, member) : undefined;
          if (how) yield { node: member, reason: { kind: 'exposed', how, by: exposed!.get(Exposure[how])! } };
          else if (watcher) yield { node: member, reason: { kind: 'watched', by: watcher } };
        }
      }
    },
  };
};
