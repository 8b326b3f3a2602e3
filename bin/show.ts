import { isWithin } from '../lib/dune/index.ts';
import { type FormatName, formats, noteAbout } from '../lib/report/index.ts';
import { openSubject, reportProject } from './analysis.ts';
import { type Flags, sourcePath } from './project.ts';

export interface ShowFlags extends Flags {
  readonly format: FormatName;
}

export async function show(typed: readonly string[], flags: ShowFlags): Promise<void> {
  const project = await openSubject(flags);
  const paths = typed.map((each) => sourcePath(project.workspace, each));
  const report = await reportProject(project, flags);
  const isAsked = (file: string): boolean =>
    paths.length === 0 || paths.some((place) => isWithin(file, place));
  const findings = report.findings.filter(({ file, others }) => isAsked(file) || others?.some(isAsked));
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
