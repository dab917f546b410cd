import { Changes, DEFAULT_CONNECTION, InvalidationError } from '@unstale/dbal';
import { databaseTag } from '@unstale/invalidation';
import type { Analysed, Plan } from './analysis.js';
import type { ConnectionView } from './connection-view.js';
import type { Outcome } from './driver.js';
import type { Wrapper } from './wrapper.js';

/** What a connection may have changed, by database, and has yet to invalidate. */
export class PendingWrites {
  #changes = new Map<string, Changes>();
  #ranDdl = false;

  constructor(
    private readonly wrapper: Wrapper,
    private readonly view: ConnectionView,
  ) {}

  get isEmpty(): boolean {
    return this.#changes.size === 0;
  }

  add(
    database: string,
    { writes, changesSchema, otherDatabases = [] }: Plan,
    analysed: Analysed,
    written: Outcome['written'],
  ): void {
    if (!writes) return;
    for (const name of [database, ...otherDatabases]) {
      const changes = this.#changesOf(name);
      if (changesSchema) changes.addSchema();
      else if (writes === 'all') changes.add('all');
      else changes.add(writes.tables, this.wrapper.tags.ofWrite(analysed, writes, written));
    }
    this.#ranDdl ||= changesSchema === 'certain';
  }

  clear(): void {
    this.#changes = new Map();
    this.#ranDdl = false;
  }

  /**
   * Never rejects: an ORM would take that for a failed write, and might repeat it. The cache retries by itself, and
   * this process serves none of the old rows meanwhile. With `mayAsk`, the connection is free for a query of ours.
   */
  async flush({ repeat = false, mayAsk = false }): Promise<void> {
    const { wrapper, view } = this;
    const flushes = Array.from(this.#changes, async ([name, changes]) => {
      const label = name === view.database ? DEFAULT_CONNECTION : name;
      const database = { name: label, tag: databaseTag(wrapper.engine.dialect, name), clock: wrapper.clock };
      if (changes.schema) wrapper.schemas.forget(this.#ranDdl);
      if (repeat) wrapper.invalidator.repeatLater(database, changes);
      const check = changes.tables !== 'all' && view.schemaHasChanged(mayAsk);
      const [flush] = await Promise.allSettled([wrapper.invalidator.invalidate(database, changes)]);
      // The tags came from a schema that may lack a trigger or a cascade that the write fired.
      if (await check) {
        changes.add('all');
        await wrapper.invalidator.invalidate(database, changes);
      } else if (flush.status === 'rejected') throw flush.reason;
    });
    for (const flush of await Promise.allSettled(flushes)) {
      if (flush.status === 'rejected') wrapper.report(new InvalidationError(undefined, flush.reason), 'invalidation');
    }
  }

  #changesOf(database: string): Changes {
    let changes = this.#changes.get(database);
    if (!changes)
      this.#changes.set(database, (changes = new Changes(databaseTag(this.wrapper.engine.dialect, database))));
    return changes;
  }
}
