// Lets the compiler judge a plan: repairs what the edits orphaned, and retracts what does not compile or
// changes the meaning of what stays.
import path from 'node:path';
import { type Change, type Repair, rewrite, rewriteDuneFiles } from '../codemod/index.ts';
import { PruneError } from '../error.ts';
import type { Finding, Plan } from '../findings/index.ts';
import { isAboutUnused, isUnrelatedToRemovals } from '../ocaml/index.ts';
import { type NodeId, Program } from '../program/index.ts';
import type { OverrideReason, Overrides, Solution } from '../solve/index.ts';
import { lineOf, readable } from '../source/index.ts';
import { Blame } from './blame.ts';
import { linkRetractions } from './linking.ts';
import { alterations } from './meaning.ts';
import { type Complaint, describe } from './messages.ts';
import { Scratch, type Texts } from './scratch.ts';
import { Trials } from './trials.ts';

/** What the compiler had to add to a plan. With the same sources it gives the same changes again. */
export interface Verdict {
  readonly kept: readonly (readonly [node: NodeId, reason: OverrideReason])[];
  readonly dropped: readonly NodeId[];
  readonly repairs: readonly Repair[];
  /** Why the dead files cannot be deleted, when that was asked. */
  readonly undeletable?: string;
  readonly builds: number;
}

/** Each build that fails retracts something, so only a plan with very many separate faults gets this far. */
const MAX_BUILDS = 20;
/** Narrowing a failure leaves these for verifying the plan that it ends with. */
const RESERVED_BUILDS = 5;

export interface Verification {
  readonly program: Program;
  /** The build context that holds the typed trees of the sources as they are. */
  readonly contextFolder: string;
  readonly state: string;
  readonly planFor: (overrides: Overrides) => Plan;
  /** `mend` also removes the unused code that the compiler warns about already. `allow` lets new such warnings be. */
  readonly unused?: 'mend' | 'allow';
  /** The further changes that delete a plan's dead files. */
  readonly deletions?: (plan: Plan) => Texts;
  readonly onBuild: (count: number) => void;
}

export function overridesOf({ kept, dropped }: Pick<Verdict, 'kept' | 'dropped'>): Overrides {
  return { kept: new Map(kept), dropped: new Set(dropped) };
}

function codeOf(changes: ReadonlyMap<string, Change>): Map<string, string> {
  return new Map([...changes].map(([file, { edited }]) => [file, edited.text]));
}

/** All the files that a solution changes, given its changes to the code. */
export function textsOf(solution: Solution, changes = rewrite(solution, [])): Map<string, string> {
  return new Map([...codeOf(changes), ...rewriteDuneFiles(solution)]);
}

