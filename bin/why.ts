import { chainTo, entryName, mentionersOf, type Plan, type Step, stepOf } from '../lib/findings/index.ts';
import { Level, type LibraryEntry } from '../lib/graph/index.ts';
import { Needs } from '../lib/libraries/index.ts';
import { filesOf, type NodeId } from '../lib/program/index.ts';
import { causeText, printable, reasonText } from '../lib/report/index.ts';
import { analyseProject, openSubject } from './analysis.ts';
import { lookUp, type Named } from './names.ts';
import type { Flags } from './project.ts';

const nameOf = ({ name, isTopLevel }: Step): string => (isTopLevel ? `top-level code of ${name}` : name);
const place = ({ file, line }: Step): string => `File "${file}", line ${line}:`;

function explanation({ solution, findings }: Plan, name: string, nodes: readonly NodeId[]): string[] {
  const { live } = solution;
  const finding = findings.find((each) => each.nodes.some((node) => nodes.includes(node)));
  const [alive] = nodes.filter((node) => live.has(node)).sort((a, b) => live.levels[a]! - live.levels[b]!);
  if (alive === undefined) {
    const mentioners = mentionersOf(solution, nodes).filter((step) => nameOf(step) !== name);
    const { program } = solution.model;
    const files = program.units.filter(({ node }) => nodes.includes(node)).flatMap(filesOf);
    const where = [...nodes, ...files.map(({ base }) => base)]
      .filter((node) => program.fileOf(node))
      .map((node) => `  ${place(stepOf(solution, node))} declared here`);
    const who =
      mentioners.length > 0
        ? [
            'Only dead code mentions it:',
            ...mentioners.map((step) => `  ${place(step)} ${step.isArm ? 'an arm in ' : ''}${nameOf(step)}`),
          ]
        : ['Nothing mentions it.'];
    return [
      `${name} is dead${finding?.reason ? `, but ${reasonText(finding.reason)}` : ''}.`,
      ...where,
      ...who,
    ];
  }
  const found = chainTo(solution, alive);
  const [steps, why] = [found.steps, causeText(found)];
  const state =
    live.levels[alive] === Level.kept
      ? found.kept?.kind === 'outside'
        ? 'is used only outside the workspace'
        : 'is dead, but kept'
      : live.levels[alive] === Level.tests
        ? 'is used only by tests'
        : 'is alive';
  const chain = steps.map(
    (step, i) => `  ${place(step)} ${i === 0 ? `${nameOf(step)} ${why}` : `which uses ${nameOf(step)}`}`,
  );
  const exported =
    finding?.action === 'unexport'
      ? ['Nothing outside its module uses it, so it can leave the interface.']
      : [];
  return [`${name} ${state}.`, ...(chain.length > 0 ? chain : [`  It ${why}.`]), ...exported];
}

function entryExplanation({ solution, findings }: Plan, entry: LibraryEntry): string {
  const { stanza, sexp, library, node } = entry;
  const start = `File "${sexp.file}", line ${sexp.line}: ${entryName(entry)}`;
  const finding = findings.find(({ nodes }) => nodes.includes(node));
  if (finding) return `${start} is unused${finding.reason ? `, but ${reasonText(finding.reason)}` : ''}.`;
  const user = new Needs(solution).firstUser(stanza, library);
  return `${start} is used by ${user?.path ?? "the stanza's flags, or its C code or externals"}.`;
}

export function explain(plan: Plan, named: Named): string {
  const lines = named.entries
    ? named.entries.map((entry) => entryExplanation(plan, entry))
    : explanation(plan, named.name, named.nodes);
  return printable(lines.join('\n'));
}

export async function why(typed: string, flags: Flags): Promise<void> {
  const project = await openSubject(flags);
  const find = lookUp(project.workspace, typed);
  const { model, plan } = await analyseProject(project, flags, { withBaseline: false });
  console.log(explain(plan, find(model)));
}
