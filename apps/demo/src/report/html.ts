import type { Query } from '../input/query-file.js';
import { isTimed, type DemoResults } from '../results.js';
import { escapeMarkup } from '../toolkit/format.js';
import type { Table } from '../toolkit/table.js';
import { drawChart } from './chart.js';
import type { ReportContent, Section } from './outline.js';
import { STYLES } from './styles.js';

/** Text reaches the page only through here and the chart, and both escape it. */
const element = (name: string, text: string): string => `<${name}>${escapeMarkup(text)}</${name}>`;
const each = (name: string, texts: readonly string[]): string => texts.map((text) => element(name, text)).join('');
const list = (items: readonly string[]): string => (items.length > 0 ? `<ul>${each('li', items)}</ul>` : '');

function table({ columns, rows }: Table): string {
  const body = rows.map(
    (cells) =>
      `<tr>${each(
        'td',
        columns.map((_, column) => cells[column] ?? ''),
      )}</tr>`,
  );
  return `<table><thead><tr>${each('th', columns)}</tr></thead><tbody>\n${body.join('\n')}\n</tbody></table>`;
}

function section({ title, explanation, table: figures, findings }: Section, chart: string): string {
  return `<section>${element('h2', title)}${element('p', explanation)}${chart}${table(figures)}${list(findings)}</section>`;
}

function queryText({ name, sql, params }: Query): string {
  const text = params === undefined ? sql : `-- params: ${JSON.stringify(params)}\n${sql}`;
  return `<details>${element('summary', name)}${element('pre', text)}</details>`;
}

/** One file with no script, which loads nothing. */
export function renderHtml(
  { title, facts, warning, sections, problems }: ReportContent,
  { queries }: DemoResults,
): string {
  const timed = queries.filter(isTimed);
  const chart = timed.length > 0 ? drawChart(timed) : '';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${element('title', title)}
<style>${STYLES}</style>
</head>
<body>
${element('h1', title)}
<dl>${facts.map(([label, value]) => `<div>${element('dt', label)}${element('dd', value)}</div>`).join('')}</dl>
${warning ? `<p class="warning">${escapeMarkup(warning)}</p>` : ''}
${problems.length > 0 ? `<section class="problems"><h2>Problems</h2>${list(problems)}</section>` : ''}
${sections.map((part, index) => section(part, index === 0 ? chart : '')).join('\n')}
<section><h2>The queries</h2>${queries.map(({ query }) => queryText(query)).join('\n')}</section>
</body>
</html>
`;
}
