import { quote } from '../dune/index.ts';
import type { Finding } from '../findings/index.ts';
import { reasonText } from './reasons.ts';
import { FORMAT_VERSION, type Report, type StanzaReport } from './report.ts';

function block(name: string, rows: readonly string[]): string {
  return `(${name}${rows.map((row) => `\n ${row}`).join('')})\n`;
}

function findingRow({ kind, name, file, line, action, reason }: Finding): string {
  const why = reason === undefined ? '' : ` (reason ${quote(reasonText(reason))})`;
  return `((kind ${kind}) (name ${quote(name)}) (file ${quote(file)}) (line ${line}) (action ${action})${why})`;
}

/** The report of the whole workspace, or of one stanza, whose findings alone it must then be given. */
export function sexpReport(report: Omit<Report, 'source' | 'inRepository'>, stanza?: StanzaReport): string {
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
    block('findings', report.findings.map(findingRow)),
  ].join('');
}
