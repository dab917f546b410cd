import { UnstaleError } from '@unstale/core';
import type { Database, Queryable } from '@unstale/dbal';
import { between, pick } from '@unstale/demo';
import type { WorkerContext } from '../scenario.js';
import { now } from '../worker/shared-marks.js';
import { ROW_COUNT, sourcesOf, TABLE_COUNT } from './tables.js';

/** Only transactions that roll back write it. */
const UNCOMMITTED = -1;
const WRITE_SHARE = 0.01;

class Rollback extends Error {}

const EXPECTED_IN_A_FAULT = [
  'COMMITTED_NOT_INVALIDATED',
  'CONNECTION_LOST',
  'CONNECTION_FAILED',
  'TRANSACTION_ABORTED',
];

/** Returns a function that performs and checks one random operation. */
export type Part = (db: Database, worker: WorkerContext) => () => Promise<void>;

export function createWorkload(db: Database, worker: WorkerContext, parts: readonly Part[]): () => Promise<void> {
  const { random, counters } = worker;
  const operations = parts.map((part) => part(db, worker));
  let hits = 0;
  let done = 0;
  return async () => {
    try {
      await pick(random, operations)();
    } catch (error) {
      if (error instanceof UnstaleError && EXPECTED_IN_A_FAULT.includes(error.code)) counters.unconfirmed();
      else if (!(error instanceof Rollback)) throw error;
    }
    if (++done % 100 === 0) for (const total = db.stats().results.hits; hits < total; hits++) counters.hit();
  };
}

/**
 * Every row holds a number that only rises. Once a write has resolved, its number becomes the row's mark; a read that
 * starts later and gives a lower one is stale.
 */
export function counterRows(db: Database, { random, marks, counters, crashPoint }: WorkerContext): () => Promise<void> {
  async function read(table: number, id: number): Promise<void> {
    const source = sourcesOf(table)[between(random, 0, 2)]!;
    const cache = random() < 0.2 ? { lifetime: 0.05, staleWhileRevalidate: 10 } : true;
    const least = marks.highest(table * ROW_COUNT + id);
    const [row] = await db.query<{ version: number }>(`SELECT version FROM ${source} WHERE id = ?`, [id], { cache });
    if (!row || row.version === UNCOMMITTED) counters.violation('wrong', `${source} ${id} gave ${JSON.stringify(row)}`);
    else if (row.version < least) counters.violation('stale', `${source} ${id} gave ${row.version} after ${least}`);
  }

  async function write(table: number, id: number): Promise<void> {
    const version = Math.floor(now());
    const raise = (target: Queryable) =>
      target.execute(`UPDATE counter_${table} SET version = GREATEST(version, ?) WHERE id = ?`, [version, id]);
    await (random() < 0.5 ? raise(db) : db.transaction(raise));
    marks.raise(table * ROW_COUNT + id, version);
  }

  function writeAndRollBack(table: number, id: number): Promise<void> {
    return db.transaction(async (tx) => {
      await tx.update(`counter_${table}`, { version: UNCOMMITTED }, { id });
      await tx.query(`SELECT version FROM counter_${table} WHERE id = ?`, [id], { cache: true });
      crashPoint();
      throw new Rollback();
    });
  }

  return () => {
    const draw = random();
    const operation = draw < WRITE_SHARE ? write : draw < WRITE_SHARE * 1.2 ? writeAndRollBack : read;
    return operation(between(random, 0, TABLE_COUNT - 1), between(random, 0, ROW_COUNT - 1));
  };
}
