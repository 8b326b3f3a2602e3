// What people see in a terminal: colour, progress and the text report.
import { createColors } from 'picocolors';
import { type Finding, isRemoval } from '../findings/index.ts';
import { noteText } from './notes.ts';
import { type Report, sectionsOf, type Totals, totalsByStanza, totalsOf } from './report.ts';
import { sentence } from './words.ts';

type Colours = ReturnType<typeof createColors>;

function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}

export function coloursFor(stream: NodeJS.WriteStream): Colours {
  return createColors(isTerminal(stream) && !process.env.NO_COLOR);
}

/** Text from the user's project must not move the cursor or change the colours. */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f]/g, (c) =>
    c === '\r' ? '' : `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Messages on standard error: a line of progress that is overwritten, warnings, and what `-v` asks for. */
export class Log {
  #timer?: NodeJS.Timeout;
  readonly #start = Date.now();

  constructor(private readonly verbosity = 0) {}

  step(text: string): void {
    this.clear();
    if (this.verbosity > 0) return this.say(`[${((Date.now() - this.#start) / 1000).toFixed(1)}s] ${text}`);
    if (!isTerminal(process.stderr)) return;
    const since = Date.now();
    const draw = (): void => {
      const seconds = Math.floor((Date.now() - since) / 1000);
      process.stderr.write(
        `\r\x1b[K${`${text}...${seconds > 0 ? ` ${seconds}s` : ''}`.slice(0, (process.stderr.columns || 80) - 1)}`,
      );
    };
    draw();
    this.#timer = setInterval(draw, 1000).unref();
  }

  clear(): void {
    if (!this.#timer) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
    process.stderr.write('\r\x1b[K');
  }

  say(text: string): void {
    this.clear();
    process.stderr.write(`${printable(text)}\n`);
  }

  warn(text: string): void {
    this.clear();
    process.stderr.write(`${coloursFor(process.stderr).yellow('Warning:')} ${printable(text)}\n`);
  }

  /** Shown with `-vv`. */
  detail(text: string): void {
    if (this.verbosity > 1 && text) this.say(text.trimEnd());
  }
}

export function findingText(finding: Finding, colours: Colours): string {
  const { file, line, columns } = finding;
  const paint = isRemoval(finding) ? colours.red : finding.action === 'keep' ? colours.yellow : colours.cyan;
  const place = `File "${printable(file)}", line ${line}, characters ${columns.join('-')}:`;
  return `${colours.bold(place)}\n${printable(sentence(finding)).replace(/^\w+/, paint)}\n`;
}

function table(rows: readonly Totals[], colours: Colours): string {
  const cells = [
    ['Library', 'Remove', 'Unexport', 'Keep', 'Advise', 'Dead lines'],
    ...rows.map(({ id, remove, unexport, keep, advise, lines }) =>
      [id, remove, unexport, keep, advise, lines].map(String),
    ),
  ];
  const widths = cells[0]!.map((_, i) => Math.max(...cells.map((row) => row[i]!.length)));
  const lines = cells.map((row) =>
    row.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]!) : cell.padStart(widths[i]!))).join('  '),
  );
  return lines.map((line, i) => `${i === 0 ? colours.bold(line) : line}\n`).join('');
}

export function textReport(report: Report, colours: Colours): string {
  const sections = sectionsOf(report).map(
    ([title, findings]) =>
      `${colours.underline(`${title} (${findings.length})`)}\n\n${findings.map((finding) => findingText(finding, colours)).join('')}\n`,
  );
  const notes = [
    ...(report.findings.some(isRemoval) ? [] : ['No dead code to remove.']),
    ...report.notes.map(noteText),
  ];
  const rows = totalsByStanza(report);
  const total = rows.length > 1 ? [totalsOf('Total', report.findings)] : [];
  return (
    sections.join('') +
    notes.map((note) => `${printable(note)}\n`).join('') +
    (notes.length > 0 ? '\n' : '') +
    table([...rows, ...total], colours)
  );
}

export function colouredPatch(patch: string, colours: Colours): string {
  const paint = (line: string): string => {
    if (/^(diff|---|\+\+\+) /.test(line)) return colours.bold(line);
    return line[0] === '-'
      ? colours.red(line)
      : line[0] === '+'
        ? colours.green(line)
        : line[0] === '@'
          ? colours.cyan(line)
          : line;
  };
  return printable(patch).split('\n').map(paint).join('\n');
}
