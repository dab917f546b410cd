import type { Engine, Run } from './engine.js';
import { TABLE, type Row, type RowId } from './rows.js';

/** Statements for up to this many rows stay prepared. */
const MAX_PREPARED_ROWS = 8;
const NOW = 'UNIX_TIMESTAMP(SYSDATE(3)) * 1000';
const INTO = `INTO ${TABLE} (id, name, value, expires_at) VALUES`;
const MATCHES = 'id = ? AND UNHEX(SHA2(value, 256)) = ?';

const binary = (id: RowId) => Buffer.from(id, 'hex');
const valuesOf = ({ id, name, value, expiresAt }: Row) => [binary(id), name, value, expiresAt];
const list = (rows: readonly Row[], item: string) => rows.map(() => item).join(', ');

export const mysql: Engine = {
  createTable: `CREATE TABLE IF NOT EXISTS ${TABLE} (
      id BINARY(32) PRIMARY KEY, name MEDIUMBLOB NOT NULL, value LONGBLOB NOT NULL, expires_at BIGINT NOT NULL,
      KEY expiry (expires_at)
    ) ENGINE = InnoDB`,
  now: NOW,
  isReplica: '(@@global.read_only <> 0)',
  literal: (id) => `x'${id}'`,
  deleteExpired: (now, limit) =>
    `DELETE FROM ${TABLE} WHERE expires_at <= ${now} ORDER BY expires_at, id LIMIT ${limit}`,
  put(run, rows, deadline) {
    const sql = `INSERT ${INTO} ${list(rows, `(?, ?, ?, ? + IF(${NOW} < ?, 0, NULL))`)}
      ON DUPLICATE KEY UPDATE value = VALUES(value), expires_at = IF(${NOW} < ?, VALUES(expires_at), NULL)`;
    const values = [...rows.flatMap((row) => [...valuesOf(row), deadline]), deadline];
    return run(sql, values, rows.length <= MAX_PREPARED_ROWS);
  },
  add,
  async change(run, changes) {
    const changed: RowId[] = [];
    for (const { id, digest, row } of changes) {
      const [sql, values] = row
        ? [`UPDATE ${TABLE} SET value = ?, expires_at = ? WHERE ${MATCHES}`, [row.value, row.expiresAt]]
        : [`DELETE FROM ${TABLE} WHERE ${MATCHES}`, []];
      if ((await run(sql, [...values, binary(id), digest], true)).affectedRows) changed.push(id);
    }
    return changed;
  },
};

/** MySQL does not say which rows it inserted. So they are inserted all or none, and after a conflict in halves. */
async function add(run: Run, rows: readonly Row[]): Promise<RowId[]> {
  try {
    await run(`INSERT ${INTO} ${list(rows, '(?, ?, ?, ?)')}`, rows.flatMap(valuesOf), rows.length <= MAX_PREPARED_ROWS);
    return rows.map(({ id }) => id);
  } catch (error) {
    if ((error as { code?: string }).code !== 'ER_DUP_ENTRY') throw error;
    if (rows.length === 1) return [];
    const half = rows.length >> 1;
    return [...(await add(run, rows.slice(0, half))), ...(await add(run, rows.slice(half)))];
  }
}
