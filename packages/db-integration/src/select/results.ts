import type { Content } from '../definitions/common.js';
import type { TemplateView } from '../definitions/queries.js';
import type { Visit } from '../http/visit.js';
import { copyOf } from '../rendered/plain-data.js';
import type { Sorting } from '../template/paging.js';
import { asText, html, markupOf, trusted } from '../views/html.js';
import { headingOf } from '../views/layout.js';
import { followable, renderLinks } from '../views/links.js';
import { renderPairs, renderTable, type TableColumn } from '../views/table.js';
import { type PageRows, pageRowsOf, viewOf } from './cells.js';
import { formatsOf } from './export.js';
import { type Paging, parameterName, readPaging, readSorting } from './list-state.js';
import { renderPager } from './pager.js';
import type { Selection } from './selection.js';

/** One page of a select's rows, or its one record. `status` is 404 when there is no such record. */
export async function renderResults(visit: Visit, selection: Selection): Promise<{ body: Content; status: number }> {
  const started = performance.now();
  const { select } = selection;
  const { template, emptyText, view: kind, debug } = select.definition;
  const sorting = readSorting(visit, selection);
  const paging = kind === 'details' ? undefined : readPaging(visit, select, await selection.count());
  const slice = paging
    ? { sorting, offset: (paging.page - 1) * paging.size, size: paging.size }
    : { offset: 0, size: 1 };
  const rows = paging?.total === 0 ? [] : await selection.rows(slice);
  const log = debug && renderLog(selection, performance.now() - started);
  if (rows.length === 0) {
    const text = emptyText === undefined ? visit.text(paging ? 'empty' : 'notFound') : visit.label(emptyText);
    return { body: [html`<p class="card empty">${text}</p>`, log], status: paging ? 200 : 404 };
  }

  const pageRows = await pageRowsOf(visit, selection, rows, paging?.total ?? 1);
  let content: Content;
  if (template) content = trusted(visit.ask(askTemplate, pageRows));
  else if (paging) content = await renderList(visit, selection, viewOf(visit, pageRows), sorting);
  else content = await renderDetails(visit, selection, viewOf(visit, pageRows));
  return { body: [content, paging && renderSummary(visit, selection, paging, rows.length), log], status: 200 };
}

function askTemplate(visit: Visit, pageRows: PageRows): string {
  const view = viewOf(visit, { ...pageRows, rows: copyOf(pageRows.rows) });
  return markupOf(pageRows.select.definition.template!(view, visit.context(pageRows.select)));
}

export async function renderList(visit: Visit, selection: Selection, view: TemplateView, sorting?: Sorting) {
  const { select, sortableColumns } = selection;
  const columns = view.columns.map(({ name, label }): TableColumn => {
    const isNumber = view.rows.some((row) => typeof row[name] === 'number' || typeof row[name] === 'bigint');
    const kind = isNumber ? 'number' : undefined;
    if (!sortableColumns.includes(name)) return { label, kind };
    const sorted = sorting?.column !== name ? undefined : sorting.descending ? 'descending' : 'ascending';
    const sortUrl = visit.urlWith({
      [parameterName(select, 'sort')]: name,
      [parameterName(select, 'dir')]: sorted === 'ascending' ? 'desc' : undefined,
      [parameterName(select, 'page')]: undefined,
    });
    return { label, kind, sorted, sortUrl };
  });
  const links = await followable(visit, select.definition.rowLinks);
  if (links.length > 0) columns.push({ label: visit.text('actions'), kind: 'links' });
  const rows = view.rows.map((row, index) => {
    const cells = view.columns.map(({ name }) => view.cell(index, name));
    return links.length > 0 ? [...cells, renderLinks(visit, select.name, links, row)] : cells;
  });
  return renderTable(headingOf(visit, select).title, columns, rows);
}

async function renderDetails(visit: Visit, { select }: Selection, view: TemplateView): Promise<Content> {
  const links = await followable(visit, select.definition.rowLinks);
  return html`<div class="card">
    ${renderPairs(view.columns.map(({ name, label }) => [label, view.cell(0, name)]))}
    <div class="buttons">${renderLinks(visit, select.name, links, view.rows[0]!)}</div>
  </div>`;
}

function renderSummary(visit: Visit, { select }: Selection, paging: Paging, shown: number): Content {
  const before = (paging.page - 1) * paging.size;
  const downloads = formatsOf(select).map((format) => {
    const address = visit.urlWith({
      [parameterName(select, 'format')]: format,
      [parameterName(select, 'page')]: undefined,
    });
    return html` <a href="${address}" rel="nofollow">${format.toUpperCase()}</a>`;
  });
  return html`<div class="summary">
    <p>${visit.text('range', { from: before + 1, to: before + shown, total: paging.total })}</p>
    ${renderPager(visit, select, paging)} ${downloads.length > 0 && html`<p>${visit.text('download')}${downloads}</p>`}
  </div>`;
}

function renderLog({ log }: Selection, milliseconds: number): Content {
  const statements = log.map(({ sql, params }) => {
    const values = Object.entries(params).map(
      ([name, value]) =>
        `\n-- :${name} = ${[value]
          .flat()
          .map((member) => asText(member ?? 'NULL'))
          .join(', ')}`,
    );
    return html`<pre>${sql}${values}</pre>`;
  });
  return html`<section class="card">
    <h2>SQL (${milliseconds.toFixed(1)} ms)</h2>
    ${statements}
  </section>`;
}
