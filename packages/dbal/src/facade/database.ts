import { type Cache, describeValue, checkSurplus, isRecord } from '@unstale/core';
import type { DialectName } from '@unstale/sql';
import type { Database } from '../api/database.js';
import type { DatabaseEvents } from '../api/observation.js';
import type { Context } from '../context.js';
import { invalidArgument } from '../errors.js';
import { Autocommit } from '../transactions/autocommit.js';
import { Queries } from './queries.js';

export class DatabaseFacade extends Queries implements Database {
  readonly dialect: DialectName;
  readonly #context: Context;
  #closing: Promise<void> | undefined;

  constructor(context: Context) {
    super(context, new Autocommit(context));
    this.#context = context;
    this.dialect = context.router.main.dialect;
  }

  addResultCache(cache: Cache<unknown>, ...surplus: unknown[]): void {
    checkSurplus('addResultCache', surplus, 'Call it once for each cache.', isRecord);
    if (typeof cache?.flushByTags !== 'function') {
      throw invalidArgument(`Pass a cache, as caches.getCache(name) returns it; got ${describeValue(cache)}.`);
    }
    for (const followed of this.#context.followed.values()) followed.add(cache);
    this.#context.invalidator.caches.add(cache);
  }

  on<Name extends keyof DatabaseEvents>(name: Name, listener: (event: DatabaseEvents[Name]) => void): () => void {
    return this.#context.events.on(name, listener);
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** Work that outlasts the timeout is cut off, as it may be a transaction that is waiting for this very call. */
  async #close(): Promise<void> {
    const { router, activity, invalidator, followed, clock } = this.#context;
    const unfollowed = Promise.all(Array.from(followed.values(), (database) => database.close()));
    const pools = [...router.dataSources.values()].map(({ pool }) => pool);
    const finished = activity.close().then(() => Promise.all(pools.map((pool) => pool.whenIdle())));
    await new Promise<void>((resolve) => {
      const cancel = clock.setTimer(resolve, router.main.timeout * 1000, { keepAlive: true });
      void finished.then(cancel).then(resolve);
    });
    invalidator.close();
    await Promise.all([unfollowed, ...pools.map((pool) => pool.close())]);
  }
}
