import type { Content } from '../definitions/common.js';
import type { TemplateView } from '../definitions/queries.js';
import { ParameterError } from '../errors.js';
import type { RenderContext } from '../http/render-context.js';
import type { Sorting } from '../template/paging.js';
import { asText, html } from '../views/html.js';
import { headingOf } from '../views/layout.js';
import { followable, renderLinks } from '../views/links.js';
import { renderPairs, renderTable, type TableColumn } from '../views/table.js';
import { pageRowsOf, viewOf } from './cells.js';
import { formatsOf } from './export.js';
import { isListParameter, type Paging, parameterName, readPaging, readSorting } from './list-state.js';
import { renderPager } from './pager.js';
import type { Selection } from './selection.js';

export interface Results {
  readonly body: Content;
  readonly status: number;
}

/**
 * One page of a select's rows, or its one record; `status` is 404 when there is none. A wrong sort or page parameter
 * is reported above the rows with status 400, and dropped from links and forms.
 */
export async function renderResults(ctx: RenderContext, selection: Selection): Promise<Results> {
  try {
    return await renderRows(ctx, selection);
  } catch (error) {
    if (!(error instanceof ParameterError && isListParameter(selection.select, error.parameter))) throw error;
    ctx.parameters.delete(error.parameter);
    const { body } = await renderResults(ctx, selection);
    return { body: [html`<p class="alert" role="alert">${error.message}</p>`, body], status: 400 };
  }
}

/** Decimals arrive as strings. */
const isNumber = (value: unknown) =>
  typeof value === 'string' ? /^-?\d+\.\d+$/.test(value) : typeof value === 'number' || typeof value === 'bigint';

async function renderRows(ctx: RenderContext, selection: Selection): Promise<Results> {
  const started = performance.now();
  const { select } = selection;
  const { template, emptyText, view: kind, debug } = select.definition;
  const sorting = readSorting(ctx, selection);
  const paging = kind === 'details' ? undefined : readPaging(ctx, select, await selection.count());
  const slice = paging
    ? { sorting, offset: (paging.page - 1) * paging.size, size: paging.size }
    : { offset: 0, size: 1 };
  const rows = paging?.total === 0 ? [] : await selection.rows(slice);
  const log = debug && renderLog(selection, performance.now() - started);
  if (rows.length === 0) {
    const text = emptyText === undefined ? ctx.text(paging ? 'empty' : 'notFound') : ctx.label(emptyText);
    return { body: [html`<p class="card empty">${text}</p>`, log], status: paging ? 200 : 404 };
  }

  const pageRows = await pageRowsOf(ctx, selection, rows, paging?.total ?? 1);
  let content: Content;
  if (template) content = template(viewOf(ctx, pageRows), ctx.hostContext(select));
  else if (paging) content = await renderList(ctx, selection, viewOf(ctx, pageRows), sorting);
  else content = await renderDetails(ctx, selection, viewOf(ctx, pageRows));
  return { body: [content, paging && renderSummary(ctx, selection, paging, rows.length), log], status: 200 };
}

export async function renderList(ctx: RenderContext, selection: Selection, view: TemplateView, sorting?: Sorting) {
  const { select, sortableColumns } = selection;
  const columns = view.columns.map(({ name, label }): TableColumn => {
    const values = view.rows.map((row) => row[name]).filter((value) => value != null);
    const kind = values.length > 0 && values.every(isNumber) ? 'number' : undefined;
    if (!sortableColumns.includes(name)) return { label, kind };
    const sorted = sorting?.column !== name ? undefined : sorting.descending ? 'descending' : 'ascending';
    const sortUrl = ctx.urlWith({
      [parameterName(select, 'sort')]: name,
      [parameterName(select, 'dir')]: sorted === 'ascending' ? 'desc' : undefined,
      [parameterName(select, 'page')]: undefined,
    });
    return { label, kind, sorted, sortUrl };
  });
  const links = await followable(ctx, select.definition.rowLinks);
  if (links.length > 0) columns.push({ label: ctx.text('actions'), kind: 'links' });
  const rows = view.rows.map((row, index) => {
    const cells = view.columns.map(({ name }) => view.cell(index, name));
    return links.length > 0 ? [...cells, renderLinks(ctx, select.name, links, row)] : cells;
  });
  return renderTable(headingOf(ctx, select).title, columns, rows);
}

async function renderDetails(ctx: RenderContext, { select }: Selection, view: TemplateView): Promise<Content> {
  const links = await followable(ctx, select.definition.rowLinks);
  return html`<div class="card">
    ${renderPairs(view.columns.map(({ name, label }) => [label, view.cell(0, name)]))}
    <div class="buttons">${renderLinks(ctx, select.name, links, view.rows[0]!)}</div>
  </div>`;
}

function renderSummary(ctx: RenderContext, { select }: Selection, paging: Paging, shown: number): Content {
  const before = (paging.page - 1) * paging.size;
  const downloads = formatsOf(select).map((format) => {
    const address = ctx.urlWith({
      [parameterName(select, 'format')]: format,
      [parameterName(select, 'page')]: undefined,
    });
    return html` <a href="${address}" rel="nofollow">${format.toUpperCase()}</a>`;
  });
  return html`<div class="summary">
    <p>${ctx.text('range', { from: before + 1, to: before + shown, total: paging.total })}</p>
    ${renderPager(ctx, select, paging)} ${downloads.length > 0 && html`<p>${ctx.text('download')}${downloads}</p>`}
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
