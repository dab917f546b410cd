import type { Content, Row } from '../../definitions/common.js';
import { getOwn } from '../../definitions/rules.js';
import type { RenderContext } from '../../http/render-context.js';
import { type ColumnSchema, holdsPasswords, primaryKeyOf, type TableSchema } from '../../tables.js';
import { asText, html } from '../../views/html.js';
import { renderImages } from '../../views/images.js';
import { isEditable, type ManagedTable } from '../managed-tables.js';
import { filterFor } from './filters.js';

const EXCERPT_LENGTH = 60;

export const shownColumns = (table: TableSchema): ColumnSchema[] =>
  table.columns.filter((column) => !holdsPasswords(column) || primaryKeyOf(table).includes(column.name));

/** The values that a row has in `columns`, under the `names` that they have on the other side of a foreign key. */
export const valuesAs = (row: Row, columns: readonly string[], names: readonly string[]): [string, unknown][] =>
  names.map((name, index) => [name, getOwn(row, columns[index]!)]);

/** The address of the record that a foreign key in this column refers to. */
function parentAddress(
  ctx: RenderContext,
  table: TableSchema,
  tables: ReadonlyMap<string, ManagedTable>,
  row: Row,
  name: string,
) {
  const foreignKey = table.foreignKeys.find(({ columns }) => columns.includes(name));
  const parent = foreignKey && tables.get(foreignKey.referencedTable);
  if (!parent) return undefined;
  const values = valuesAs(row, foreignKey.columns, foreignKey.referencedColumns);
  if (values.some(([, value]) => value == null || value instanceof Uint8Array)) return undefined;
  const isByKey =
    isEditable(parent) && primaryKeyOf(parent.table).every((key) => foreignKey.referencedColumns.includes(key));
  return isByKey ? ctx.url(`${parent.path}/view`, Object.fromEntries(values)) : ctx.url(parent.path, filterFor(values));
}

/** Gives a function that shows one value of a table's row. In a list, long text is shortened. */
export function cellRenderer(
  ctx: RenderContext,
  table: TableSchema,
  tables: ReadonlyMap<string, ManagedTable>,
  place: 'list' | 'record',
) {
  return (row: Row, name: string): Content => {
    const value = getOwn(row, name);
    if (value == null) return html`<span class="null">NULL</span>`;
    if (value instanceof Uint8Array) return renderImages(ctx, value, name);
    const text = asText(value);
    const address = parentAddress(ctx, table, tables, row, name);
    const shown =
      place === 'list' && text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH).toWellFormed()}…` : text;
    const content = address ? html`<a href="${address}">${shown}</a>` : shown;
    return place === 'list' && text !== '' ? html`<span class="excerpt">${content}</span>` : content;
  };
}
