import { bindText, bindValues } from '@unstale/sql';
import type { Session } from '../connections/session.js';
import { BATCH_BYTES, type OnRows, sizeOf } from '../rows/batch.js';
import type { Statement } from '../statements/statement.js';

const CURSOR = 'unstale_rows';
const FIRST_FETCH = 8;

/** Runs a plain read, and gives `onRows` the driver's rows in batches. */
export async function sendInBatches(
  session: Session,
  { compiled, guarded, snapshot }: Statement,
  given: readonly unknown[],
  onRows: OnRows,
): Promise<void> {
  const { connection, dataSource, depth } = session;
  connection.prepareFor(snapshot);
  // In a transaction the guard's failure could not be retried.
  const sql = bindText(compiled.dialect, (depth === 0 && guarded) || compiled, given);
  const values = bindValues(compiled.dialect, compiled, given);
  if (connection.raw.stream) return connection.call((raw) => raw.stream!(sql, values, onRows));
  // EXPLAIN, which has no known columns, cannot be a cursor.
  if (!dataSource.traits.declaresCursors || !compiled.columns) return void onRows(await connection.run(sql, values));
  return session.atomically(() => fetchAll(session, sql, values, onRows));
}

/** Each FETCH asks for as many rows as would fill a batch, going by the size of the last ones. */
async function fetchAll({ connection }: Session, sql: string, values: unknown[], onRows: OnRows): Promise<void> {
  await connection.run(`DECLARE ${CURSOR} NO SCROLL CURSOR FOR ${sql}`, values);
  for (let count = FIRST_FETCH; ;) {
    const batch = await connection.run(`FETCH ${count} FROM ${CURSOR}`);
    const bytes = batch.rows.reduce((sum, row) => sum + sizeOf(row), 0);
    if (!onRows(batch) || batch.rows.length < count) break;
    count = Math.ceil(count * Math.min(BATCH_BYTES / bytes, 8));
  }
  await connection.run(`CLOSE ${CURSOR}`);
}
