import type { DriverResult } from '@unstale/dbal';
import type { Engine } from './engine.js';
import { TABLE, type Row, type RowId } from './rows.js';

const NOW = 'extract(epoch FROM clock_timestamp()) * 1000';
const INSERT = `INSERT INTO ${TABLE} (id, name, value, expires_at)`;
/** `label` is a row's name or a change's digest. See `parametersFor`. */
const GIVEN = `(SELECT id, label, substring($1::bytea FROM start FOR length) AS value, expires_at
  FROM unnest($2::bytea[], $3::bytea[], $4::int[], $5::int[], $6::bigint[]) AS item (id, label, start, length, expires_at)
) AS given`;
const inTime = (value: string) => `CASE WHEN ${NOW} < $7 THEN ${value} END`;

const PUT = `${INSERT} SELECT id, label, value, ${inTime('expires_at')} FROM ${GIVEN}
  ON CONFLICT (id) DO UPDATE SET value = excluded.value, expires_at = ${inTime('excluded.expires_at')}`;
const ADD = `${INSERT} SELECT * FROM ${GIVEN} ON CONFLICT DO NOTHING RETURNING encode(id, 'hex')`;
const MATCHES = 'stored.id = ANY ($2) AND stored.id = given.id AND sha256(stored.value) = given.label';
const CHANGE = `WITH replaced AS (
    UPDATE ${TABLE} stored SET value = given.value, expires_at = given.expires_at FROM ${GIVEN}
    WHERE ${MATCHES} AND given.expires_at IS NOT NULL RETURNING stored.id
  ), deleted AS (
    DELETE FROM ${TABLE} stored USING ${GIVEN} WHERE ${MATCHES} AND given.expires_at IS NULL RETURNING stored.id
  )
  SELECT encode(id, 'hex') FROM replaced UNION ALL SELECT encode(id, 'hex') FROM deleted`;

/** The values travel as one binary parameter. In an array, pg would send them as text of twice the size. */
function parametersFor(items: readonly { id: RowId; label: Buffer; row: Row | undefined }[]): unknown[] {
  const values = items.map(({ row }) => row?.value ?? Buffer.alloc(0));
  let end = 1;
  return [
    Buffer.concat(values),
    items.map(({ id }) => `\\x${id}`),
    items.map(({ label }) => label),
    values.map(({ length }) => (end += length) - length),
    values.map(({ length }) => length),
    items.map(({ row }) => row?.expiresAt),
  ];
}

const columnsOf = (rows: readonly Row[]) => parametersFor(rows.map((row) => ({ id: row.id, label: row.name, row })));
const firstColumn = ({ rows }: DriverResult) => rows.map(([id]) => id as string);

export const postgres: Engine = {
  // An unlogged table is emptied by a crash and is not replicated, so it can never go back in time.
  createTable: `CREATE UNLOGGED TABLE IF NOT EXISTS ${TABLE} (
      id bytea PRIMARY KEY, name bytea NOT NULL, value bytea NOT NULL, expires_at bigint NOT NULL
    );
    CREATE INDEX IF NOT EXISTS ${TABLE}_expiry ON ${TABLE} (expires_at)`,
  now: NOW,
  isReplica: 'pg_is_in_recovery()',
  literal: (id) => `'\\x${id}'`,
  deleteExpired: (now, limit) => `DELETE FROM ${TABLE} WHERE id = ANY (ARRAY(
    SELECT id FROM ${TABLE} WHERE expires_at <= ${now} LIMIT ${limit} FOR UPDATE SKIP LOCKED))`,
  put: (run, rows, deadline) => run(PUT, [...columnsOf(rows), deadline]),
  add: (run, rows) => run(ADD, columnsOf(rows)).then(firstColumn),
  change: (run, changes) =>
    run(CHANGE, parametersFor(changes.map(({ id, digest, row }) => ({ id, label: digest, row })))).then(firstColumn),
};
