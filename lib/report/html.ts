// One page that needs nothing else: no network, no font and no other file.
import { createHash } from 'node:crypto';
import style from './page/style.css.txt';
import script from './page/filter.js.txt';
import type { Finding } from '../findings/index.ts';
import { readable } from '../source/index.ts';
import { noteText } from './notes.ts';
import { reasonText } from './reasons.ts';
import { type Report, sectionsOf, totalsByStanza, totalsOf } from './report.ts';
import { count, noun, withCommas } from './words.ts';

const MOST_LINES = 14;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
}

function excerpt(report: Report, { file, line, extent }: Finding): string {
  const source = report.source(file);
  const first = line - extent[0] < MOST_LINES ? extent[0] : line;
  const last = Math.min(extent[1], first + MOST_LINES - 1, source.lines.length);
  const rows = [];
  for (let n = first; n <= last; n++) {
    const text = readable(source.text.slice(source.lines[n - 1], source.lines[n]))
      .trimEnd()
      .slice(0, 400);
    rows.push(`<span class="row${n === line ? ' here' : ''}"><i>${n}</i>${escape(text)}</span>`);
  }
  if (extent[1] > last)
    rows.push(`<span class="row more"><i></i>${count(extent[1] - last, 'more line')}</span>`);
  return `<pre>${rows.join('')}</pre>`;
}

function card(report: Report, finding: Finding): string {
  const { kind, name, file, line, action, reason, stanza } = finding;
  const why = reason
    ? reasonText(reason)
    : action === 'unexport'
      ? 'only its own module uses it'
      : 'no live code uses it';
  const words = [name, file, noun(kind), why].join(' ').toLowerCase();
  return `<article data-action="${action}" data-library="${escape(stanza)}" data-words="${escape(words)}">
<h3><b class="${action}">${action}</b> <span>${escape(noun(kind))}</span> <code>${escape(name)}</code></h3>
<p><code>${escape(file)}:${line}</code> &middot; ${escape(why)}</p>${excerpt(report, finding)}</article>`;
}

function chart(report: Report): string {
  const rows = totalsByStanza(report)
    .filter(({ lines }) => lines > 0)
    .sort((a, b) => b.lines - a.lines);
  const bars = rows.map(
    ({ id, lines }) =>
      `<button data-library="${escape(id)}" title="Show only this library"><span>${escape(id)}</span>` +
      `<svg role="img" aria-label="${count(lines, 'dead line')}"><rect height="100%" rx="3" width="${Math.max(0.5, (100 * lines) / rows[0]!.lines).toFixed(1)}%"/></svg>` +
      `<em>${withCommas(lines)}</em></button>`,
  );
  return bars.length > 0 ? `<h2>Dead lines by library</h2>\n<div id="chart">${bars.join('\n')}</div>` : '';
}

function select(id: string, all: string, options: readonly string[]): string {
  const rows = [...new Set(options)].sort().map((option) => `<option>${escape(option)}</option>`);
  return `<select id="${id}" aria-label="${all}"><option value="">${all}</option>${rows.join('')}</select>`;
}

export function htmlReport(report: Report): string {
  const { findings, notes } = report;
  const { remove, unexport, keep, advise, lines } = totalsOf('', findings);
  const hash = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const sections = sectionsOf(report).map(
    ([title, some]) =>
      `<section><h2>${title}</h2>\n${some.map((finding) => card(report, finding)).join('\n')}</section>`,
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${hash(style)}; script-src ${hash(script)}">
<title>Dead code report</title>
<style>${style}</style>
<main>
<h1>${remove + unexport > 0 ? `${count(lines, 'line')} of dead code` : 'No dead code to remove'}</h1>
<p>${remove} to remove, ${unexport} to unexport, ${keep} kept, ${count(advise, 'piece')} of advice.</p>
${notes.map((note) => `<p class="note">${escape(noteText(note))}</p>`).join('\n')}
${chart(report)}
<form><input id="words" type="search" placeholder="Filter by name, file, kind or reason" aria-label="Filter">
${select(
  'action',
  'Every action',
  findings.map(({ action }) => action),
)}
${select(
  'library',
  'Every library',
  findings.map(({ stanza }) => stanza),
)}
<output id="shown"></output></form>
${sections.join('\n')}
</main>
<script>${script}</script>
</html>
`;
}
