import type { Database } from '@unstale/dbal';
import { notFound } from '../http/responses.js';
import type { Visit } from '../http/visit.js';
import { QUERY_TABLE } from '../saved/store.js';
import type { TableSchema } from '../tables.js';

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

export async function managedTables({ site }: Visit, connection: string): Promise<ManagedTable[]> {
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
  visit: Visit,
  { connection = '', table }: Record<string, string>,
): Promise<ManagedTable> {
  const found = (await managedTables(visit, connection)).find((managed) => managed.table.name === table);
  if (!found) throw notFound(visit);
  return found;
}
