import { BackendRefusal, messageOf, type BackendScan, type Connection } from '@unstale/core';
import type { Driver, DriverConnection } from '@unstale/dbal';
import { toBatches, type Call } from './batches.js';
import type { Row, RowId } from './rows.js';
import { ReplicaRefusal, type ScanRange, type ServerTable, type Swap } from './server-table.js';

interface Settlers {
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
}

type Waiting = Call & Settlers;

/** Runs calls in order on one connection. Those that arrive while a statement runs share the next statements. */
export class TableConnection implements Connection {
  #queue: Waiting[] = [];
  #running: Waiting[] = [];
  readonly #pings: Settlers[] = [];
  #isCorked = false;
  #isBusy = false;
  #isClosed = false;

  constructor(
    private readonly driver: Driver,
    private readonly connection: DriverConnection,
    private readonly table: ServerTable,
  ) {}

  get closed(): boolean {
    return this.#isClosed || this.connection.broken === true;
  }

  async read(ids: readonly RowId[]): Promise<(Buffer | undefined)[]> {
    const values = await this.#call<Map<RowId, Buffer>>({ kind: 'read', ids, items: ids, weight: ids.length });
    return ids.map((id) => values.get(id));
  }

  put(rows: readonly Row[], weight: number, deadline: number): Promise<void> {
    return this.#call({ kind: 'put', ids: rows.map(({ id }) => id), items: rows, weight }, deadline);
  }

  delete(ids: readonly RowId[]): Promise<void> {
    return this.#call({ kind: 'delete', ids, items: ids, weight: ids.length });
  }

  async swap(swaps: readonly Swap[], weight: number): Promise<boolean[]> {
    const ids = swaps.map(({ id }) => id);
    const done = await this.#call<Set<RowId>>({ kind: 'swap', ids, items: swaps, weight });
    return ids.map((id) => done.has(id));
  }

  scan(range: ScanRange): Promise<BackendScan> {
    return this.#call({ kind: 'scan', ids: [], items: [range], weight: 1 });
  }

  /** The answer to any statement serves, so it costs one only if no call goes with it. */
  ping(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#pings.push({ resolve, reject });
      void this.#drain();
    });
  }

  cork(): void {
    this.#isCorked = true;
  }

  uncork(): void {
    this.#isCorked = false;
    void this.#drain();
  }

  close(cause: unknown = new Error('the connection was closed')): void {
    for (const { reject } of [...this.#pings.splice(0), ...this.#running, ...this.#queue.splice(0)]) reject(cause);
    if (this.#isClosed) return;
    this.#isClosed = true;
    // A graceful close would wait for a statement that may never end.
    if (this.#isBusy) Object.assign(this.connection, { broken: true });
    Promise.resolve(this.connection.close()).catch(() => {});
  }

  #call<Result>(call: Omit<Call, 'deadline'>, deadline = Infinity): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ ...call, deadline, resolve, reject });
      void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    if (this.closed) return this.close();
    if (this.#isCorked || this.#isBusy) return;
    this.#isBusy = true;
    while (this.#queue.length + this.#pings.length > 0) {
      [this.#running, this.#queue] = [this.#queue, []];
      for (const batch of this.#running.length > 0 ? toBatches(this.#running) : [[]]) {
        if (!this.#isClosed) await this.#settle(batch);
      }
    }
    this.#running = [];
    this.#isBusy = false;
  }

  async #settle(batch: readonly Waiting[]): Promise<void> {
    try {
      const result = await this.#send(batch);
      for (const { resolve } of batch) resolve(result as never);
    } catch (error) {
      // After a failover, a new connection may reach the new primary.
      const isDemoted = error instanceof ReplicaRefusal || this.driver.classify!(error) === 'READ_ONLY';
      if (this.closed || isDemoted) return this.close(error);
      for (const { reject } of batch) reject(toRefusal(error));
    }
    for (const { resolve } of this.#pings.splice(0)) resolve(undefined as never);
  }

  #send(batch: readonly Waiting[]): Promise<unknown> {
    const items = batch.flatMap((call) => call.items);
    switch (batch[0]?.kind) {
      case 'read':
        return this.table.read(items as RowId[]);
      case 'put':
        return this.table.put(items as Row[], Math.min(...batch.map(({ deadline }) => deadline)));
      case 'delete':
        return this.table.delete(items as RowId[]);
      case 'swap':
        return this.table.swap(items as Swap[]);
      case 'scan':
        return this.table.scan(items[0] as ScanRange);
      default:
        return this.table.check();
    }
  }
}

function toRefusal(error: unknown): BackendRefusal {
  if (error instanceof BackendRefusal) return error;
  const advice = 'Check that the user has the rights that docs/backends.md lists.';
  return new BackendRefusal(`The database refused a statement: ${messageOf(error)}. ${advice}`);
}
