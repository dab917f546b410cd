import type { Column, Schema } from '@unstale/sql';
import type { DeleteRowsEvent, QueryEvent, RowData, UpdateRowsEvent, WriteRowsEvent } from '@vlasky/zongji';
import type { RowTags } from '../row-tags.js';
import type { Changes } from '../stream.js';

type RowsEvent = (WriteRowsEvent | UpdateRowsEvent | DeleteRowsEvent) &
  Partial<Record<'columns_present_bitmap' | 'columns_present_bitmap2', Buffer>>;

/** The types that are decoded without loss. A column of any other type counts as changed by every update. */
const EXACT_TYPES = /^(\w*int|decimal|(var)?(char|binary)|\w*(text|blob)|date|datetime|timestamp|year|uuid|enum)\b/;
const HARMLESS = /^(BEGIN$|SAVEPOINT |ROLLBACK TO |XA (START|END) )/i;
const DDL = /^\s*(CREATE|ALTER|DROP|TRUNCATE|RENAME|ANALYZE|OPTIMIZE)\s/i;

/** The log has the rows that triggers write, but not those of cascades. A trigger without a name may hide either. */
export function withoutTriggers({ tables }: Schema): Schema {
  return { tables: tables.map((table) => ({ ...table, triggers: table.triggers.filter(({ name }) => name === '') })) };
}

/** What a logged statement means for `database`. Any statement but DDL may reach it through a trigger or a view. */
export function effectOf({ query, schema }: QueryEvent, database: string): 'none' | 'commit' | 'everything' {
  if (HARMLESS.test(query)) return 'none';
  if (query === 'COMMIT' || query === 'ROLLBACK') return 'commit';
  const name = database.toLowerCase();
  const mayNameIt = !/^[\w$-]+$/.test(name) || schema.toLowerCase() === name || query.toLowerCase().includes(name);
  return DDL.test(query) && !/\bSELECT\b/i.test(query) && !mayNameIt ? 'commit' : 'everything';
}

export function addRows(changes: Changes, rowTags: RowTags, event: RowsEvent): void {
  const { tableName, columns = [] } = event.tableMap[event.tableId]!;
  if (!changes.tracksRows) return rowTags.add(changes, tableName);
  // Unless binlog_row_image is FULL, some columns are left out, and the library gives NULL for them.
  const reader = (bitmap: Buffer | undefined) => {
    const present = new Set(
      columns.filter((_, at) => (bitmap?.[at >> 3] ?? 0) & (1 << (at % 8))).map(({ name }) => name),
    );
    return (row: RowData) => (column: string) => (present.has(column) ? row[column] : undefined);
  };
  const [first, second] = [reader(event.columns_present_bitmap), reader(event.columns_present_bitmap2)];
  const kind = event.getTypeName();
  for (const row of event.rows as RowData[]) {
    if (kind !== 'UpdateRows') {
      rowTags.add(changes, tableName, kind === 'WriteRows' ? { after: first(row) } : { before: first(row) });
      continue;
    }
    const [before, after] = [first(row.before as RowData), second(row.after as RowData)];
    const isUnchanged = (column: Column) => areEqual(column, before(column.name), after(column.name));
    rowTags.add(changes, tableName, { before, after, isUnchanged });
  }
}

function areEqual({ nativeType, collation = 'utf8' }: Column, a: unknown, b: unknown): boolean {
  if (a === null || a === undefined) return a === null && b === null && nativeType !== 'json';
  if (!EXACT_TYPES.test(nativeType) || !/^(utf8|latin1|ascii|binary)/.test(collation)) return false;
  if (Buffer.isBuffer(a)) return Buffer.isBuffer(b) && a.equals(b);
  return a === b && !(typeof a === 'string' && a.includes('\ufffd'));
}
