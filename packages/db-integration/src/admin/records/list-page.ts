import type { LabelledLink } from '../../definitions/common.js';
import type { ColumnOptions, SelectQuery } from '../../definitions/queries.js';
import { pickColumns } from '../../forms/editing.js';
import { pageResponse } from '../../http/responses.js';
import type { Handler } from '../../http/router.js';
import { prepareQuery, type SavedSelect } from '../../saved/saved-query.js';
import { runSearch } from '../../search/search-page.js';
import { authorizeOrExport, pageLinks } from '../../select/select-page.js';
import { primaryKeyOf } from '../../tables.js';
import { quoteName } from '../../template/quoting.js';
import { browsedTable, isEditable, RECORDS_QUERY } from '../managed-tables.js';
import { cellRenderer, shownColumns } from './cells.js';
import { LIST_PARAMETER } from './edit-page.js';
import { filterConditions, renderFilters, dropIdleFilters } from './filters.js';
import { takeSavedNotice } from './saved-notice.js';

/** Lists a table's records through an ordinary select, generated from the table's definition and the filters. */
export const recordsPage: Handler = async (ctx, segments) => {
  const { managed, byName } = await browsedTable(ctx, segments);
  const { table, path, connection, label: title } = managed;
  const key = primaryKeyOf(table);
  const columns = shownColumns(table);
  dropIdleFilters(ctx, columns);
  const conditions = filterConditions(ctx, columns, key);
  const sql =
    `SELECT ${columns.map(({ name }) => quoteName(name)).join(', ')} FROM ${quoteName(table.name)}` +
    (conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '') +
    (key.length > 0 ? ` ORDER BY ${key.map(quoteName).join(', ')}` : '');

  const cell = cellRenderer(ctx, table, byName, 'list');
  const display = (name: string): ColumnOptions => ({ hidden: false, format: (_value, { row }) => cell(row, name) });
  const link = (label: string, step: string): LabelledLink => ({
    label,
    to: (row) =>
      ctx.url(`${path}/${step}`, {
        ...pickColumns(row, key),
        [LIST_PARAMETER]: ctx.parameters.toString() || undefined,
      }),
  });
  const definition: SelectQuery = {
    type: 'select',
    title,
    sql,
    connection,
    sortable: true,
    // Not cached, so that the administrator also sees writes that bypassed Unstale.
    cache: false,
    columns: Object.fromEntries(columns.map(({ name }) => [name, display(name)])),
    links: [
      ...(table.kind === 'table' ? [link('New record', 'insert')] : []),
      { label: 'Structure', to: () => ctx.url(`${path}/structure`) },
    ],
    rowLinks: isEditable(managed) ? [link('View', 'view'), link('Edit', 'edit'), link('Delete', 'delete')] : [],
  };
  const select = prepareQuery(RECORDS_QUERY, definition, { ...ctx.site.options, markers: {} }) as SavedSelect;
  const download = await authorizeOrExport(ctx, select);
  if (download) return download;

  const results = await runSearch(ctx, select);
  const body = [takeSavedNotice(ctx), renderFilters(ctx, columns, results.problems), results.body];
  return pageResponse(
    ctx,
    { title, name: RECORDS_QUERY, actions: await pageLinks(ctx, select), body, isWide: true },
    results.status,
  );
};
