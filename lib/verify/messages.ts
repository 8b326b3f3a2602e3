// Reads what the compiler and dune print.
import { DEPRECATION } from '../ocaml/index.ts';

export interface Complaint {
  /** From the root of the workspace. dune's own errors may have none. */
  readonly file?: string;
  readonly line: number;
  readonly columns: readonly [start: number, end: number];
  /** The number of a warning. An error has none. */
  readonly warning?: number;
  /** On one line. */
  readonly message: string;
  /** The other places that it points at, such as the two declarations that do not match. */
  readonly others: readonly Place[];
}

export type Place = Pick<Complaint, 'file' | 'line' | 'columns'>;

const PLACE = /File "(.*?)", lines? (\d+)(?:-\d+)?(?:, characters (\d+)-(\d+))?/g;

function placesIn(text: string): Place[] {
  return [...text.matchAll(PLACE)].map(([, file, line, start, end]) => ({
    file: file!.replaceAll('\\', '/').replace(/\.pp\.(mli?)$/, '.$1'),
    line: Number(line),
    columns: [Number(start ?? 0), Number(end ?? 0)],
  }));
}

/** The errors and warnings in the output of a build. Of the alerts, only that of deprecation can be our doing. */
export function readComplaints(output: string, withAlerts = false): Complaint[] {
  const complaints: Complaint[] = [];
  let place: Place | undefined;
  // eslint-disable-next-line no-control-regex
  for (const paragraph of output.replace(/\x1b\[[\d;]*m/g, '').split(/^(?=File "|Error|Warning|Alert)/m)) {
    if (paragraph.startsWith('File "')) {
      place = placesIn(paragraph)[0];
      continue;
    }
    const isDeprecation = withAlerts && /^(Alert|Error \(alert) deprecated\b/.test(paragraph);
    const warning = isDeprecation
      ? String(DEPRECATION)
      : /^(?:Warning|Error \(warning) (\d+)/.exec(paragraph)?.[1];
    if (warning !== undefined || /^Error(?! \(alert)/.test(paragraph)) {
      const message = paragraph
        .replace(/^\s*(\d+ \|.*|\^+)$/gm, '')
        .trim()
        .replace(/\s+/g, ' ');
      complaints.push({
        line: 1,
        columns: [0, 0],
        ...place,
        warning: warning === undefined ? undefined : Number(warning),
        message,
        others: placesIn(paragraph),
      });
    }
    place = undefined;
  }
  return complaints;
}

export function describe({ file, line, message }: Complaint): string {
  const short = message.length > 300 ? `${message.slice(0, 300)}...` : message;
  return file === undefined ? short : `${file}, line ${line}: ${short}`;
}
