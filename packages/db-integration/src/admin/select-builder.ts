import type { LabelledLink } from '../definitions/common.js';
import type { SelectQuery } from '../definitions/queries.js';
import { invalidDefinition } from '../errors.js';
import { type SavedSelect, visitorMarkers } from '../saved/saved-query.js';
import { pageRowsOf, viewOf } from '../select/cells.js';
import { readMarkers } from '../select/marker-values.js';
import { renderList } from '../select/results.js';
import { checkColumns, Selection } from '../select/selection.js';
import { html } from '../views/html.js';
import { renderLinks } from '../views/links.js';
import { type Builder, requireValue, queryOptions, type BuilderContext } from './builder.js';
import { columnOptionsOf, displayEntries, renderDisplay } from './column-display.js';
import { labelOf } from './draft.js';
import { sqlOfExample } from './example-query.js';
import { renderExample } from './example-view.js';
import { card, grid, inputsFor, labelled, orNone } from './inputs.js';

const PREVIEW_ROWS = 10;
const MODES = labelled({ example: 'By example', sql: 'As SQL' });
const VIEWS = labelled({ list: 'a list', details: "one record's details", none: 'no page (options, exports)' });

function linksOf({ draft: { values }, queries }: BuilderContext): { rowLinks: LabelledLink[]; links: LabelledLink[] } {
  const { details, form } = values;
  if (!details && !form) return { rowLinks: [], links: [] };
  const column = requireValue(values.keyColumn?.trim(), 'Name the key column that the links pass on.');
  const target = queries.get(details ?? '');
  const parameter = (target?.type === 'select' && visitorMarkers(target)[0]) || column;
  const params = { [column]: column };
  const rowLinks: LabelledLink[] = [];
  if (details) rowLinks.push({ label: 'Details', to: { query: details, params: { [parameter]: column } } });
  if (!form) return { rowLinks, links: [] };
  rowLinks.push({ label: { en: 'Edit', de: 'Bearbeiten' }, to: { query: form, action: 'edit', params } });
  rowLinks.push({ label: { en: 'Delete', de: 'Löschen' }, to: { query: form, action: 'delete', params } });
  return { rowLinks, links: [{ label: { en: 'New record', de: 'Neuer Datensatz' }, to: { query: form } }] };
}

function statementOf(context: BuilderContext): Pick<SelectQuery, 'sql' | 'markers'> {
  const { mode, sql } = context.draft.values;
  return mode === 'sql' ? { sql: requireValue(sql, 'Enter a SELECT statement.') } : sqlOfExample(context);
}

const displayOf = (context: BuilderContext) => displayEntries(context, () => statementOf(context).sql);

export const selectBuilder: Builder<SavedSelect> = {
  noun: 'select',

  async renderChoices(context) {
    const { values } = context.draft;
    const { input, text, select, check, label } = inputsFor({ mode: 'example', ...values });
    const help = "In MySQL's syntax, whatever the engine. A marker is written ###WFQBE_NAME###.";
    return [
      html`<div class="card">${input('radio', 'mode', 'Build it', { options: MODES })}</div>`,
      values.mode === 'sql'
        ? html`<div class="card code">
            ${input('textarea', 'sql', 'SQL', { help, attributes: { spellcheck: 'false' } })}
          </div>`
        : renderExample(context),
      renderDisplay(context, await displayOf(context)),
      card(
        'Page',
        grid(
          select('view', 'Show', VIEWS),
          text('pageSize', 'Rows on a page', { attributes: { inputmode: 'numeric', placeholder: 20 } }),
          label('emptyText', 'Text when empty', context.ctx.site.languages),
        ),
        grid(
          select(
            'details',
            'Link rows to details',
            orNone(queryOptions(context, (query) => query.type === 'select' && query.definition.view === 'details')),
          ),
          select('form', 'Link rows to a form', orNone(queryOptions(context, (query) => query.type === 'form'))),
          text('keyColumn', 'Key column for links'),
        ),
        check('sortable', 'Visitors can sort by each column'),
        check('export', 'Offer CSV, XML and JSON'),
        check('protected', 'Only for visitors whom "authorize" allows; otherwise anyone can read it'),
      ),
    ];
  },

  async define(context) {
    const { values } = context.draft;
    const { maxPageSize = 100 } = context.ctx.site.options;
    const pageSize = values.pageSize === undefined ? undefined : Number(values.pageSize);
    if (pageSize !== undefined && !(Number.isInteger(pageSize) && pageSize >= 1 && pageSize <= maxPageSize)) {
      throw invalidDefinition(`A page can have from 1 to ${maxPageSize} rows.`);
    }
    return {
      type: 'select',
      ...statementOf(context),
      columns: columnOptionsOf(await displayOf(context)),
      connection: context.connection,
      view: values.view as 'list',
      pageSize,
      emptyText: labelOf(values, 'emptyText'),
      sortable: 'sortable' in values,
      protected: 'protected' in values,
      export: 'export' in values ? undefined : false,
      ...linksOf(context),
    };
  },

  async preview({ ctx }, select) {
    const markers = new Map(
      [...select.markers].map(([name, marker]) => [
        name,
        marker.isCount ? { default: PREVIEW_ROWS, ...marker } : marker,
      ]),
    );
    const bare = {
      ...select,
      markers,
      definition: { ...select.definition, sortable: false, rowLinks: [], cache: false as const },
    };
    const selection = await Selection.of(ctx, bare, await readMarkers(ctx, bare, new URLSearchParams()));
    const total = await selection.count();
    const rows = await selection.rows({ offset: 0, size: PREVIEW_ROWS });
    // The result is discarded: these calls throw if a row link names a column that the select lacks.
    checkColumns(select, selection.columns);
    renderLinks(
      ctx,
      select.name,
      select.definition.rowLinks ?? [],
      Object.fromEntries(selection.columns.map((name) => [name, 1])),
    );
    const view = viewOf(ctx, await pageRowsOf(ctx, selection, rows, total));
    return html`<pre>${select.definition.sql}</pre>
      <p class="help">
        ${total} ${total === 1 ? 'row' : 'rows'}${select.markers.size > 0 && ', with the markers left empty'}.
      </p>
      ${rows.length > 0 && (await renderList(ctx, selection, view))}`;
  },
};
