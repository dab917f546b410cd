import { chain } from '@unstale/core';
import { type CompiledStatement, quoteName } from '@unstale/sql';
import type { Connection } from '../connections/connection.js';
import type { DriverResult } from '../drivers/driver.js';
import type { Sender } from '../statements/run-commands.js';

/**
 * For a write of one command. The `sender` adds the columns to its RETURNING list, and moves their values from the
 * engine's answer to `keys`, so that the write's own result stays as it was.
 */
export function returningKeys(
  compiled: CompiledStatement,
  columns: readonly string[],
): (connection: Connection) => { sender: Sender; keys: unknown[][] } {
  const returnsRows = compiled.plan?.steps[0]?.returns !== undefined;
  const sql = `${compiled.sql}${returnsRows ? ',' : ' RETURNING'} ${columns.map(quoteName).join(', ')}`;
  return (connection) => {
    const keys: unknown[][] = [];
    const takeKeys = (result: DriverResult): DriverResult => {
      for (const row of result.rows) keys.push(row.splice(-columns.length));
      return returnsRows
        ? { ...result, columns: result.columns.slice(0, -columns.length) }
        : { columns: [], rows: [], affectedRows: keys.length };
    };
    return { keys, sender: { run: (_, values, reuse) => chain(connection.run(sql, values, reuse), takeKeys) } };
  };
}