export async function verify({
  program,
  contextFolder,
  state,
  planFor,
  unused,
  deletions,
  onBuild,
}: Verification): Promise<Verdict> {
  const verdict = {
    kept: [] as [NodeId, OverrideReason][],
    dropped: [] as NodeId[],
    repairs: [] as Repair[],
  };
  const scratch = new Scratch(path.join(state, 'scratch'), program);
  const announce = (): void => onBuild(scratch.builds + 1);
  const build = (texts: Texts): Promise<Complaint[]> => {
    announce();
    return scratch.build(texts);
  };
  const trials = new Trials(scratch, announce);
  const cleanUp = (): void => scratch.remove();
  /** The warnings of the sources as they are. It costs a build, so it waits until a warning is in doubt. */
  let existing: Set<string> | undefined;
  const learnExisting = async (plan: Plan): Promise<Set<string>> => {
    const complaints = await build(new Map());
    const error = complaints.find(({ warning }) => warning === undefined);
    if (error)
      throw new PruneError(
        `A copy of the sources does not build, even with nothing removed: ${describe(error)}`,
      );
    const blame = new Blame(plan, new Map());
    return new Set(complaints.map((complaint) => blame.key(complaint)));
  };

  const retract = (nodes: readonly NodeId[], reason: OverrideReason): void => {
    for (const node of nodes) verdict.kept.push([node, reason]);
    // What was repaired may be in use again, so the compiler is asked anew.
    [verdict.dropped, verdict.repairs] = [[], []];
  };
  const matters = (complaint: Complaint): boolean =>
    !isUnrelatedToRemovals(complaint) && !(unused === 'allow' && isAboutUnused(complaint));
  const conclude = async (plan: Plan, texts: Texts): Promise<Verdict> => {
    const further = deletions?.(plan);
    const complaints = further?.size ? await build(new Map([...texts, ...further])) : [];
    const error = complaints.find(({ warning }) => warning === undefined);
    scratch.keep();
    return { ...verdict, undeletable: error && describe(error), builds: scratch.builds };
  };

  process.on('exit', cleanUp);
  try {
    while (scratch.builds < MAX_BUILDS) {
      const plan = planFor(overridesOf(verdict));
      const changes = rewrite(plan.solution, verdict.repairs);
      const blame = new Blame(plan, changes);
      const texts = textsOf(plan.solution, changes);
      const complaints = (await build(texts)).filter(matters);
      const errors = complaints.filter(({ warning }) => warning === undefined);
      const altered =
        errors.length > 0
          ? []
          : await alterations(plan.solution, changes, contextFolder, scratch.contextFolder);
      for (const alteration of altered) {
        const { file, offset, name } = alteration;
        const line = lineOf(file.origin!.source.position(offset));
        retract(blame.behind(alteration), {
          kind: 'altered',
          file: file.path,
          line,
          name: name && readable(name),
        });
      }
      if (altered.length > 0) continue;
      // An error in a copy that holds no edit is the project's own, and learning the warnings reports it.
      if (errors.length === 0 ? complaints.length > 0 : texts.size === 0)
        existing ??= await learnExisting(plan);
      const isNew = (complaint: Complaint): boolean => !existing!.has(blame.key(complaint));
      const faults =
        errors.length > 0
          ? errors
          : complaints.filter(
              (complaint) => isNew(complaint) || (unused === 'mend' && isAboutUnused(complaint)),
            );
      const before = JSON.stringify(verdict);
      for (const fault of faults) {
        const [orphan, repair] = [blame.orphan(fault), blame.repair(fault)];
        if (orphan !== undefined && !verdict.dropped.includes(orphan)) verdict.dropped.push(orphan);
        else if (
          repair &&
          !verdict.repairs.some((other) => other.path === repair.path && other.start === repair.start)
        )
          verdict.repairs.push(repair);
        else if (fault.warning === undefined || isNew(fault)) {
          const suspects = blame.suspects(fault);
          if (suspects.length === 0)
            throw new PruneError(
              `The edited sources do not compile, and no removal explains it: ${describe(fault)}`,
            );
          retract(suspects, { kind: 'retracted', message: describe(fault) });
        }
      }
      if (JSON.stringify(verdict) !== before) continue;
      const textsKeeping = (findings: readonly Finding[]): Texts => {
        if (findings.length === 0) return texts;
        const kept = findings.flatMap(({ nodes }) =>
          nodes.map((node) => [node, { kind: 'retracted', message: '' }] as const),
        );
        return textsOf(planFor(overridesOf({ kept: [...verdict.kept, ...kept], dropped: [] })).solution);
      };
      const spare = (): number => MAX_BUILDS - RESERVED_BUILDS - scratch.builds;
      const retractions = await linkRetractions(scratch, plan.solution, codeOf(changes), texts, announce);
      if (retractions.length === 0)
        retractions.push(...(await trials.retractions({ plan, changes, textsKeeping, spare })));
      if (retractions.length === 0) return await conclude(plan, texts);
      for (const [nodes, reason] of retractions) retract(nodes, reason);
    }
    throw new PruneError(
      `The plan still did not compile after ${MAX_BUILDS} builds, so nothing is offered. Please report this.`,
    );
  } catch (error) {
    cleanUp();
    throw error;
  } finally {
    process.off('exit', cleanUp);
  }
}
