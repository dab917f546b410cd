import type { Cache } from '@unstale/core';
import { between } from '@unstale/demo';
import { eq, sql, TransactionRollbackError } from 'drizzle-orm';
import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
import { bigint, integer, pgTable } from 'drizzle-orm/pg-core';
import type { WorkerContext } from '../scenario.js';
import { ROW_COUNT, sourcesOf, TABLE_COUNT } from '../sql/tables.js';
import { now } from '../worker/shared-marks.js';

/** Only transactions that roll back write it. */
const UNCOMMITTED = -1;
const WRITE_SHARE = 0.01;
const CONNECTION_KILLED = /terminat|not queryable|ECONNRESET|EPIPE/i;

const SOURCES = Array.from({ length: TABLE_COUNT }, (_, table) =>
  sourcesOf(table).map((name) => pgTable(name, { id: integer(), version: bigint({ mode: 'number' }).notNull() })),
);

type Orm = Pick<NodePgDatabase, 'select' | 'update'>;

export interface Target {
  readonly orm: NodePgDatabase;
  /** With it, reads also go through loaders, views and the copies that triggers keep. */
  readonly pages?: Cache<number>;
  /** Counts the failures that no caller saw. A write during which it rose may not have been invalidated. */
  readonly failures: () => number;
}

/** Every row holds a number that only rises. A read that gives less than a write which had resolved is stale. */
export function createWorkload(
  { orm, pages, failures }: Target,
  { random, marks, counters, crashPoint }: WorkerContext,
): () => Promise<void> {
  async function select(on: Orm, table: number, id: number): Promise<number> {
    const source = SOURCES[table]![pages ? between(random, 0, 2) : 0]!;
    return (await on.select({ version: source.version }).from(source).where(eq(source.id, id)))[0]!.version;
  }

  function update(on: Orm, table: number, id: number, version: number) {
    const counter = SOURCES[table]![0]!;
    const value = version === UNCOMMITTED ? version : sql`GREATEST(${counter.version}, ${version})`;
    return on.update(counter).set({ version: value }).where(eq(counter.id, id));
  }

  async function read(table: number, id: number): Promise<void> {
    const least = marks.highest(table * ROW_COUNT + id);
    const load = () => select(orm, table, id);
    const version = await (pages && random() < 0.3 ? pages.getOrSet(`${table}:${id}`, load) : load());
    if (version === UNCOMMITTED) counters.violation('wrong', `row ${table}:${id} was never committed`);
    else if (version < least) counters.violation('stale', `row ${table}:${id} gave ${version} after ${least}`);
  }

  async function write(table: number, id: number): Promise<void> {
    const [version, failuresBefore] = [Math.floor(now()), failures()];
    const raise = async (on: Orm) => void (await update(on, table, id, version));
    await (random() < 0.5 ? raise(orm) : orm.transaction(raise));
    if (failures() === failuresBefore) marks.raise(table * ROW_COUNT + id, version);
    else counters.unconfirmed();
  }

  function writeAndRollBack(table: number, id: number): Promise<void> {
    return orm.transaction(async (tx) => {
      await update(tx, table, id, UNCOMMITTED);
      await select(tx, table, id);
      crashPoint();
      tx.rollback();
    });
  }

  return async () => {
    const draw = random();
    const operation = draw < WRITE_SHARE ? write : draw < WRITE_SHARE * 1.2 ? writeAndRollBack : read;
    try {
      await operation(between(random, 0, TABLE_COUNT - 1), between(random, 0, ROW_COUNT - 1));
    } catch (error) {
      if (CONNECTION_KILLED.test(String((error as Error).cause ?? error))) counters.unconfirmed();
      else if (!(error instanceof TransactionRollbackError)) throw error;
    }
  };
}
