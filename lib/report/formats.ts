import type { FormatName } from './format-names.ts';
import { htmlReport } from './html.ts';
import { githubReport, jsonReport, sarifReport } from './machine.ts';
import type { Report } from './report.ts';
import { sexpReport } from './sexp.ts';
import { coloursFor, textReport } from './terminal.ts';

export const formats: Readonly<Record<FormatName, (report: Report) => string>> = {
  text: (report) => textReport(report, coloursFor(process.stdout)),
  sexp: (report) => sexpReport(report),
  json: jsonReport,
  sarif: sarifReport,
  github: githubReport,
  html: htmlReport,
};
