import type { Database } from '@unstale/dbal';
import { notFound } from '../http/responses.js';
import type { RequestContext } from '../http/request-context.js';
import { QUERY_TABLE } from '../saved/store.js';
import { isBinary, primaryKeyOf, type TableSchema } from '../tables.js';

export interface ManagedTable {
  readonly connection: string;
  readonly db: Database;
  readonly table: TableSchema;
  /** As it is written in the `admin` options. */
  readonly label: string;
  readonly path: string;
  readonly hasRecords: boolean;
  readonly isAlterable: boolean;
}

export async function managedTables({ site }: RequestContext, connection: string): Promise<ManagedTable[]> {
  const db = site.connections.get(connection);
  if (!db) return [];
  const { tables, alterableTables = [] } = site.options.admin ?? {};
  return (await db.schema()).tables.flatMap((table) => {
    const label = connection === 'default' ? table.name : `${connection}.${table.name}`;
    const path = `admin/tables/${encodeURIComponent(connection)}/${encodeURIComponent(table.name)}`;
    const hasRecords = tables?.includes(label) ?? true;
    const isAlterable = table.kind === 'table' && alterableTables.includes(label);
    const isManaged = (hasRecords || isAlterable) && table.name !== QUERY_TABLE;
    return isManaged ? { connection, db, table, label, path, hasRecords, isAlterable } : [];
  });
}

export async function managedTable(
  ctx: RequestContext,
  { connection = '', table }: Record<string, string>,
): Promise<ManagedTable> {
  const found = (await managedTables(ctx, connection)).find((managed) => managed.table.name === table);
  if (!found) throw notFound(ctx);
  return found;
}

/** The name under which hooks see the pages of record management. */
export const RECORDS_QUERY = 'admin-records';

/** Whether an address can name one of its records. */
export const isEditable = ({ table }: ManagedTable): boolean =>
  table.kind === 'table' &&
  primaryKeyOf(table).length > 0 &&
  !table.columns.some((column) => isBinary(column) && primaryKeyOf(table).includes(column.name));

/** The table that the address names, and all tables of its connection whose records can be managed, by name. */
export async function browsedTable(ctx: RequestContext, { connection = '', table = '' }: Record<string, string>) {
  const managed = (await managedTables(ctx, connection)).filter(({ hasRecords }) => hasRecords);
  const byName: ReadonlyMap<string, ManagedTable> = new Map(managed.map((one) => [one.table.name, one]));
  if (!byName.has(table)) throw notFound(ctx);
  return { managed: byName.get(table)!, byName };
}
