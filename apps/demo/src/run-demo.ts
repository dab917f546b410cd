import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { messageOf, UnstaleError } from '@unstale/core';
import { createDatabase, type Database, type DatabaseOptions } from '@unstale/dbal';
import { chooseBackend } from './input/backend-choice.js';
import { chooseDatabase } from './input/database-choice.js';
import { readQueries } from './input/query-file.js';
import { measureFirstExecutions, measureQueries } from './measuring/measure-queries.js';
import { measureSite, siteConnection } from './measuring/measure-site.js';
import { createNewsTables } from './news/news-data.js';
import { NEWS_QUERIES } from './news/news-queries.js';
import type { DemoResults } from './results.js';
import { openCaches, readOnlyConnection, RESULT_CACHE, type Setup } from './setup.js';
import { showProgress, warnIfBusy } from './toolkit/terminal.js';

export interface DemoOptions {
  readonly db?: string;
  readonly queries?: string;
  readonly encoding?: string;
  readonly backend: string;
  readonly seconds: number;
  readonly timeout: number;
}

async function using(options: DatabaseOptions, work: (db: Database) => Promise<unknown>): Promise<void> {
  const db = createDatabase(options);
  await work(db).finally(() => db.close());
}

const cannotUse = (what: string) => (cause: unknown) => {
  throw new UnstaleError('DEMO_CANNOT_START', `Cannot use ${what}. ${messageOf(cause)}`, { cause });
};

/** Everything that the user named is tried before anything is timed. */
export async function runDemo(options: DemoOptions, directory: string): Promise<DemoResults> {
  const queries = options.queries === undefined ? NEWS_QUERIES : await readQueries(options.queries, options.encoding);
  const news = { url: `sqlite:${join(directory, 'news.sqlite')}`, label: 'a generated news site on SQLite' };
  const database = options.db === undefined ? news : await chooseDatabase(options.db, directory);
  const backend = await chooseBackend(options.backend);
  const prefix = `unstale-demo-${randomBytes(4).toString('hex')}`;
  const setup: Setup = {
    url: database.url,
    backend: backend.configuration,
    directory,
    prefix,
    timeout: options.timeout,
  };
  const caches = openCaches(setup);

  const failures: string[] = [];
  const keepGoing = (part: string) => (error: unknown) => void failures.push(`${part} failed. ${messageOf(error)}`);
  try {
    // Test with a write: if the server is down, it rejects, whereas a read is just a miss.
    await caches
      .getCache(RESULT_CACHE)
      .set('reachable', true)
      .catch(cannotUse(`the backend ${backend.label}`));
    if (database !== news) {
      await using(readOnlyConnection(setup), (db) => db.schema()).catch(cannotUse(database.label));
    }
    const busyWarning = warnIfBusy();
    showProgress('Generating the news site');
    await using(siteConnection(news.url), createNewsTables);

    const results = await measureQueries(setup, queries, options.seconds * 0.4);
    const firstExecutions = await measureFirstExecutions(setup, results, options.seconds * 0.25).catch(
      keepGoing('Timing first executions'),
    );
    const site = await measureSite(news.url, caches, options.seconds * 0.35).catch(keepGoing('The mixed workload'));
    await caches.flushCaches().catch(keepGoing('Flushing the caches'));
    const isOwnDatabase = database === news;
    return {
      database: database.label,
      isOwnDatabase,
      backend: backend.label,
      queries: results,
      firstExecutions,
      site,
      busyWarning,
      failures,
    };
  } finally {
    // Closing can fail only if the backend is down, which has already been reported.
    await caches.close().catch(() => {});
    await backend.stop?.();
  }
}
