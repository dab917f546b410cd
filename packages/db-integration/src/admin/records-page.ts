import type { Link } from '../definitions/common.js';
import type { ColumnOptions } from '../definitions/queries.js';
import { pickColumns } from '../forms/editing.js';
import { formPage } from '../forms/form-page.js';
import { notFound, pageResponse } from '../http/responses.js';
import type { Handler } from '../http/router.js';
import { prepareQuery, type SavedForm, type SavedSelect } from '../saved/saved-query.js';
import { searchPage } from '../search/search-page.js';
import { displayValue } from '../select/cells.js';
import { selectPage } from '../select/select-page.js';
import { holdsPasswords, isBinary, isText, primaryKeyOf } from '../tables.js';
import { quoteName } from '../template/quoting.js';
import { html } from '../views/html.js';
import { renderTable } from '../views/table.js';
import { type ManagedTable, managedTable, managedTables } from './managed-tables.js';

/** The name under which hooks see the pages of record management. */
const NAME = 'admin-records';
const EXCERPT_LENGTH = 60;

const isEditable = ({ table }: ManagedTable) =>
  table.kind === 'table' &&
  primaryKeyOf(table).length > 0 &&
  !table.columns.some((column) => isBinary(column) && primaryKeyOf(table).includes(column.name));

export const tablesPage: Handler = async (visit) => {
  const all = await Promise.all([...visit.site.connections.keys()].map((name) => managedTables(visit, name)));
  const rows = all
    .flat()
    .map(({ label, path, table, hasRecords }) => [
      hasRecords ? html`<a href="${visit.url(path)}">${label}</a>` : label,
      table.kind,
      table.columns.length,
      html`<a href="${visit.url(`${path}/structure`)}" aria-label="Structure of ${label}">Structure</a>`,
    ]);
  const columns = [
    { label: 'Name' },
    { label: 'Kind' },
    { label: 'Columns', kind: 'number' },
    { label: 'Actions', kind: 'links' },
  ] as const;
  return pageResponse(visit, { title: 'Tables', body: renderTable('Tables', columns, rows) });
};

/** Lists a table's records through an ordinary select and search, generated from the table's definition. */
export const recordsPage: Handler = async (visit, segments) => {
  const managed = await managedTable(visit, segments);
  const { table, path, connection, label: title } = managed;
  if (!managed.hasRecords) throw notFound(visit);
  const key = primaryKeyOf(table);
  const columns = table.columns.filter((column) => !holdsPasswords(column) || key.includes(column.name));
  const searched = columns.filter(isText).map(({ name }) => `${quoteName(name)} LIKE '%###WFQBE_SEARCH###%'`);
  const sql =
    `SELECT ${columns.map(({ name }) => quoteName(name)).join(', ')} FROM ${quoteName(table.name)}` +
    (searched.length > 0 ? ` WHERE ${searched.join(' OR ')}` : '') +
    (key.length > 0 ? ` ORDER BY ${key.map(quoteName).join(', ')}` : '');
  const excerpt: ColumnOptions = {
    hidden: false,
    format(value) {
      const text = displayValue(visit, value);
      const shown = text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH).toWellFormed()}…` : text;
      return html`<span class="excerpt">${shown}</span>`;
    },
  };
  const to =
    (step: string): Link =>
    (row, { url }) =>
      url(`${path}/${step}`, pickColumns(row, key));
  const select = prepareQuery(
    NAME,
    {
      type: 'select',
      title,
      sql,
      connection,
      sortable: true,
      // Not cached, so that the administrator also sees writes that bypassed Unstale.
      cache: false,
      columns: Object.fromEntries(columns.map(({ name }) => [name, excerpt])),
      links: [
        ...(table.kind === 'table' ? [{ label: 'New record', to: to('insert') }] : []),
        { label: 'Structure', to: to('structure') },
      ],
      rowLinks: isEditable(managed)
        ? [
            { label: 'Edit', to: to('edit') },
            { label: 'Delete', to: to('delete') },
          ]
        : [],
    },
    { ...visit.site.options, markers: {} },
  ) as SavedSelect;
  if (searched.length === 0) return selectPage(visit, select);
  const definition = {
    type: 'search',
    title,
    query: NAME,
    fields: { search: { label: 'Any text column contains' } },
  } as const;
  return searchPage(visit, { type: 'search', name: NAME, definition, references: [] }, select);
};

export const recordFormPage: Handler = async (visit, segments) => {
  const managed = await managedTable(visit, segments);
  const { table, path, connection, label: title } = managed;
  if (!managed.hasRecords || table.kind !== 'table') throw notFound(visit);
  const list: Link = (_row, { url }) => url(path);
  const actions = isEditable(managed) ? undefined : (['insert'] as const);
  const definition = {
    type: 'form',
    title,
    table: table.name,
    connection,
    actions,
    redirect: list,
    redirectAfterDelete: list,
  } as const;
  return formPage(visit, prepareQuery(NAME, definition, visit.site.options) as SavedForm, segments.step!, path);
};
