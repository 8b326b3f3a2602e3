// Every output format, and the wording of reasons.
export { type FormatName, formatNames } from './format-names.ts';
export { formats } from './formats.ts';
export {
  type Note,
  noteAbout,
  noteText,
  OUTDATED_RULES,
  stalenessText,
  type Unanalysed,
  unanalysedText,
} from './notes.ts';
export { filePatch, type FilePatch } from './patch.ts';
export { causeText, reasonText } from './reasons.ts';
export { byStanza, type Report } from './report.ts';
export { sexpReport } from './sexp.ts';
export { summaryLines } from './summary.ts';
export { colouredPatch, coloursFor, findingText, Log, printable } from './terminal.ts';
export { count, some } from './words.ts';
