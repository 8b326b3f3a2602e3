import { isWithin } from '../lib/dune/index.ts';
import { reportOn } from '../lib/pipeline/index.ts';
import { type FormatName, formats, noteAbout } from '../lib/report/index.ts';
import { analyseProject, openSubject } from './analysis.ts';
import { type Flags, sourcePath } from './project.ts';

export interface ShowFlags extends Flags {
  readonly format: FormatName;
}

export async function show(typed: readonly string[], flags: ShowFlags): Promise<void> {
  const project = await openSubject(flags);
  const paths = typed.map((each) => sourcePath(project.workspace, each));
  const analysis = await analyseProject(project, flags, { withBaseline: false });
  const report = reportOn(analysis, analysis.plan);
  const isAsked = (file: string): boolean =>
    paths.length === 0 || paths.some((place) => isWithin(file, place));
  // A finding stands at its declaration in the interface, and is also about the implementation.
  const findings = report.findings.filter(
    ({ file, nodes }) =>
      isAsked(file) || nodes.some((node) => isAsked(analysis.model.program.fileOf(node)?.path ?? file)),
  );
  const stanzas = report.stanzas
    .filter(({ analysed }) => paths.length === 0 || analysed.some(isAsked))
    .map((stanza) => ({
      ...stanza,
      analysed: stanza.analysed.filter(isAsked),
      text: stanza.text.filter(isAsked),
    }));
  const notes = paths.length === 0 ? report.notes : report.notes.flatMap((note) => noteAbout(note, isAsked));
  process.stdout.write(
    formats[flags.format]({ ...report, findings, stanzas, notes, text: report.text.filter(isAsked) }),
  );
}
