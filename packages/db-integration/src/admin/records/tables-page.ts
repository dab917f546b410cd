import type { Content } from '../../definitions/common.js';
import { pageResponse } from '../../http/responses.js';
import type { Handler } from '../../http/router.js';
import { html } from '../../views/html.js';
import { renderTable } from '../../views/table.js';
import { managedTables } from '../managed-tables.js';
import { countRows } from './count-rows.js';

const COLUMNS = [
  { label: 'Name' },
  { label: 'Kind' },
  { label: 'Columns', kind: 'number' },
  { label: 'Rows', kind: 'number' },
  { label: 'Actions', kind: 'links' },
] as const;

export const tablesPage: Handler = async (ctx) => {
  const all = await Promise.all([...ctx.site.connections.keys()].map((name) => managedTables(ctx, name)));
  const rows: Content[][] = [];
  for (const managed of all.flat()) {
    const { label, path, table, hasRecords } = managed;
    rows.push([
      hasRecords ? html`<a href="${ctx.url(path)}">${label}</a>` : label,
      table.kind,
      table.columns.length,
      // A view would have to be run to be counted.
      hasRecords && table.kind === 'table' && (await countRows(managed)),
      html`<a href="${ctx.url(`${path}/structure`)}" aria-label="Structure of ${label}">Structure</a>`,
    ]);
  }
  const body =
    rows.length > 0 ? renderTable('Tables', COLUMNS, rows) : html`<p class="card empty">There are no tables.</p>`;
  return pageResponse(ctx, { title: 'Tables', body });
};
