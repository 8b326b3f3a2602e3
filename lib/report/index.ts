// Every output format, and the wording of reasons.
export { htmlReport } from './html.ts';
export { githubReport, jsonReport, sarifReport } from './machine.ts';
export { type FilePatch, filePatch } from './patch.ts';
export { byStanza, type Report } from './report.ts';
export { sexpReport } from './sexp.ts';
export { summaryLines } from './summary.ts';
export { colouredPatch, coloursFor, findingText, Log, printable, textReport } from './terminal.ts';
export { count, some } from './words.ts';
