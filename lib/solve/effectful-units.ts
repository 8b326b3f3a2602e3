import { FILE } from '../facts/index.ts';
import type { Model } from '../graph/index.ts';
import type { Unit } from '../program/index.ts';

/** The units that may do something when they are loaded. */
export function effectfulUnits({ program, effectful, textUsers }: Model): ReadonlySet<Unit> {
  const units = new Set(textUsers.varying);
  for (const node of effectful)
    if (program.pieceOf(node)!.parent === FILE) units.add(program.fileOf(node)!.unit);
  return units;
}
