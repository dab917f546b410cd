import type { Scalar } from '../../definitions/common.js';
import { quoteName } from '../../template/quoting.js';
import type { ManagedTable } from '../managed-tables.js';

/** Counting stops here, so that a huge table cannot hold up an overview. */
const MAX_COUNT = 1_000_000;

/** How many rows have these values, as text. A table that the database user may not read gives a dash. */
export async function countRows(
  { db, table }: ManagedTable,
  values: readonly [string, unknown][] = [],
): Promise<string> {
  const condition = values.map(([name]) => `${quoteName(name)} = ?`).join(' AND ') || '1 = 1';
  const rows = `SELECT 1 AS one FROM ${quoteName(table.name)} WHERE ${condition} LIMIT ${MAX_COUNT + 1}`;
  const params = values.map(([, value]) => value as Scalar);
  const [row] = await db.query(`SELECT COUNT(*) AS total FROM (${rows}) AS counted`, params).catch(() => []);
  if (!row) return '–';
  const total = Number(row.total);
  return Math.min(total, MAX_COUNT).toLocaleString('en') + (total > MAX_COUNT ? '+' : '');
}
