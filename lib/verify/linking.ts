// A program whose libraries change must link, and run the same modules with effects in the same order.
import fs from 'node:fs';
import path from 'node:path';
import { readLinkedUnits } from '../cmt/index.ts';
import { dependenciesOf, modesOf, type Stanza } from '../dune/index.ts';
import { Does } from '../facts/index.ts';
import { disturbance, judgeEntries, unitDoes } from '../libraries/index.ts';
import type { Solution } from '../solve/index.ts';
import { describe } from './messages.ts';
import type { Scratch, Texts } from './scratch.ts';
import type { Retraction } from './trials.ts';

function programsOf(stanza: Stanza): string[] {
  const modes = modesOf(stanza);
  const ending = modes.includes('byte') && !modes.includes('exe') ? '.bc' : '.exe';
  return stanza.names.map((name) => path.posix.join(stanza.folder, name + ending));
}

interface Linked {
  readonly units: ReadonlyMap<string, readonly string[] | undefined>;
  readonly error: string | undefined;
}

async function link(scratch: Scratch, texts: Texts, programs: readonly string[]): Promise<Linked> {
  const { made, error } = await scratch.link(texts, programs);
  return {
    units: new Map([...made].map(([program, file]) => [program, readLinkedUnits(fs.readFileSync(file))])),
    error: error && describe(error),
  };
}

function difference(
  solution: Solution,
  stanza: Stanza,
  program: string,
  before: Linked,
  after: Linked,
): string | undefined {
  const [old, now] = [before.units.get(program), after.units.get(program)];
  if (!old)
    return `it cannot be checked, since ${program} does not link here${before.error ? `: ${before.error}` : ''}`;
  if (!now) return after.error ?? `${program} does not link`;
  const dependencies = dependenciesOf(solution.model.program.workspace);
  const does = (unit: string): number =>
    unitDoes(solution, dependencies.closure(dependencies.of(stanza)), unit);
  const [had, has] = [new Set(old), new Set(now)];
  const moved = [...old, ...now].find((unit) => had.has(unit) !== has.has(unit) && does(unit) & ~Does.read);
  if (moved) return `${program} would ${had.has(moved) ? 'lose' : 'gain'} ${moved}, which may have an effect`;
  const [first, second] = disturbance(old, now, does) ?? [];
  return first && `${program} would load ${second} before ${first}`;
}

/** `sources` has the edits to the code alone, and `all` those to the dune files too. */
export async function linkRetractions(
  scratch: Scratch,
  solution: Solution,
  sources: Texts,
  all: Texts,
  onBuild: () => void,
): Promise<Retraction[]> {
  const { relinked } = judgeEntries(solution);
  if (relinked.size === 0) return [];
  const programs = [...relinked.keys()].flatMap(programsOf);
  onBuild();
  const after = await link(scratch, all, programs);
  onBuild();
  const before = await link(scratch, sources, programs);
  return [...relinked].flatMap(([stanza, entries]): Retraction[] => {
    const message = programsOf(stanza)
      .map((program) => difference(solution, stanza, program, before, after))
      .find(Boolean);
    return message
      ? [[entries.map(({ node }) => node), { kind: 'failed', trial: 'the check of linking', message }]]
      : [];
  });
}
