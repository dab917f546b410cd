import type { Content, Row } from '../../definitions/common.js';
import { pickColumns, recordGone } from '../../forms/editing.js';
import { isPermitted, requireAccess } from '../../http/access.js';
import type { RequestContext } from '../../http/request-context.js';
import { notFound, pageResponse } from '../../http/responses.js';
import type { Handler } from '../../http/router.js';
import { prepareQuery, type SavedSelect } from '../../saved/saved-query.js';
import { requireMarkers } from '../../select/marker-values.js';
import { Selection } from '../../select/selection.js';
import { primaryKeyOf } from '../../tables.js';
import { quoteName } from '../../template/quoting.js';
import { asText, html } from '../../views/html.js';
import { renderPairs, renderTable } from '../../views/table.js';
import { browsedTable, isEditable, type ManagedTable, RECORDS_QUERY } from '../managed-tables.js';
import { cellRenderer, shownColumns, valuesAs } from './cells.js';
import { countRows } from './count-rows.js';
import { LIST_PARAMETER, listAddress } from './edit-page.js';
import { filterFor } from './filters.js';

const REFERENCE_COLUMNS = [{ label: 'Table' }, { label: 'By column' }, { label: 'Rows', kind: 'number' }] as const;

/** One record in full, and the tables that refer to it. */
export const recordPage: Handler = async (ctx, segments) => {
  const { managed, byName } = await browsedTable(ctx, segments);
  if (!isEditable(managed)) throw notFound(ctx);
  const { table, path, label } = managed;
  const record = await readRecord(ctx, managed);
  const identity = pickColumns(record, primaryKeyOf(table));
  const cell = cellRenderer(ctx, table, byName, 'record');

  const references: Content[][] = [];
  for (const child of byName.values()) {
    for (const { columns, referencedTable, referencedColumns } of child.table.foreignKeys) {
      const values = valuesAs(record, referencedColumns, columns);
      if (referencedTable !== table.name || values.some(([, value]) => value == null || value instanceof Uint8Array))
        continue;
      const link = html`<a href="${ctx.url(child.path, filterFor(values))}">${child.label}</a>`;
      references.push([link, columns.join(', '), await countRows(child, values)]);
    }
  }

  const to = (step: string) =>
    ctx.url(`${path}/${step}`, { ...identity, [LIST_PARAMETER]: ctx.parameters.get(LIST_PARAMETER) });
  const actions = html`<a href="${to('edit')}">Edit</a> <a href="${to('delete')}">Delete</a>
    <a href="${listAddress(ctx, managed)}">Records</a>`;
  const body = [
    html`<div class="card">${renderPairs(shownColumns(table).map(({ name }) => [name, cell(record, name)]))}</div>`,
    references.length > 0 && [
      html`<h2>Referred to by</h2>`,
      renderTable('Referred to by', REFERENCE_COLUMNS, references),
    ],
  ];
  return pageResponse(ctx, { title: `${label} ${Object.values(identity).map(asText).join(', ')}`, actions, body });
};

/** Through a select, so that the application's hooks apply as they do to the list. */
async function readRecord(ctx: RequestContext, { table, connection }: ManagedTable): Promise<Row> {
  const key = primaryKeyOf(table);
  const names = shownColumns(table).map(({ name }) => quoteName(name));
  const condition = key.map((name, index) => `${quoteName(name)} = ###WFQBE_KEY${index}###`).join(' AND ');
  const sql = `SELECT ${names.join(', ')} FROM ${quoteName(table.name)} WHERE ${condition}`;
  const definition = { type: 'select', view: 'details', sql, connection, cache: false } as const;
  const select = prepareQuery(RECORDS_QUERY, definition, { ...ctx.site.options, markers: {} }) as SavedSelect;
  await requireAccess(ctx, isPermitted(ctx, select, 'view'));
  const given = new URLSearchParams(
    key.map((name, index): [string, string] => [`key${index}`, ctx.parameters.get(name) ?? '']),
  );
  const [record] = await (await Selection.of(ctx, select, await requireMarkers(ctx, select, given, []))).rows();
  if (!record) throw recordGone(ctx);
  return record;
}
