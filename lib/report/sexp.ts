import { quote } from '../dune/sexp.ts';
import type { Finding } from '../graph/findings.ts';
import { FORMAT_VERSION, type Report, type StanzaReport } from './report.ts';

function block(name: string, rows: readonly string[]): string {
  return `(${name}${rows.map((row) => `\n ${row}`).join('')})\n`;
}

function findingRow({ kind, name, file, line, action, reason }: Finding): string {
  const why = reason === undefined ? '' : ` (reason ${quote(reason)})`;
  return `((kind ${kind}) (name ${quote(name)}) (file ${quote(file)}) (line ${line}) (action ${action})${why})`;
}

/** The report of one stanza, or of the whole workspace. */
export function sexpReport(report: Omit<Report, 'source'>, stanza?: StanzaReport): string {
  const findings = report.findings.filter((finding) => !stanza || finding.stanza === stanza.id);
  const analysed = stanza?.analysed ?? [...new Set(report.stanzas.flatMap((each) => each.analysed))].sort();
  return [
    `(version ${FORMAT_VERSION})\n`,
    stanza
      ? `(stanza (kind ${stanza.kind}) (name ${quote(stanza.id)}) (folder ${quote(stanza.folder)}))\n`
      : '',
    block(
      'analysed',
      analysed.map((file) => quote(file)),
    ),
    block(
      'read_as_text',
      (stanza ?? report).text.map((file) => quote(file)),
    ),
    block('findings', findings.map(findingRow)),
  ].join('');
}
