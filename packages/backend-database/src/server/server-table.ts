import { performance } from 'node:perf_hooks';
import { BackendRefusal, ServerClock, type BackendScan } from '@unstale/core';
import type { Driver, DriverConnection } from '@unstale/dbal';
import type { Change, Engine, Run } from './engine.js';
import { byId, digestOf, TABLE, type Row, type RowId } from './rows.js';

const MAX_ATTEMPTS = 8;
const MAX_SCAN_BYTES = 2 ** 22;

export interface Swap {
  readonly id: RowId;
  readonly expected: Buffer | undefined;
  readonly row: Row | undefined;
}

export interface ScanRange {
  readonly after: RowId;
  readonly last: RowId;
  readonly limit: number;
  readonly now: number;
}

/** Reads and writes the table over one connection, one call at a time. The table is created when it is found missing. */
export class ServerTable {
  readonly #clock = new ServerClock();

  constructor(
    private readonly driver: Driver,
    private readonly connection: DriverConnection,
    private readonly engine: Engine,
  ) {}

  /** Reads the server's clock, and rejects if the server is a replica. */
  async check(): Promise<void> {
    const sentAt = performance.now();
    const [now, isReplica] = (await this.#run(`SELECT ${this.engine.now}, ${this.engine.isReplica}`)).rows[0]!;
    this.#clock.observe(Number(now), sentAt, performance.now());
    if (Number(isReplica)) throw replicaError();
  }

  async read(ids: readonly RowId[]): Promise<Map<RowId, Buffer>> {
    const { rows } = await this.#run(`SELECT id, value, ${this.engine.isReplica} FROM ${TABLE} WHERE ${this.#in(ids)}`);
    if (Number(rows[0]?.[2])) throw replicaError();
    return new Map(rows.map(([id, value]) => [(id as Buffer).toString('hex'), value as Buffer]));
  }

  /** The server drops the write after `deadline`, a `performance.now()`, so it cannot land on a later invalidation. */
  async put(rows: readonly Row[], deadline: number, isRetry = false): Promise<void> {
    try {
      await this.engine.put(this.#run, rows.toSorted(byId), this.#clock.toServerTime(deadline));
    } catch (error) {
      if (this.driver.classify!(error) !== 'NOT_NULL_VIOLATION') throw error;
      if (isRetry || performance.now() >= deadline) {
        throw new BackendRefusal('A write reached the database too late, and was dropped. Raise the "timeout" option.');
      }
      // The server's clock has jumped.
      await this.check();
      await this.put(rows, deadline, true);
    }
  }

  async delete(ids: readonly RowId[]): Promise<void> {
    await this.#run(`DELETE FROM ${TABLE} WHERE ${this.#in(ids)}`);
  }

  /** Gives the ids of the swaps that took place. */
  async swap(swaps: readonly Swap[]): Promise<Set<RowId>> {
    const [added, changes, checked]: [Row[], Change[], RowId[]] = [[], [], []];
    for (const { id, expected, row } of swaps.toSorted(byId)) {
      if (expected) changes.push({ id, digest: digestOf(expected), row });
      else if (row) added.push(row);
      else checked.push(id);
    }
    const present = checked.length > 0 ? await this.read(checked) : undefined;
    return new Set([
      ...checked.filter((id) => !present!.has(id)),
      ...(added.length > 0 ? await this.engine.add(this.#run, added) : []),
      ...(changes.length > 0 ? await this.engine.change(this.#run, changes) : []),
    ]);
  }

  /** Also deletes expired rows of other caches, so that a cache that is no longer configured empties too. */
  async scan({ after, last, limit, now }: ScanRange): Promise<BackendScan> {
    const { engine } = this;
    const range = (end: RowId) => `FROM ${TABLE} WHERE id > ${engine.literal(after)} AND id <= ${engine.literal(end)}`;
    const { affectedRows: expired = 0 } = await this.#run(engine.deleteExpired(Math.floor(now), limit * 4));
    const sizes = (await this.#run(`SELECT id, length(value) ${range(last)} ORDER BY id LIMIT ${limit}`)).rows;
    let [count, bytes] = [0, 0];
    while (count < sizes.length && bytes < MAX_SCAN_BYTES) bytes += Number(sizes[count++]![1]);
    const end = count > 0 ? (sizes[count - 1]![0] as Buffer).toString('hex') : after;
    const { rows } = await this.#run(`SELECT name, value ${range(end)} AND expires_at > ${Math.floor(now)}`);
    const isAtEnd = count === sizes.length && count < limit && expired < limit * 4;
    const records = rows.map(([name, value]) => ({ key: String(name), value: value as Buffer }));
    return { records, next: isAtEnd ? undefined : { after: end } };
  }

  /** Ids are hashes in hex, so they can stand in the text, which saves MySQL the round trip of preparing it. */
  #in(ids: readonly RowId[]): string {
    return `id IN (${ids.map((id) => this.engine.literal(id)).join(', ')})`;
  }

  /** Retries only after failures that prove that the statement changed nothing. */
  readonly #run: Run = async (sql, values = [], reuse = false) => {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.connection.run(sql, values, reuse);
      } catch (error) {
        const code = this.driver.classify!(error);
        if (attempt === MAX_ATTEMPTS || (code !== 'DEADLOCK' && code !== 'SQL_UNKNOWN_TABLE')) throw error;
        if (code === 'SQL_UNKNOWN_TABLE') await this.#createTable();
      }
    }
  };

  async #createTable(): Promise<void> {
    try {
      await this.connection.run(this.engine.createTable, [], false);
    } catch (error) {
      // Another process is creating it too. PostgreSQL has several errors for that.
      const isTaken = (error as { code?: string }).code === '42710';
      if (!isTaken && !/^(UNIQUE_VIOLATION|TABLE_EXISTS|DEADLOCK)$/.test(this.driver.classify!(error) ?? ''))
        throw error;
    }
  }
}

export class ReplicaRefusal extends BackendRefusal {}

function replicaError(): ReplicaRefusal {
  return new ReplicaRefusal('The database is a replica, which lags behind invalidations. Give the primary\'s "url".');
}
