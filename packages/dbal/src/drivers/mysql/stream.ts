import type { EventEmitter } from 'node:events';
import type mysql from 'mysql2';
import { BATCH_BYTES, type OnRows, sizeOf } from '../../rows/batch.js';
import type { Done } from './statements.js';
import { toResultSet } from './values.js';

/**
 * Listens to a mysql2 command that was sent without a callback. `done` gets the rows that are left after the last full
 * batch. The protocol has no way to stop a result, so once no more rows are wanted, `abandon` may end the connection.
 * If it returns false, the rest is read and dropped.
 */
export function inBatches(client: mysql.Connection, onRows: OnRows, abandon: () => boolean) {
  return (command: EventEmitter, done: Done): void => {
    let fields: mysql.FieldPacket[] = [];
    let rows: unknown[][] = [];
    let [bytes, wanted, finished] = [0, true, false];
    const finish = (error: mysql.QueryError | null) => {
      if (finished) return;
      finished = true;
      client.off('error', finish);
      done(error, rows, fields);
    };
    // Such a command is not told that its connection was lost.
    client.on('error', finish);
    command.on('error', finish).on('end', () => finish(null));
    command.on('fields', (given: mysql.FieldPacket[]) => (fields = given));
    command.on('result', (row: unknown[]) => {
      if (!wanted) return;
      rows.push(row);
      if ((bytes += sizeOf(row)) < BATCH_BYTES) return;
      wanted = onRows(toResultSet(rows, fields));
      [rows, bytes] = [[], 0];
      if (!wanted && abandon()) finish(null);
    });
  };
}
