import { UnstaleError } from '@unstale/core';
import { createDatabase, FETCH_NUM, type Database } from '@unstale/dbal';
import type { CacheManager } from '@unstale/manager';
import type { Query } from '../input/query-file.js';
import { MODE_NAMES, type Mode, type QueryTimes } from '../results.js';
import { openCaches, readOnlyConnection, RESULT_CACHE, type Setup } from '../setup.js';
import { openBareDriver, type BareDriver } from './bare-driver.js';
import { fingerprint, matchesDriverRows } from './same-rows.js';
import { compareVariants, warmUp } from './timing.js';

/** The measured database, opened once for each way of reaching it. */
export class QueryModes {
  readonly #setup: Setup;
  readonly #caches: CacheManager;
  readonly #uncached: Database;
  readonly #cached: Database;
  #bare: BareDriver | undefined;

  constructor(setup: Setup) {
    const caches = openCaches(setup);
    this.#setup = setup;
    this.#caches = caches;
    this.#uncached = createDatabase({ ...readOnlyConnection(setup), statementCacheSize: 0 });
    this.#cached = createDatabase({ ...readOnlyConnection(setup), caches, resultCache: RESULT_CACHE });
  }

  async measure({ sql, params }: Query, seconds: number): Promise<QueryTimes> {
    const db = this.#cached;
    const translation = await db.translate(sql, params);
    if (!translation.readOnly) {
      const what = translation.kind === 'select' ? 'locks rows or calls an unknown function' : 'is not a SELECT';
      throw new UnstaleError('QUERY_NOT_READ_ONLY', `It ${what}, and the demo runs nothing that could change data.`);
    }
    const statement = db.prepare(sql);
    await statement.execute(params);
    this.#bare ??= await openBareDriver(db.dialect, readOnlyConnection(this.#setup));
    const bare = this.#bare(translation);

    const withCache = { cache: true };
    const variants = {
      uncached: () => this.#uncached.query(sql, params),
      preparing: bare.prepareAndRun,
      statement: () => db.query(sql, params),
      bare: bare.run,
      result: () => db.query(sql, params, withCache),
    };
    // The miss that fills the result cache, so that what is compared and timed below are hits.
    const expected = fingerprint(await variants.result(), sql);
    // The translator has by far the most code. It is warmed up without the query, so that a slow one cannot cut that short.
    const { timeout } = this.#setup;
    await warmUp({ translator: () => this.#uncached.translate(sql, params) }, Math.min(timeout / 5, 2));
    await warmUp(variants, Math.min(timeout / 40, 0.25));
    const before = db.stats().results;
    const times = await compareVariants(variants, seconds);
    const after = db.stats().results;

    const differing: Mode[] = [];
    if (translation.cacheable) {
      for (const mode of ['uncached', 'statement', 'result'] as const) {
        if (fingerprint(await variants[mode](), sql) !== expected) differing.push(mode);
      }
      if (!matchesDriverRows(statement.fetchAll(FETCH_NUM), await bare.rows())) differing.push('bare');
    }
    return {
      seconds: times,
      rowCount: statement.rowCount(),
      isRepeatable: translation.cacheable,
      wasCached: after.hits > before.hits,
      fingerprint: expected,
      differing: differing.map((mode) => MODE_NAMES[mode]),
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.#uncached.close(), this.#cached.close()]);
    await this.#caches.close();
  }
}
