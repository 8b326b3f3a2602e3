// The formats that other programs read: JSON, SARIF, and the annotations of GitHub Actions.
import manifest from '../../package.json';
import { type Finding, isRemoval } from '../findings/index.ts';
import { readable } from '../source/index.ts';
import { reasonText } from './reasons.ts';
import { FORMAT_VERSION, type Report } from './report.ts';
import { noun, sentence } from './words.ts';

export function jsonReport({ findings }: Report): string {
  const rows = findings.map(({ kind, name, file, line, action, reason }) => ({
    kind,
    name,
    file,
    line,
    action,
    reason: reason ? reasonText(reason) : null,
  }));
  return `${JSON.stringify({ version: FORMAT_VERSION, findings: rows }, undefined, 2)}\n`;
}

/** The compiler counts bytes from 0. These formats count characters from 1. */
function characterColumns(report: Report, { file, line, columns }: Finding): number[] {
  const source = report.source(file);
  const start = source.lines[line - 1] ?? 0;
  return columns.map((column) => readable(source.text.slice(start, start + column)).length + 1);
}

export function sarifReport(report: Report): string {
  const kinds = [...new Set(report.findings.map(({ kind }) => kind))].sort();
  const results = report.findings.map((finding) => {
    const [startColumn, endColumn] = characterColumns(report, finding);
    const artifactLocation = {
      uri: report.inRepository(finding.file).split('/').map(encodeURIComponent).join('/'),
      uriBaseId: 'SRCROOT',
    };
    return {
      ruleId: finding.kind,
      ruleIndex: kinds.indexOf(finding.kind),
      level: isRemoval(finding) ? 'warning' : 'note',
      // A brace would start a placeholder.
      message: { text: sentence(finding).replace(/[{}]/g, '$&$&') },
      locations: [
        {
          physicalLocation: { artifactLocation, region: { startLine: finding.line, startColumn, endColumn } },
        },
      ],
      partialFingerprints: { 'declaration/v1': `${finding.kind} ${finding.name}` },
      properties: { action: finding.action },
    };
  });
  const rules = kinds.map((id) => ({
    id,
    shortDescription: { text: `Unused or questionable code: ${noun(id)}` },
  }));
  const run = {
    tool: { driver: { name: manifest.name, version: manifest.version, rules } },
    columnKind: 'utf16CodeUnits',
    results,
  };
  return `${JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }, undefined, 2)}\n`;
}

export function githubReport(report: Report): string {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
  const property = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);
  const annotation = (finding: Finding): string => {
    const [start, end] = characterColumns(report, finding);
    const place = `file=${property(report.inRepository(finding.file))},line=${finding.line},col=${start},endColumn=${end}`;
    return `::${isRemoval(finding) ? 'warning' : 'notice'} ${place},title=dune-prune::${data(sentence(finding))}\n`;
  };
  return report.findings.map(annotation).join('');
}
